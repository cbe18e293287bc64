/** Makes a study of an experiment: when each cell is paced, what is measured, and what that needs of the kernel. */

import type { Problem } from "../compiler/load.js";
import type { Stage } from "../compiler/pacing.js";
import type { KernelRequest } from "../compiler/request.js";
import { evidentExcitation } from "../compiler/voltage.js";
import { fail, present } from "../diagnostics/error.js";
import type { Files } from "../formats/files.js";
import { evaluator } from "../math/evaluate.js";
import { parameterValues } from "../model/values.js";
import { columnsOf, type Order } from "../runtime/ts/job.js";
import { refuse } from "../runtime/ts/option-error.js";
import { type Plan, planOf } from "../runtime/ts/plan.js";
import type { Course, Steadiness, Study, Timetable } from "./course.js";
import type { Experiment } from "./experiment.js";
import { measurementOf } from "./measures/setting.js";
import { provenanceOf } from "./provenance.js";
import type { Session } from "./session.js";
import type { Setup } from "./setup.js";
import { givenBy } from "./starting.js";
import { timetableOf } from "./timetable.js";

/** What the command line does with the rows. */
export interface Audience {
  readonly plots: boolean;
  readonly readsRows: boolean;
}

/** Beats are followed where they are asked for, and where something else needs them and the model has them. */
function beatsOf({ experiment, problem }: Setup): Experiment["beats"] {
  const { beats, measure, windows, keep, summary, plan } = experiment;
  const measured = measure.length > 0 || keep !== undefined;
  if (windows || (beats && (beats.voltage ?? beats.threshold) !== undefined)) return windows ? undefined : beats;
  if (!measured && (beats || !summary)) return beats;
  // A voltage that is clamped has no beats of its own.
  const voltage = evidentExcitation(problem);
  const isFree = problem.dynamics.states.some(({ symbol }) => symbol.name === voltage?.name);
  return isFree && voltage?.threshold !== undefined ? (beats ?? { from: plan.settings.shownFrom }) : undefined;
}

function stagesIn(problem: Problem, order: Order): (cell: number) => Stage[] {
  const { stages, stimulus } = present(problem.pacing);
  const [valuesWith, given] = [parameterValues(problem.dynamics), givenBy(problem, order)];
  const constants = stages.every(({ period }) => period.kind === "constant");
  return (cell) => {
    const evaluate = evaluator(valuesWith(constants ? undefined : given(cell)));
    return stages.map(({ period: expr, count }) => {
      const period = evaluate(expr);
      if (period > stimulus.duration && Number.isFinite(period)) return { period, count };
      const cause = `a pulse of ${stimulus.variable.symbol.name} lasts ${Number(stimulus.duration.toPrecision(8))}`;
      const where = order.population && !constants ? ` in cell ${cell}` : "";
      return fail(`stimuli cannot be ${period} apart${where}`, {
        cause,
        remedy: "Give the period in the model's units of time",
      });
    });
  };
}

function planFor({ time, record, rowsAtSteps }: Experiment, timetable: Timetable | undefined, shortest: number): Plan {
  const { start = 0, dt, end = present(timetable).end, from = timetable?.from } = time;
  const usual = (span: number): number => {
    const { sampleNumerator, sampleDenominator } = planOf({ end: span, dt }).settings;
    return sampleNumerator / sampleDenominator;
  };
  const unseen = end > start && (rowsAtSteps || (timetable && record?.length === 0));
  const sample =
    time.sample ?? (unseen ? end - start : timetable && usual(Math.max(shortest, (end - (from ?? start)) / 100)));
  return planOf({ ...time, end, from, sample });
}

