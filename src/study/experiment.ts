/** What is to be simulated. Options are checked here, once, and nothing further in reads them. */

import type { PaceRequest } from "../compiler/pacing.js";
import type { Inputs } from "../compiler/request.js";
import type { BiomarkerOptions } from "../compiler/voltage.js";
import type { Engines } from "../engines/engine.js";
import { checkChoice, checkCount, checkFinite, refuse } from "../runtime/ts/option-error.js";
import { CONSTANTS, checkNumber, checkThreads, type Plan, planOf, type TimeOptions } from "../runtime/ts/plan.js";
import type { ModelOptions, RunOptions } from "./options.js";
import { assignmentsOf } from "./population.js";
import { type Sweeps, sweepsOf, valuesIn } from "./sweeps.js";

export interface Experiment
  extends Pick<RunOptions, "record" | "cells" | "loadState" | "threads" | "ranks" | "device" | "keep" | "last"> {
  readonly inputs: Inputs;
  /** As they were given. Pacing may leave out the end, and `plan` then stops at the start. */
  readonly time: Partial<TimeOptions>;
  readonly plan: Plan;
  readonly rowsAtSteps: boolean;
  readonly sweeps: Sweeps;
  readonly engine: string;
  readonly tables: boolean;
  readonly saveState: boolean;
  /** Those before `from` are left out. */
  readonly beats: (BiomarkerOptions & { readonly from: number }) | undefined;
  readonly measure: readonly string[];
  readonly windows: readonly (readonly [from: number, to: number])[] | undefined;
  readonly steady: boolean;
  readonly keepGoing: boolean;
  readonly summary: boolean;
}

export function inputsOf(
  input: string,
  { scheme, relml, define, scale, set, split, ...options }: ModelOptions,
): Inputs {
  if (split !== undefined) checkCount("--split", split, CONSTANTS.mostThreads);
  return { input, scheme, relml, define, let: options.let, scale, set: assignmentsOf(set), split };
}

const [MOST_BEATS, MOST_PERIODS] = [1e9, 200];

function paceOf(options: RunOptions): PaceRequest | undefined {
  const { pace, steady, s2, beats, last, stimulus, start = 0 } = options;
  if (pace === undefined && !steady && (beats ?? s2 ?? last) === undefined) {
    if (stimulus !== undefined) refuse("--stimulus needs --pace");
    return undefined;
  }
  const isList = typeof pace === "string" && /^[\d\s.,:eE+-]*[,:][\d\s.,:eE+-]*$/.test(pace);
  const periods = isList ? valuesIn("--pace", pace) : [pace ?? []].flat();
  for (const period of [...periods, s2])
    if (typeof period === "number") checkNumber(period === s2 ? "--s2" : "--pace", period, "positive");
  if (pace !== undefined) checkCount("the number of periods", periods.length, MOST_PERIODS);
  if (periods.length > 1 && s2 !== undefined)
    refuse("--s2 cannot follow a list of periods", "Sweep the period instead.");
  if (last !== undefined) checkCount("--last", last, MOST_BEATS);
  if (options.end !== undefined && (steady || periods.length > 1 || (beats ?? s2 ?? last) !== undefined))
    refuse("--end cannot be used where the beats say when to end", "Leave it out, and give --beats.");
  if (options.from !== undefined && last !== undefined) refuse("--from cannot be used with --last");
  return {
    periods: periods.map(String),
    beats: checkCount("--beats", beats ?? 1, MOST_BEATS),
    s2: s2?.toString(),
    stimulus,
    start,
  };
}

function windowsOf({ window }: RunOptions): Experiment["windows"] {
  return window?.map((ends) => {
    const [from, to] = [checkFinite("--window", ends[0]), checkFinite("--window", ends[1])];
    return ends.length === 2 && from < to
      ? [from, to]
      : refuse(`--window ${ends.join(":")} must be FROM:TO, with TO the later`);
  });
}

function checkRanks(ranks: number, split: number, engine: string): void {
  checkCount("--ranks", ranks, CONSTANTS.mostThreads);
  if (engine !== "c") refuse(`--ranks does not work on ${engine}`, "Use --engine c.");
  if (ranks % split !== 0)
    refuse(`--ranks must be a multiple of --split ${split}, not ${ranks}`, "Each part of a step takes one rank.");
}

export function experimentOf(input: string, options: RunOptions, { engines }: Engines): Experiment {
  const { record, cells, loadState, ranks, device, keep, last, split = 1, measure = [] } = options;
  const { tables = false, saveState = false, steady = false, summary = false } = options;
  const { start, end, from, dt, rtol, atol, maxStep } = options;
  const [pace, rowsAtSteps] = [paceOf(options), options.sample === "steps"];
  if (end === undefined && !pace)
    refuse("--end is required", "Say how long to simulate, in the model's units of time, or use --pace.");
  const sample = typeof options.sample === "number" ? options.sample : undefined;
  if (typeof options.sample === "string" && !rowsAtSteps)
    refuse(`--sample must be a number or steps, not "${options.sample}"`);
  const time = { start, end, sample, from, dt, rtol, atol, maxStep };
  const plan = planOf({ ...time, end: end ?? from ?? start ?? 0 });
  const asked = checkChoice("--engine", options.engine ?? "auto", ["auto", ...Object.keys(engines)]);
  const engine = asked === "auto" && (split > 1 || ranks !== undefined) ? "c" : asked;
  const [threads, inputs] = [
    checkThreads(options.threads),
    { ...inputsOf(input, options), pace, sensitivity: options.sensitivity },
  ];
  if (ranks !== undefined) checkRanks(ranks, split, engine);
  if (steady && options.sensitivity?.length)
    refuse(
      "--sensitivity does not work with --steady",
      "The search would leave out how the steady state itself moves. Use --beats.",
    );
  const windows = windowsOf(options);
  if (windows && measure.length === 0) refuse("--window needs --measure");
  if (keep !== undefined && !saveState && !summary) refuse("--keep needs --save-state or --summary");
  const biomarkers = options.biomarkers === true ? {} : options.biomarkers || undefined;
  if (biomarkers?.threshold !== undefined) checkFinite("--threshold", biomarkers.threshold);
  const beats = biomarkers && { ...biomarkers, from: from ?? plan.settings.start };
  return {
    ...{ inputs, time, plan, rowsAtSteps, last, steady, engine, threads, ranks, device, tables },
    ...{ cells, sweeps: sweepsOf(options.sweep), loadState, saveState, keep, record, beats, measure, windows, summary },
    keepGoing: summary || options.keepGoing === true,
  };
}
