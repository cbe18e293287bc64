/**
 * Whether a job repays the C compiler's time. Engines differ in the last digits, so the answer rests on counts alone,
 * never on the clock, the cache or the threads: the same command then always prints the same bytes.
 */

import { type Warn, warning } from "../diagnostics/diagnostic.js";
import { CellstepError, present } from "../diagnostics/error.js";
import type { Kernel } from "../kernel/ir.js";
import { FIELD } from "../kernel/protocol.js";
import type { Instance } from "../runtime/ts/instance.js";
import type { Job } from "../runtime/ts/job.js";
import { Lanes } from "../runtime/ts/lanes.js";
import type { Plan } from "../runtime/ts/plan.js";
import { TooLarge } from "../targets/limits.js";
import { type Code, instantiate } from "./code.js";
import type { Engines, Runner } from "./engine.js";

/** Rough seconds for each operation of one cell's step: to run it, and to compile it. Only their ratios matter. */
const COST = {
  wasm: { alone: 0.45e-9, population: 0.3e-9 },
  c: { alone: 0.17e-9, population: 0.05e-9 },
  compiler: { start: 0.6, operation: 7e-5 },
};
/** A probe costs about this many operations. */
const PROBE_OPERATIONS = 3e7;
const LEAST_PROBE_STEPS = 20;

/** The steps that one cell must take for C to finish first. */
function breakEvenSteps(operations: number, cells: number): number {
  const kind = cells > 1 ? "population" : "alone";
  const compiling = COST.compiler.start + COST.compiler.operation * operations;
  return compiling / ((COST.wasm[kind] - COST.c[kind]) * operations * cells);
}

/** Estimates a cell's steps under error control, from the start of the first cell. */
function probeSteps(instance: Instance, job: Job, operations: number): number {
  const { end, lastRow } = job.settings;
  const lanes = new Lanes(instance, { ...job, settings: { ...job.settings, firstRow: lastRow } });
  const budget = Math.ceil(Math.max(LEAST_PROBE_STEPS, PROBE_OPERATIONS / operations) / 2);
  lanes.begin(0, 0);
  // The first steps are short, so the pace is taken from the second half.
  lanes.advance(budget);
  const halfway = lanes.get(FIELD.time, 0);
  if (!lanes.ended(0)) lanes.advance(budget);
  const time = lanes.get(FIELD.time, 0);
  const taken = lanes.get(FIELD.steps, 0) + lanes.get(FIELD.rejections, 0);
  return lanes.ended(0) ? taken : taken + (budget * (end - time)) / (time - halfway);
}

export interface Built {
  readonly engine: string;
  readonly kernel: Kernel;
  readonly job: Job;
  readonly runner: Runner;
  readonly code?: Code;
}

type Build = (engine: string) => Promise<Built>;

interface Work extends Pick<Plan, "settings"> {
  /** Roughly, for one step of one cell. */
  readonly operations: number;
  readonly cells: number;
}

async function buildQuickest(build: Build, { operations, cells, settings }: Work, available: Engines, warn: Warn) {
  const { start, end, dt } = settings;
  const probed = dt > 0 ? undefined : await build("wasm");
  const steps = probed ? probeSteps(instantiate(present(probed.code)), probed.job, operations) : (end - start) / dt;
  if (steps > breakEvenSteps(operations, cells) && (await available.hasCompiler())) {
    try {
      return await build("c");
    } catch (error) {
      if (!(error instanceof CellstepError)) throw error;
      const fallback = probed ?? (await build("wasm"));
      warn(warning("the c engine could not be used, so wasm ran", { cause: error.diagnostics[0]?.message }));
      return fallback;
    }
  }
  if (probed) return probed;
  const built = await build("wasm");
  // It may get no memory, which must show while there is still a choice.
  instantiate(present(built.code));
  return built;
}

/** The engine `auto`: the quickest, or for a kernel that wasm cannot hold, one that can. */
export async function buildBest(build: Build, work: Work, available: Engines, warn: Warn): Promise<Built> {
  try {
    return await buildQuickest(build, work, available, warn);
  } catch (refusal) {
    if (!(refusal instanceof TooLarge)) throw refusal;
    const built = await build((await available.hasCompiler()) ? "c" : "js");
    const { message, cause } = present(refusal.diagnostics[0]);
    warn(warning(`${message}, so ${built.engine} ran`, { cause }));
    return built;
  }
}
