/** Brings every cell to its periodic steady state. All that are still searching take their next beats in one job. */

import { type Diagnostic, warning } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import { STATUS } from "../../kernel/protocol.js";
import { equalCells, finder, jobOf, type Order, type Population, withColumns } from "../../runtime/ts/job.js";
import { failureDiagnostic } from "../../runtime/ts/messages.js";
import { planOf } from "../../runtime/ts/plan.js";
import type { Steadiness } from "../course.js";
import type { Experiment } from "../experiment.js";
import { type Cost, type Reader, readJob, type Session, together } from "../session.js";
import { largest } from "./anderson.js";
import { type Found, type Point, search } from "./search.js";

const WARM_UP = 8;
/** The states' sizes are taken from so many rows of the last of those beats. */
const SIZING_ROWS = 64;
/** The search compares states more closely than a loose tolerance would allow. */
const LOOSEST_RTOL = 1e-6;

interface Task {
  readonly cell: number;
  /** Undefined for where the order itself starts the cell. */
  readonly from: Point | undefined;
  readonly beats: number;
}

/** Runs cells up to the start of the experiment, from some beats before it. */
class Pacer {
  spent: Cost | undefined;
  /** Why each cell last failed. */
  readonly failures = new Map<number, Diagnostic>();
  readonly names: readonly string[];
  readonly population: Population;
  /** The order's, without what it gives the states. */
  readonly parameters: Pick<Order, "set"> & { readonly population: Population };

  constructor(
    private readonly session: Session,
    private readonly time: Experiment["time"],
    private readonly periodOf: (cell: number) => number,
  ) {
    const { manifest, order } = session;
    this.names = present(manifest.saved).map(({ name }) => name);
    this.population = order.population ?? equalCells(1);
    const [saved, find] = [new Set(this.names), finder(manifest.settable, "set")];
    const isParameter = (name: string): boolean => !saved.has(find(name).variable);
    this.parameters = {
      set: new Map([...(order.set ?? [])].filter(([name]) => isParameter(name))),
      population: selected(this.population, undefined, isParameter),
    };
  }

  async run(tasks: readonly Task[], onRow?: Reader): Promise<(Point | undefined)[]> {
    const { session, time, names } = this;
    const [states, cells]: [(Point | undefined)[], number[]] = [[], tasks.map(({ cell }) => cell)];
    const { start: end = 0, dt, atol, maxStep } = time;
    const rtol = dt ? time.rtol : Math.min(time.rtol ?? LOOSEST_RTOL, LOOSEST_RTOL);
    const plans = tasks.map(({ cell, beats }) => {
      const period = this.periodOf(cell);
      const rows = onRow ? { from: end - period, sample: period / SIZING_ROWS } : { from: end, sample: beats * period };
      const plan = planOf({ start: end - beats * period, end, dt, rtol, atol, maxStep, ...rows });
      return { ...plan, settings: { ...plan.settings, shownFrom: Number.POSITIVE_INFINITY } };
    });
    const start = tasks[0]?.from
      ? {
          ...this.parameters,
          population: withColumns(
            selected(this.parameters.population, cells),
            names,
            (n, i) => tasks[n]?.from?.[i] as number,
          ),
        }
      : { set: session.order.set, population: this.population };
    const job = jobOf(session.manifest, {
      ...start,
      plan: present(plans[0]),
      plans,
      record: onRow ? names : [],
      saveState: true,
    });
    const quiet = { ...session, controls: { ...session.controls, onProgress: undefined, onSlow() {} } };
    const outcome = await readJob(quiet, job, {
      rows: onRow,
      state(n, numbers) {
        states[n] = [...numbers];
      },
      endings: (n, [status = 0, at = 0, culprit = 0]) => {
        const failure = { cell: present(cells[n]), status, time: at, culprit };
        const circumstances = { ...job, numbered: session.order.population !== undefined };
        if (status !== STATUS.finished)
          this.failures.set(failure.cell, failureDiagnostic(session.manifest, circumstances, failure));
      },
    });
    this.spent = together(outcome, this.spent);
    return tasks.map((_, n) => states[n]);
  }
}

/** Some of a population's cells and columns. */
function selected(
  population: Population,
  cells: readonly number[] | undefined,
  wanted = (_name: string): boolean => true,
): Population {
  const columns = population.names.flatMap((name, index) => (wanted(name) ? index : []));
  const { places: _places, ...rest } = population;
  const empty = { ...rest, ...equalCells(cells?.length ?? population.count) };
  const valueAt = (n: number, i: number) =>
    population.values[(cells?.[n] ?? n) * population.names.length + (columns[i] as number)];
  return withColumns(empty, population.names.filter(wanted), (n, i) => valueAt(n, i) as number);
}

