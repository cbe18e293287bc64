/** Gathers what one run finds beside its rows. The records come cell after cell. */

import { type Diagnostic, diagnostic, warning } from "../diagnostics/diagnostic.js";
import { CellstepError, fail, present } from "../diagnostics/error.js";
import { STATUS } from "../kernel/protocol.js";
import { type Beat, beatOf, identityOf, noBeatWarning } from "../runtime/ts/beats.js";
import type { Batch } from "../runtime/ts/frames.js";
import { columnsOf, type Job } from "../runtime/ts/job.js";
import { failureDiagnostic, unitsSuffix } from "../runtime/ts/messages.js";
import { type SavedState, savedRow } from "../runtime/ts/state.js";
import type { Course, Measurer } from "./course.js";
import { savedStateOf } from "./provenance.js";
import { readBatch, type Session } from "./session.js";
import type { CellSummary, MeasuredWindow } from "./simulation.js";
import { parameterNames } from "./tables.js";
import { verdictOf } from "./verdict.js";

/** What is known so far of a cell that may still send records. */
interface Open {
  readonly measurer: Measurer | undefined;
  /** The latest two. A beat is measured when the next is known. */
  previous?: Beat | undefined;
  latest?: Beat | undefined;
  /** They wait here, since a batch may bring a later cell's beats before this cell's last is measured. */
  readonly beats: Beat[];
  shown: number;
  kept: boolean;
  failure?: Diagnostic;
  state?: readonly number[];
}

export class Findings {
  readonly beats: Beat[] = [];
  readonly windows: MeasuredWindow[] = [];
  readonly summary: CellSummary[] = [];
  finalState: SavedState | undefined;
  private readonly open = new Map<number, Open>();
  private readonly states = new Map<number, readonly number[]>();
  private readonly failures: { count: number; first?: Diagnostic } = { count: 0 };
  private miss: Diagnostic | undefined;
  /** The cells that are dealt with, and those among them that showed no beat. */
  private closed = 0;
  private silent = 0;

  constructor(
    private readonly session: Session,
    private readonly job: Job,
    private readonly course: Course,
  ) {}

  take(batch: Batch): void {
    const { session, job } = this;
    // A beat is measured in the steps up to the next one's, so those come first.
    if (this.course.measurer)
      readBatch(session, job, batch, { curves: (cell, record) => this.at(cell).measurer?.add(record) });
    readBatch(session, job, batch, {
      beats: (cell, figures) => this.nextBeat(cell, beatOf(cell, figures, session.order.population)),
      state: (cell, numbers) => Object.assign(this.at(cell), { state: savedRow([...numbers]) }),
      extremes: (cell, numbers) => {
        this.miss ??= missWarning(session, job, cell, numbers);
      },
      endings: (cell, [status = 0, time = 0, culprit = 0]) => {
        const open = this.at(cell);
        if (status === STATUS.finished) return;
        open.failure = failureDiagnostic(session.manifest, job, { cell, status, time, culprit });
        if (!session.study?.keepsGoing) throw new CellstepError([open.failure]);
      },
    });
    this.closeBefore([...this.open.keys()].reduce((last, cell) => Math.max(last, cell), 0));
    this.release(this.closed);
  }

  /** The cells before a `failed` one are whole. */
  finish(failed: number | undefined): void {
    const { session, job, failures } = this;
    const { manifest, order, warn } = session;
    this.closeBefore(failed ?? job.cells);
    if (failed !== undefined) {
      if (!this.course.measurer) this.nextBeat(failed, undefined);
      this.release(failed);
      return;
    }
    if (this.miss) warn(this.miss);
    if (failures.first) {
      const which = job.numbered ? `${failures.count} of the ${job.cells} cells` : "the cell";
      warn(warning(`${which} failed`, { cause: failures.first.message, remedy: failures.first.remedy }));
    }
    if (this.silent > 0 && !session.study?.windows) warn(noBeatWarning(manifest, job, this.silent));
    if (!order.saveState) return;
    if (this.states.size === 0) fail("no cell is left to save", { remedy: "See --summary for how each went" });
    if (this.states.size < job.cells)
      warn(warning(`the saved state has ${this.states.size} of the ${job.cells} cells`));
    this.finalState = savedStateOf(session, job.settings.end, this.states);
  }

