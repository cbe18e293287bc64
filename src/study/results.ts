import { fail, present } from "../diagnostics/error.js";
import type { Quantity } from "../kernel/protocol.js";
import { type Beat, beatOf, noBeatWarning } from "../runtime/ts/beats.js";
import { doublesOf } from "../runtime/ts/frames.js";
import { columnsOf, type Job, jobOf } from "../runtime/ts/job.js";
import { refuse } from "../runtime/ts/option-error.js";
import { csvHeader, lineBytes, writeLine } from "../runtime/ts/rows.js";
import { type SavedState, savedRow } from "../runtime/ts/state.js";
import { checkOutcome, type Readers, readBatch, runJob, type Session, savedStateOf } from "./session.js";
import type { Row, Stats, Trace } from "./simulation.js";

function allocate(length: number): Float64Array {
  try {
    return new Float64Array(length);
  } catch {
    return fail(`${length} rows do not fit in memory`, { remedy: "Read them with for await, or use a longer sample" });
  }
}

/** The members that `Simulation` also has are described there. */
export class Results {
  readonly model: string;
  readonly scheme: string;
  readonly time: Quantity;
  readonly columns: readonly Quantity[];
  /** Whether the rows of the CSV begin with their cell. */
  readonly numbered: boolean;
  /** The names of the labels that beats have. */
  readonly labels: readonly string[];
  stats: Stats | undefined;
  beats: Beat[] = [];
  finalState: SavedState | undefined;
  /** The numbers in a binary row. */
  private readonly stride: number;
  private readonly job: Job;

  /** `changeable` has the names that `with` may change. */
  constructor(
    private readonly session: Session,
    private readonly changeable: readonly string[] = [],
  ) {
    const { manifest, order } = session;
    const columns = columnsOf(manifest, order.record);
    this.job = jobOf(manifest, order);
    this.model = manifest.model;
    this.scheme = manifest.scheme;
    this.time = manifest.time;
    this.columns = columns.map(({ name, units }) => ({ name, units }));
    this.numbered = this.job.numbered;
    this.labels = order.population?.labels?.map(({ name }) => name) ?? [];
    this.stride = columns.length + 2;
  }

  async *rows(): AsyncGenerator<Row> {
    for await (const block of this.blocks()) {
      for (let at = 0; at < block.length; at += this.stride) {
        this.session.controls.signal?.throwIfAborted();
        yield this.rowAt(block, at);
      }
    }
  }

  async collect(): Promise<Trace[]> {
    const { cells, settings } = this.job;
    const rows = settings.lastRow - settings.firstRow + 1;
    const arrays = Array.from({ length: this.stride - 1 }, () => allocate(cells * rows));
    let row = 0;
    for await (const block of this.blocks()) {
      for (let at = 0; at < block.length; at += this.stride, row++) {
        for (const [column, array] of arrays.entries()) array[row] = block[at + 1 + column] as number;
      }
    }
    return Array.from({ length: cells }, (_, cell) => {
      const part = (column: number) => (arrays[column] as Float64Array).subarray(cell * rows, (cell + 1) * rows);
      return { time: part(0), values: Object.fromEntries(this.columns.map(({ name }, i) => [name, part(i + 1)])) };
    });
  }

  async *csv(onRow?: (row: Row) => void): AsyncGenerator<Uint8Array> {
    const { numbered, stride } = this;
    const names = this.columns.map(({ name }) => name);
    yield new TextEncoder().encode(csvHeader(names, numbered));
    if (!onRow) return yield* this.chunks({ ...this.job, csv: true });
    for await (const block of this.blocks()) {
      const text = new DataView(new ArrayBuffer((block.length / stride) * lineBytes(stride - 1)));
      let length = 0;
      for (let at = 0; at < block.length; at += stride) {
        length = writeLine(text, length, numbered ? (block[at] as number) : -1, block, at + 1, stride - 1, 1);
        onRow(this.rowAt(block, at));
      }
      yield new Uint8Array(text.buffer, 0, length);
    }
  }

  with(changed: ReadonlyMap<string, number>): Results {
    const { session, changeable } = this;
    for (const name of changed.keys()) {
      if (!changeable.includes(name))
        refuse(`${name} cannot be changed without compiling`, "Give it a first value, by the same name, in run's set.");
    }
    const order = { ...session.order, set: new Map([...(session.order.set ?? []), ...changed]) };
    return new Results({ ...session, order, seconds: { read: 0, compile: 0, build: 0 } }, changeable);
  }

  /** Removes the beats so far, so that a long run need not hold them all. */
  takeBeats(): Beat[] {
    return this.beats.splice(0);
  }

  private rowAt(block: Float64Array, at: number): Row {
    return {
      cell: block[at] as number,
      time: block[at + 1] as number,
      values: block.subarray(at + 2, at + this.stride),
    };
  }

  private async *blocks(): AsyncGenerator<Float64Array> {
    for await (const chunk of this.chunks(this.job)) yield doublesOf(chunk);
  }

  /** Yields the rows of each batch, even if there are none, and keeps the rest. */
  private async *chunks(job: Job): AsyncGenerator<Uint8Array> {
    const { session } = this;
    const { engine, order, seconds } = session;
    // Runs may overlap, so each has lists of its own.
    const [beats, cells]: [Beat[], (readonly number[])[]] = [[], []];
    let beating = 0;
    [this.beats, this.finalState] = [beats, undefined];
    const readers: Readers = {
      state: (_cell, numbers) => cells.push(savedRow([...numbers])),
      beats(cell, numbers) {
        const beat = beatOf(cell, numbers, order.population?.labels);
        if (beat.beat === 1) beating++;
        if (beat.time >= present(order.beats).from) beats.push(beat);
      },
    };
    const outcome = yield* runJob(session, job, (batch) => {
      readBatch(session, job, batch, readers);
      return batch[0] ?? new Uint8Array(0);
    });

    const { lanes, threads, ranks, counters } = outcome;
    const times = { ...seconds, ...outcome.seconds };
    this.stats = { engine, lanes, threads, ...(ranks && { ranks }), ...counters, seconds: times };
    checkOutcome(session, job, outcome);
    if (order.saveState) this.finalState = savedStateOf(session, job.settings.end, cells);
    if (order.beats && beating < job.cells) session.warn(noBeatWarning(session.manifest, job, job.cells - beating));
  }
}