function unsteadiness(found: Extract<Found, { kind: "unsteady" }>, names: readonly string[], beats: number): string {
  const size = largest(found.change);
  const name = names[found.change.findIndex((x) => Math.abs(x) === size)];
  const kind = found.settles || size > 0.02 ? "the beats do not repeat" : "the cell drifts without end";
  return `${kind}: after ${beats} beats, ${name} still changes by ${Number((100 * size).toPrecision(2))} % in a beat`;
}

function report(steadiness: readonly Steadiness[], { order, warn }: Session): void {
  const say = (
    matches: (found: Steadiness) => boolean,
    message: (first: Steadiness) => string,
    cause?: string,
  ): void => {
    const [count, cell] = [steadiness.filter(matches).length, steadiness.findIndex(matches)];
    const first = steadiness[cell];
    const where = order.population ? ` in ${count} of the ${steadiness.length} cells, first in cell ${cell}` : "";
    if (first) warn(warning(message(first) + where, { cause: cause ?? first.cause }));
  };
  say(
    ({ kind }) => kind === "unsteady",
    () => "there is no steady state",
  );
  say(
    ({ period }) => period > 1,
    ({ period }) => `the steady cycle has ${period} beats`,
    "that is alternans, or block",
  );
}

export async function findSteady(session: Session, experiment: Experiment, periodOf: (cell: number) => number) {
  const pacer = new Pacer(session, experiment.time, periodOf);
  const { names, population } = pacer;
  const all = Array.from({ length: population.count }, (_, cell) => cell);
  const ranges = all.map(() => names.map(() => ({ low: Number.POSITIVE_INFINITY, high: Number.NEGATIVE_INFINITY })));
  const warm = await pacer.run(
    all.map((cell) => ({ cell, from: undefined, beats: WARM_UP })),
    (cell, row) => {
      for (const [i, range] of present(ranges[cell]).entries())
        [range.low, range.high] = [
          Math.min(range.low, row[i + 1] as number),
          Math.max(range.high, row[i + 1] as number),
        ];
    },
  );

  const cells = all.map((cell) => {
    const [start, range] = [warm[cell], present(ranges[cell])];
    const sizes = range.map(({ low, high }) => Math.max(-low, high) || 1);
    // What only events change may be infinite, and is then carried along as it is.
    const scaled = (point: Point): Point =>
      point.map((x, i) => (Number.isFinite(sizes[i]) ? x / (sizes[i] as number) : 0));
    const actual = (point: Point): Point =>
      point.map((x, i) => (Number.isFinite(sizes[i]) ? x * (sizes[i] as number) : (start?.[i] as number)));
    const searching =
      start &&
      search(
        scaled(start),
        range.map(({ low, high }) => Number(low > 0) - Number(high < 0)),
      );
    return { cell, scaled, actual, searching, beats: WARM_UP, step: searching?.next() };
  });
  for (let open = cells; ; ) {
    open = open.filter(({ step }) => step && !step.done);
    session.controls.onProgress?.(0.95 * (1 - open.length / cells.length));
    if (open.length === 0) break;
    const tasks = open.map(({ cell, step, actual }): Task => {
      const { from, beats } = present(step).value as Task;
      return { cell, from: actual(present(from)), beats };
    });
    for (const [n, image] of (await pacer.run(tasks)).entries()) {
      const entry = present(open[n]);
      entry.beats += present(tasks[n]).beats;
      entry.step = entry.searching?.next(image && entry.scaled(image));
    }
  }

  const { voltage } = session.manifest;
  const found = cells.map(({ step }) => (step?.value ?? { kind: "failed" }) as Found);
  const points = found.map((result, cell) =>
    result.kind === "failed" ? undefined : present(cells[cell]).actual(result.point),
  );
  const steadiness = found.map((result, cell): Steadiness => {
    const { beats } = present(cells[cell]);
    const depolarised =
      (points[cell]?.[names.indexOf(voltage?.name ?? "")] ?? Number.NaN) >
      (session.order.beats?.threshold ?? voltage?.threshold ?? Number.NaN);
    if (result.kind === "steady") return { kind: "steady", period: result.period, beats, depolarised };
    if (result.kind === "unsteady")
      return { kind: "unsteady", period: 1, beats, cause: unsteadiness(result, names, beats) };
    const failure = present(pacer.failures.get(cell));
    const cause = `on the way to the steady state, ${failure.message}`;
    if (!experiment.keepGoing) fail(cause, { remedy: failure.remedy });
    return { kind: "failed", period: 1, beats, cause };
  });
  report(steadiness, session);

  const { set, population: given } = pacer.parameters;
  const start = withColumns(given, names, (cell, i) => points[cell]?.[i] ?? Number.NaN);
  const alone = {
    set: new Map([...(set ?? []), ...names.map((name, i) => [name, start.values[i] as number] as const)]),
  };
  const order = { ...session.order, ...(session.order.population ? { set, population: start } : alone) };
  return { order, steadiness, spent: pacer.spent };
}