  private at(cell: number): Open {
    const open = this.open.get(cell) ?? { measurer: this.course.measurer?.(cell), beats: [], shown: 0, kept: true };
    this.open.set(cell, open);
    return open;
  }

  private nextBeat(cell: number, next: Beat | undefined): void {
    const { order, study } = this.session;
    const open = this.at(cell);
    const { previous, latest, measurer } = open;
    if (next) [open.previous, open.latest] = [latest, next];
    if (!latest || study?.windows) return;
    const shown =
      latest.time >= present(order.beats).from && (this.course.timetable?.(cell).shows(latest.time) ?? true);
    if (!shown) measurer?.skip(latest, previous, next);
    if (!shown) return;
    const { measures, kept = true } = measurer?.beat(latest, previous, next) ?? {};
    open.beats.push(study?.measures.length ? { ...latest, measures: present(measures) } : latest);
    open.shown++;
    open.kept &&= kept;
  }

  private release(cell: number): void {
    for (const beat of this.open.get(cell)?.beats.splice(0) ?? []) this.beats.push(beat);
  }

  private closeBefore(limit: number): void {
    const { order, study } = this.session;
    const idle = !order.beats && !study?.windows && !study?.summarises && this.open.size === 0;
    while (this.closed < limit && !idle) this.close(this.closed++);
  }

  private close(cell: number): void {
    const { session, course } = this;
    const { order, study } = session;
    const open = this.at(cell);
    const [timetable, steadiness] = [course.timetable?.(cell), course.steadiness?.[cell]];
    if (steadiness?.kind === "failed") open.failure = diagnostic("error", present(steadiness.cause));
    const { failure } = open;
    // Measures of a span that was cut short would mislead.
    if (!failure || !open.measurer) this.nextBeat(cell, undefined);
    const { shownFrom, end } = (course.order.plans?.[cell] ?? course.order.plan).settings;
    for (const [given, to] of (!failure && study?.windows) || []) {
      const span = { from: Number.isFinite(given) ? given : (timetable?.from ?? shownFrom), to: Math.min(to, end) };
      const { measures, kept } = present(open.measurer).window(span.from, span.to);
      this.windows.push({ ...identityOf(cell, order.population), ...span, measures });
      open.shown++;
      open.kept &&= kept;
    }
    this.release(cell);
    this.open.delete(cell);

    const kept = !failure && (!study?.filters || (open.kept && open.shown > 0));
    if (kept && open.state) this.states.set(cell, open.state);
    if (failure && this.failures.count++ === 0) this.failures.first = failure;
    if (!failure && order.beats && open.shown === 0) this.silent++;
    if (!study?.summarises) return;
    const beats = order.beats && !study.windows ? { shown: open.shown, last: open.latest } : undefined;
    const { labels } = identityOf(cell, order.population);
    const { swept: parameters = {} } = identityOf(
      cell,
      order.population && { ...order.population, swept: parameterNames(session) },
    );
    const verdict = verdictOf({ failure: failure?.message, steadiness, beats, timetable, end });
    this.summary.push({ cell, ...(labels && { labels }), parameters, ...verdict, ...(study.filters && { kept }) });
  }
}

function missWarning(
  { manifest, order }: Session,
  job: Job,
  cell: number,
  [column = 0, ...numbers]: Float64Array,
): Diagnostic {
  const [value, time, nearest] = numbers.map((number, i) => Number(number.toPrecision(i === 1 ? 10 : 4)));
  const { name } = present(columnsOf(manifest, order.record)[column]);
  const where = `time ${time}${unitsSuffix(manifest)}${job.numbered ? ` in cell ${cell}` : ""}`;
  return warning(`the rows miss a peak of ${name}`, {
    cause: `it reaches ${value} at ${where}, and the rows only ${nearest}`,
    remedy: "Use a shorter --sample, or --sample steps",
  });
}
