/** Runs a session's own order, and hands on its rows and all that it finds. */

import { fail } from "../diagnostics/error.js";
import type { Quantity } from "../kernel/protocol.js";
import { doublesOf } from "../runtime/ts/frames.js";
import { columnsOf, type Job, jobOf } from "../runtime/ts/job.js";
import { refuse } from "../runtime/ts/option-error.js";
import { csvHeader, lineBytes, writeLine } from "../runtime/ts/rows.js";
import type { Course } from "./course.js";
import { Findings } from "./findings.js";
import { RowMaker } from "./rows.js";
import { checkOutcome, runJob, type Session, together } from "./session.js";
import type { Row, Stats, Trace } from "./simulation.js";

function allocate(length: number): Float64Array {
  try {
    return new Float64Array(length);
  } catch {
    return fail(`${length} rows do not fit in memory`, { remedy: "Read them with for await, or use a longer sample" });
  }
}

/** Each is its cell, its time and its columns. */
export type OnPoint = (point: ArrayLike<number>, course: Course) => void;

/** The members that `Simulation` also has are described there. */
export class Results {
  readonly model: string;
  readonly scheme: string;
  readonly time: Quantity;
  readonly columns: readonly Quantity[];
  stats: Stats | undefined;
  /** Of the latest run. Runs may overlap, so each has its own. */
  findings: Findings | undefined;
  /** The numbers in a binary row. */
  private readonly stride: number;
  /** What the job would be without a search for a steady state. Making it finds what is wrong with the order. */
  private readonly sketch: Job;

  /** `changeable` has the names that `with` may change. */
  constructor(
    readonly session: Session,
    private readonly changeable: readonly string[] = [],
  ) {
    const { manifest, order, study } = session;
    this.sketch = jobOf(manifest, study?.sketch(order).order ?? order);
    this.model = manifest.model;
    this.scheme = manifest.scheme;
    this.time = manifest.time;
    this.columns = columnsOf(manifest, order.record).map(({ name, units }) => ({ name, units }));
    this.stride = this.columns.length + 2;
  }

  async *rows(): AsyncGenerator<Row> {
    for await (const chunk of this.chunks(false)) {
      const block = doublesOf(chunk);
      for (let at = 0; at < block.length; at += this.stride) {
        this.session.controls.signal?.throwIfAborted();
        yield this.rowAt(block, at);
      }
    }
  }

  async collect(): Promise<Trace[]> {
    const { cells, settings } = this.sketch;
    let arrays = Array.from({ length: this.stride - 1 }, () =>
      allocate(cells * (settings.lastRow - settings.firstRow + 1)),
    );
    const ends = new Float64Array(cells + 1);
    let row = 0;
    for await (const chunk of this.chunks(false)) {
      const block = doublesOf(chunk);
      const needed = row + block.length / this.stride;
      arrays = arrays.map((array) => (needed > array.length ? widened(array, 2 * needed) : array));
      for (let at = 0; at < block.length; at += this.stride) {
        for (const [column, array] of arrays.entries()) array[row] = block[at + 1 + column] as number;
        ends[(block[at] as number) + 1] = ++row;
      }
    }
    return Array.from({ length: cells }, (_, cell) => {
      // A cell that failed may have no rows.
      const [from, to] = [ends[cell] as number, Math.max(ends[cell] as number, ends[cell + 1] as number)];
      ends[cell + 1] = to;
      const part = (column: number) => (arrays[column] as Float64Array).subarray(from, to);
      return { time: part(0), values: Object.fromEntries(this.columns.map(({ name }, i) => [name, part(i + 1)])) };
    });
  }

  /** `onPoint` gets the rows, and between them what the steps saw. */
  async *csv(onRow?: (row: Row) => void, onPoint?: OnPoint): AsyncGenerator<Uint8Array> {
    const names = this.columns.map(({ name }) => name);
    yield new TextEncoder().encode(csvHeader(names, this.sketch.numbered));
    yield* this.chunks(true, onRow, onPoint);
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

  private rowAt(block: Float64Array, at: number): Row {
    return {
      cell: block[at] as number,
      time: block[at + 1] as number,
      values: block.subarray(at + 2, at + this.stride),
    };
  }

  private textOf(block: Float64Array, onRow: ((row: Row) => void) | undefined): Uint8Array {
    const { stride } = this;
    const text = new DataView(new ArrayBuffer((block.length / stride) * lineBytes(stride - 1)));
    let length = 0;
    for (let at = 0; at < block.length; at += stride) {
      length = writeLine(text, length, this.sketch.numbered ? (block[at] as number) : -1, block, at + 1, stride - 1, 1);
      onRow?.(this.rowAt(block, at));
    }
    return new Uint8Array(text.buffer, 0, length);
  }

  /** Yields the rows of each batch as text or as doubles, even if there are none, and keeps the rest. */
  private async *chunks(asText: boolean, onRow?: (row: Row) => void, onPoint?: OnPoint): AsyncGenerator<Uint8Array> {
    const { session } = this;
    const { manifest, engine, order, study, seconds } = session;
    this.findings = undefined;
    const course = (await study?.course(session)) ?? { order };
    const job = study ? jobOf(manifest, course.order) : this.sketch;
    const [findings, rows] = [
      new Findings(session, job, course),
      new RowMaker(session, job, course, onPoint && ((point) => onPoint(point, course))),
    ];
    this.findings = findings;
    const { isPlain } = rows;
    const csv = asText && isPlain && !onRow;
    const outcome = yield* runJob(session, { ...job, csv }, (batch) => {
      findings.take(batch);
      const bytes = isPlain ? (batch[0] ?? new Uint8Array(0)) : new Uint8Array(rows.take(batch).buffer);
      return asText && !csv ? this.textOf(doublesOf(bytes), onRow) : bytes;
    });

    const { lanes, threads, ranks } = outcome;
    const { counters, seconds: times } = together(outcome, course.spent);
    this.stats = { engine, lanes, threads, ...(ranks && { ranks }), ...counters, seconds: { ...seconds, ...times } };
    findings.finish(outcome.failure?.cell);
    // The last cell's beats are known only now.
    yield new Uint8Array(0);
    checkOutcome(session, job, outcome);
  }
}

function widened(array: Float64Array, length: number): Float64Array {
  const wider = allocate(length);
  wider.set(array);
  return wider;
}
