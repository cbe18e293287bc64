/** One kernel instance's workspace, as the protocol in `kernel/protocol.ts` sees it. */
import { FIELD, FIELDS, SETTINGS, STATUS } from "../../kernel/protocol.js";
import { FRAME_HEADER, LITTLE_ENDIAN } from "./frames.js";
import type { Instance } from "./instance.js";
import type { Job, Stream } from "./job.js";
import { lineBytes, writeLine } from "./rows.js";

/** The most bytes that a record of a channel takes in a frame. */
export const recordBytes = ({ channels, csv }: Job, channel: number): number => {
  const { width } = channels[channel] as Stream;
  return csv && channel === 0 ? lineBytes(width) : 8 * (width + 1);
};

export class Lanes {
  readonly count: number;
  /** What `take` gives the length of. */
  readonly frames: Uint8Array;
  private readonly view: DataView;

  /** The instance may have run other jobs. */
  constructor(
    private readonly instance: Instance,
    private readonly job: Job,
  ) {
    this.count = instance.lanes;
    instance.workspace.fill(0, 0, FIELDS.length * this.count);
    for (const name of SETTINGS) this.setAll(FIELD[name], job.settings[name]);
    for (const [index, column] of job.columns.entries()) this.setAll(job.columnsAt + index, column);
    const sizes = job.channels.map(({ length, width }, n) => width && Math.floor(length / width) * recordBytes(job, n));
    this.frames = new Uint8Array(sizes.reduce((sum, size) => sum + FRAME_HEADER + size, 0));
    this.view = new DataView(this.frames.buffer);
  }

  get(offset: number, lane: number): number {
    return this.instance.workspace[offset * this.count + lane] as number;
  }

  set(offset: number, lane: number, value: number): void {
    this.instance.workspace[offset * this.count + lane] = value;
  }

  begin(lane: number, cell: number): void {
    const { inputsAt, inputs, varied, values } = this.job;
    this.set(FIELD.status, lane, STATUS.fresh);
    for (let i = 0; i < inputs.length; i++) this.set(inputsAt + i, lane, inputs[i] as number);
    for (let i = 0; i < varied.length; i++)
      this.set(varied[i] as number, lane, values[cell * varied.length + i] as number);
  }

  ended(lane: number): boolean {
    return this.get(FIELD.status, lane) >= STATUS.finished;
  }

  advance(budget: number): void {
    this.setAll(FIELD.budget, budget);
    this.instance.advance();
  }

  /** Moves a lane's records to `frames`. */
  take(lane: number, cell: number): number {
    const { view } = this;
    let at = 0;
    for (const [channel, { offset, width }] of this.job.channels.entries()) {
      const records = this.get(FIELD.records + channel, lane);
      this.set(FIELD.records + channel, lane, 0);
      if (records === 0 || width === 0) continue;
      const start = at + FRAME_HEADER;
      let end = start;
      for (let n = 0; n < records; n++)
        end = this.encode(end, channel, cell, (offset + n * width) * this.count + lane, width);
      view.setInt32(at, channel, LITTLE_ENDIAN);
      view.setInt32(at + 4, end - start, LITTLE_ENDIAN);
      at = end;
    }
    return at;
  }

  private encode(at: number, channel: number, cell: number, first: number, width: number): number {
    const { view, count, job } = this;
    const { workspace } = this.instance;
    if (job.csv && channel === 0) return writeLine(view, at, job.numbered ? cell : -1, workspace, first, width, count);
    view.setFloat64(at, cell, LITTLE_ENDIAN);
    for (let i = 0; i < width; i++)
      view.setFloat64(at + 8 + 8 * i, workspace[first + i * count] as number, LITTLE_ENDIAN);
    return at + 8 * (width + 1);
  }

  private setAll(offset: number, value: number): void {
    for (let lane = 0; lane < this.count; lane++) this.set(offset, lane, value);
  }
}