/** Gives each cell its timetable and its plan. Cells that are paced alike share them. */
function scheduled({ experiment, problem }: Setup, order: Order, steadiness?: readonly Steadiness[]): Course {
  const { pace } = experiment.inputs;
  if (!pace) return { order: { ...order, plan: planFor(experiment, undefined, 0) } };
  const stagesOf = stagesIn(problem, order);
  const showing = { start: pace.start, last: experiment.last, isList: pace.periods.length > 1 };
  const known = new Map<string, { timetable: Timetable; plan: Plan }>();
  const cells = Array.from({ length: order.population?.count ?? 1 }, (_, cell) => {
    const stages = stagesOf(cell);
    const { period, count } = present(stages[0]);
    const { end } = experiment.time;
    // A whole cycle is shown, and with an end, as many beats as fit.
    const least = end === undefined ? (steadiness?.[cell]?.period ?? 1) : Math.ceil((end - pace.start) / period - 1e-9);
    if (stages.length === 1) stages[0] = { period, count: Math.max(count, least) };
    const key = JSON.stringify(stages);
    const make = () => {
      const timetable = timetableOf(stages, { ...showing, from: experiment.time.from, end });
      return { timetable, plan: planFor(experiment, timetable, Math.min(...stages.map((stage) => stage.period))) };
    };
    return present(known.set(key, known.get(key) ?? make()).get(key));
  });
  const rowsOf = ({ settings }: Plan): number => settings.lastRow - settings.firstRow;
  const plan = [...known.values()]
    .map((entry) => entry.plan)
    .reduce((most, next) => (rowsOf(next) > rowsOf(most) ? next : most));
  const plans = known.size > 1 ? cells.map((entry) => entry.plan) : undefined;
  return { order: { ...order, plan, plans }, timetable: (cell) => present(cells[cell]).timetable, steadiness };
}

function checkWindows(windows: Experiment["windows"], { plan, plans = [plan] }: Order): void {
  for (const [from, to] of windows ?? []) {
    const outside = plans.find(({ settings }) => from < settings.shownFrom || to > settings.end * (1 + 1e-12));
    if (outside)
      refuse(
        `--window ${from}:${to} is not within the run, which shows ${outside.settings.shownFrom} to ${outside.settings.end}`,
      );
  }
}

/** The setup's order with its plan, the study, and what it adds to the request for a kernel. */
export function studyOf(
  setup: Setup,
  files: Files,
  { plots, readsRows }: Audience,
): { order: Order; study: Study; request: Partial<KernelRequest> } {
  const { experiment, problem } = setup;
  const { steady, keep, rowsAtSteps, time, inputs } = experiment;
  const beats = beatsOf(setup);
  const measured = experiment.measure.length > 0 || keep !== undefined;
  const measurement =
    measured || (beats && problem.sensitivity.length > 0) ? measurementOf(setup, beats, files) : undefined;
  const curves = measurement?.curves ?? { terms: [], exact: false, directions: 0 };
  const drawn = (plots || rowsAtSteps) && experiment.record?.length !== 0;
  if (rowsAtSteps && !drawn) refuse("--sample steps needs a column to record");

  const withMeasurer = (session: Session, course: Course): Course => {
    const others = drawn ? columnsOf(session.manifest, course.order.record).length : 0;
    return { ...course, measurer: measurement?.measurerFor(session, course, others) };
  };
  const study: Study = {
    measures: measurement?.columns ?? [],
    windows:
      experiment.windows ?? (measured && !beats ? [[Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY]] : undefined),
    termCount: curves.terms.length,
    shiftCount: curves.directions,
    rowsAtSteps,
    filters: keep !== undefined,
    keepsGoing: experiment.keepGoing,
    summarises: experiment.summary,
    provenance: provenanceOf(inputs),
    sketch: (order) => scheduled(setup, order),
    async course(session) {
      if (!steady) return withMeasurer(session, scheduled(setup, session.order));
      const { findSteady } = await import("./steady/steady.js");
      const stagesOf = stagesIn(problem, session.order);
      const { order, steadiness, spent } = await findSteady(
        session,
        experiment,
        (cell) => present(stagesOf(cell)[0]).period,
      );
      return withMeasurer(session, { ...scheduled(setup, order, steadiness), spent });
    },
  };

  const { order } = study.sketch({ ...setup.order, beats });
  checkWindows(experiment.windows, order);
  const { start, end, dt, sampleNumerator, sampleDenominator } = order.plan.settings;
  const sample = sampleNumerator / sampleDenominator;
  const beat = problem.pacing ? present(stagesIn(problem, order)(0)[0]).period : Number.POSITIVE_INFINITY;
  // Whoever asks for the ends of the run or of the beats alone does not expect to see what lies between.
  const sparse = !rowsAtSteps && sample > 2 * dt && !((time.sample ?? 0) >= Math.min(end - start, beat));
  const request: Partial<KernelRequest> = {
    curves: curves.terms.length > 0 || drawn ? { ...curves, columns: drawn } : undefined,
    extremes: readsRows && sparse,
    endings: experiment.keepGoing || steady,
    restarts: steady,
    ...(inputs.pace && dt > 0 && { stepping: "between" }),
  };
  return { order, study, request };
}
