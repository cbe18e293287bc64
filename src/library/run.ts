/** From a model and options to a simulation that is ready to run, or to cells that wait to be advanced. */

import { platform } from "#platform";
import { STRENGTH } from "../compiler/pacing.js";
import type { KernelRequest } from "../compiler/request.js";
import { firstPulse } from "../compiler/stimulus.js";
import { present } from "../diagnostics/error.js";
import { parameterValues } from "../model/values.js";
import { experimentOf } from "../study/experiment.js";
import { LIVE_KERNEL, liveCellsOf } from "../study/live.js";
import { openSession } from "../study/open.js";
import type { RunOptions, StartOptions, ThresholdOptions } from "../study/options.js";
import { Results } from "../study/results.js";
import { type Setup, setUp } from "../study/setup.js";
import type { LiveCells, Simulation, Threshold } from "../study/simulation.js";
import { givenBy } from "../study/starting.js";
import type { Audience } from "../study/study.js";
import { studyOf } from "../study/study.js";
import { tableOf } from "../study/tables.js";
import { thresholdsOf } from "../study/threshold.js";
import { environmentOf } from "./environment.js";
import { handleOf } from "./handle.js";

/** `more` is what the kernel needs beyond the study. */
async function openStudy(
  input: string,
  options: RunOptions,
  audience: Audience,
  more: (setup: Setup) => Partial<KernelRequest> = () => ({}),
) {
  const [experiment, environment] = [experimentOf(input, options, platform), environmentOf(options)];
  options.signal?.throwIfAborted();
  const setup = await setUp(experiment, environment);
  const { order, study, request } = studyOf(setup, environment.files, audience);
  const session = await openSession({ ...setup, order }, platform, options, { ...request, ...more(setup) });
  return { session: { ...session, study }, problem: setup.problem };
}

export async function prepare(
  input: string,
  options: RunOptions,
  audience: Audience = { plots: false, readsRows: true },
): Promise<Results> {
  const { session, problem } = await openStudy(input, options, audience);
  return new Results(session, problem.set);
}

export async function thresholdsFor(input: string, { voltage, threshold, ...options }: ThresholdOptions) {
  const paced = { ...options, beats: options.beats ?? 1, record: [], biomarkers: { voltage, threshold } };
  const { session, problem } = await openStudy(input, paced, { plots: false, readsRows: false }, ({ order }) => ({
    vary: [...(order.population?.names ?? []), ...(order.set?.keys() ?? []), STRENGTH],
    endings: true,
  }));
  const { formula, amplitude } = present(problem.pacing).stimulus;
  const [valuesWith, given] = [parameterValues(problem.dynamics), givenBy(problem, session.order)];
  const amplitudeOf = (cell: number): number =>
    session.order.population
      ? (firstPulse(formula, problem.dynamics.time, valuesWith(given(cell)))?.amplitude ?? 0)
      : amplitude;
  const table = tableOf<Threshold>(session.order.population, [
    ["amplitude", (row) => row.amplitude],
    ["multiple", (row) => row.multiple],
  ]);
  return { thresholds: await thresholdsOf(session, amplitudeOf), table };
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
