/** Reads the files of an experiment. */

import { load, type Problem } from "../compiler/load.js";
import type { Environment } from "../compiler/request.js";
import type { Order } from "../runtime/ts/job.js";
import type { Experiment } from "./experiment.js";
import { startOf } from "./starting.js";

/** An experiment whose files have been read. */
export interface Setup {
  readonly experiment: Experiment;
  readonly problem: Problem;
  readonly order: Order;
  readonly seconds: number;
}

export async function setUp(experiment: Experiment, environment: Environment): Promise<Setup> {
  const began = performance.now();
  const { inputs, plan, record, beats, saveState } = experiment;
  const problem = load(inputs, environment);
  const order = { plan, record, beats, saveState, ...(await startOf(experiment, problem, environment.files)) };
  return { experiment, problem, order, seconds: (performance.now() - began) / 1000 };
}
