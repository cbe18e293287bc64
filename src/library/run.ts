/** From a model and options to a simulation that is ready to run, or to cells that wait to be advanced. */

import { platform } from "#platform";
import { experimentOf } from "../study/experiment.js";
import { LIVE_KERNEL, liveCellsOf } from "../study/live.js";
import { openSession } from "../study/open.js";
import type { RunOptions, StartOptions } from "../study/options.js";
import { Results } from "../study/results.js";
import { setUp } from "../study/setup.js";
import type { LiveCells, Simulation } from "../study/simulation.js";
import { environmentOf } from "./environment.js";
import { handleOf } from "./handle.js";

export async function prepare(input: string, options: RunOptions): Promise<Results> {
  const experiment = experimentOf(input, options, platform);
  options.signal?.throwIfAborted();
  const setup = await setUp(experiment, environmentOf(options));
  return new Results(await openSession(setup, platform, options), setup.problem.set);
}

export async function runInput(input: string, options: RunOptions): Promise<Simulation> {
  return handleOf(await prepare(input, options));
}

export async function startInput(input: string, options: StartOptions): Promise<LiveCells> {
  // How long they will run is not known, so there is nothing to choose an engine by.
  const engine = options.engine === undefined || options.engine === "auto" ? "wasm" : options.engine;
  const experiment = experimentOf(input, { ...options, engine, end: options.start ?? 0 }, platform);
  options.signal?.throwIfAborted();
  const setup = await setUp(experiment, environmentOf(options));
  return liveCellsOf(await openSession(setup, platform, options, LIVE_KERNEL));
}
