/**
 * Cells that are advanced, looked at and changed by turns. Each turn is a job that is given every cell's memory and hands
 * it back, so no engine keeps anything between jobs.
 */

import type { KernelRequest } from "../compiler/request.js";
import { present } from "../diagnostics/error.js";
import { countOf } from "../diagnostics/wording.js";
import type { Channel, Quantity, Settable } from "../kernel/protocol.js";
import { finder, inputOf, type Job, jobOf } from "../runtime/ts/job.js";
import { COMPUTED } from "../runtime/ts/messages.js";
import { checkFinite, refuse } from "../runtime/ts/option-error.js";
import { CONSTANTS } from "../runtime/ts/plan.js";
import { type SavedState, savedRow } from "../runtime/ts/state.js";
import { savedStateOf } from "./provenance.js";
import { checkOutcome, type Readers, readJob, type Session } from "./session.js";
import type { LiveCells } from "./simulation.js";

export const LIVE_KERNEL: Partial<KernelRequest> = { vary: "all", record: "all", saveState: true, resumes: "anywhere" };

/** Every cell's memory, one after another, and their time. */
interface Rest {
  readonly memory: Float64Array;
  readonly time: number;
}

class Turns {
  private readonly first: Job;
  private readonly channel: Channel;
  private readonly offsets: readonly number[];
  private readonly findSettable: (name: string) => Settable;
  private readonly looks = new Map<string, Job>();
  private warned = false;

  constructor(private readonly session: Session) {
    const { manifest, order } = session;
    this.first = jobOf(manifest, { ...order, record: [] });
    this.channel = present(manifest.channels.find(({ name }) => name === "memory"));
    this.offsets = Array.from({ length: this.channel.width }, (_, i) => this.channel.offset + i);
    this.findSettable = finder(manifest.settable, "set");
  }

  get count(): number {
    return this.first.cells;
  }

  start(): Promise<Rest> {
    return this.run(this.first, this.first.settings.start);
  }

  advance(rest: Rest, time: number): Promise<Rest> {
    const { start, dt, maxStep } = this.first.settings;
    const steps = dt && (time - start) / dt;
    if (checkFinite("the time to advance to", time) < rest.time)
      refuse(`the cells are at time ${rest.time}, after ${time}`);
    if ((time - start) / (dt || maxStep) > CONSTANTS.mostSteps) refuse(`time ${time} is too many steps away`);
    if (Math.abs(steps - Math.round(steps)) > CONSTANTS.drift + CONSTANTS.rounding * steps)
      refuse(`time ${time} is not a whole number of steps of ${dt} from the start`);
    return this.run(this.from(rest, this.first), time);
  }

  async get(rest: Rest, name: string): Promise<Float64Array> {
    const { manifest, order } = this.session;
    const job = this.looks.get(name) ?? jobOf(manifest, { plan: order.plan, record: [name] });
    this.looks.set(name, job);
    const values = new Float64Array(this.count);
    await this.look(rest, job, { rows: (cell, row) => values.set(row.subarray(1), cell) });
    return values;
  }

  async state(rest: Rest): Promise<SavedState> {
    const { manifest, order } = this.session;
    const cells = new Map<number, readonly number[]>();
    const job = jobOf(manifest, { plan: order.plan, record: [], saveState: true });
    await this.look(rest, job, { state: (cell, numbers) => cells.set(cell, savedRow([...numbers])) });
    return savedStateOf(this.session, rest.time, cells);
  }

  async set({ memory: before, time }: Rest, name: string, given: number | Float64Array): Promise<Rest> {
    const { count, channel, first } = this;
    const { access, recordable, settable } = this.session.manifest;
    const isNamed = (quantity: Quantity): boolean => quantity.name === name;
    if (!settable.some(isNamed) && recordable.some(isNamed)) refuse(COMPUTED.text.replace("{variable}", () => name));
    const variable = this.findSettable(name);
    if (given instanceof Float64Array && given.length !== count)
      refuse(`${name} must have a value for each of ${countOf(count, "cell")}, not ${given.length}`);
    const { changed, inputs } = present(access);
    const { offset, direct, overrules } = present(inputs[variable.input]);
    const started = time > first.settings.start;
    const memory = before.slice();
    for (let cell = 0; cell < count; cell++) {
      const base = cell * channel.width - channel.offset;
      const value = checkFinite(name, given instanceof Float64Array ? given[cell] : given);
      if (!started) memory[base + first.inputsAt + overrules] = Number.NaN;
      memory[base + (started ? offset : first.inputsAt + variable.input)] = inputOf(value, variable);
      memory[base + changed] = 1;
    }
    // What is not written directly depends on other values, so the kernel must take it before those change.
    return started && !direct ? this.advance({ memory, time }, time) : { memory, time };
  }

  private from({ memory }: Rest, job: Job): Job {
    const { cells, numbered } = this.first;
    return { ...job, cells, numbered, varied: this.offsets, values: memory };
  }

  /** Writing a row disturbs a cell, so the memory that comes back is dropped. */
  private async look(rest: Rest, job: Job, readers: Readers): Promise<void> {
    await this.read(this.from(rest, job), { until: rest.time, end: rest.time, firstRow: 0, lastRow: 0 }, readers);
  }

  private async run(job: Job, time: number): Promise<Rest> {
    const { width } = this.channel;
    const memory = new Float64Array(this.count * width);
    const readers: Readers = { memory: (cell, numbers) => memory.set(numbers, cell * width) };
    await this.read(job, { until: time, end: time, firstRow: 1, lastRow: 0 }, readers);
    return { memory, time };
  }

  private async read(job: Job, settings: Partial<Job["settings"]>, readers: Readers): Promise<void> {
    const { slid, ...outcome } = await readJob(
      this.session,
      { ...job, settings: { ...job.settings, ...settings } },
      readers,
    );
    // A cell remembers that it has slid.
    checkOutcome(this.session, job, slid && !this.warned ? { ...outcome, slid } : outcome);
    this.warned ||= slid !== undefined;
  }
}

export async function liveCellsOf(session: Session): Promise<LiveCells> {
  const turns = new Turns(session);
  let rest = await turns.start();
  let queue: Promise<unknown> = Promise.resolve();
  const inTurn = <T>(act: () => Promise<T>): Promise<T> => {
    const result = queue.then(act);
    queue = result.catch(() => {});
    return result;
  };
  const change = (act: () => Promise<Rest>): Promise<void> =>
    inTurn(async () => {
      rest = await act();
    });
  return {
    count: turns.count,
    get time() {
      return rest.time;
    },
    advance: (time) => change(() => turns.advance(rest, time)),
    get: (name) => inTurn(() => turns.get(rest, name)),
    set(name, value) {
      const copy =
        typeof value === "object" && value !== null
          ? Float64Array.from(value, (x) => (typeof x === "number" ? x : Number.NaN))
          : value;
      return change(() => turns.set(rest, name, copy));
    },
    state: () => inTurn(() => turns.state(rest)),
  };
}
