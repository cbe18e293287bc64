/** What is to be simulated. Options are checked here, once, and nothing further in reads them. */

import type { Inputs } from "../compiler/request.js";
import type { BiomarkerOptions } from "../compiler/voltage.js";
import type { Engines } from "../engines/engine.js";
import { checkChoice, checkCount, checkFinite, refuse } from "../runtime/ts/option-error.js";
import { CONSTANTS, checkThreads, type Plan, planOf } from "../runtime/ts/plan.js";
import type { ModelOptions, RunOptions } from "./options.js";
import { assignmentsOf } from "./population.js";

export interface Experiment
  extends Pick<RunOptions, "record" | "cells" | "loadState" | "threads" | "ranks" | "device"> {
  readonly inputs: Inputs;
  readonly plan: Plan;
  readonly engine: string;
  readonly tables: boolean;
  readonly saveState: boolean;
  /** Those before `from` are left out. */
  readonly beats: (BiomarkerOptions & { readonly from: number }) | undefined;
}

export function inputsOf(input: string, { scheme, relml, define, set, split }: ModelOptions): Inputs {
  if (split !== undefined) checkCount("--split", split, CONSTANTS.mostThreads);
  return { input, scheme, relml, define, set: assignmentsOf(set), split };
}

function checkRanks(ranks: number, split: number, engine: string): void {
  checkCount("--ranks", ranks, CONSTANTS.mostThreads);
  if (engine !== "c") refuse(`--ranks does not work on ${engine}`, "Use --engine c.");
  if (ranks % split !== 0)
    refuse(`--ranks must be a multiple of --split ${split}, not ${ranks}`, "Each part of a step takes one rank.");
}

export function experimentOf(input: string, options: RunOptions, { engines }: Engines): Experiment {
  const { record, cells, loadState, ranks, device, split = 1, tables = false, saveState = false } = options;
  const plan = planOf(options);
  const asked = checkChoice("--engine", options.engine ?? "auto", ["auto", ...Object.keys(engines)]);
  const engine = asked === "auto" && (split > 1 || ranks !== undefined) ? "c" : asked;
  const [threads, inputs] = [checkThreads(options.threads), inputsOf(input, options)];
  if (ranks !== undefined) checkRanks(ranks, split, engine);
  const biomarkers = options.biomarkers === true ? {} : options.biomarkers || undefined;
  if (biomarkers?.threshold !== undefined) checkFinite("--threshold", biomarkers.threshold);
  const beats = biomarkers && { ...biomarkers, from: options.from ?? plan.settings.start };
  return { inputs, plan, engine, threads, ranks, device, record, cells, loadState, tables, saveState, beats };
}
