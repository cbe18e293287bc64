/** Compiles an experiment's kernel, and builds that on an engine. */

import { assemble } from "../compiler/kernel.js";
import type { Problem } from "../compiler/load.js";
import type { KernelRequest } from "../compiler/request.js";
import { warning } from "../diagnostics/diagnostic.js";
import { present } from "../diagnostics/error.js";
import { type Built, buildBest } from "../engines/choice.js";
import type { Engine, Engines } from "../engines/engine.js";
import { checkSupport } from "../engines/support.js";
import type { Kernel } from "../kernel/ir.js";
import { jobOf } from "../runtime/ts/job.js";
import { refuse } from "../runtime/ts/option-error.js";
import { GIBIBYTE } from "../targets/limits.js";
import type { RunOptions } from "./options.js";
import type { Session } from "./session.js";
import type { Setup } from "./setup.js";

/** Each lane has a workspace of its own. */
const LARGEST_LANE_BYTES = GIBIBYTE;

function kernelFor(engine: Engine, problem: Problem, request: KernelRequest, cells: number): Kernel {
  const kernel = assemble(problem, engine.traits(cells > 1), request);
  if (!kernel.traits.manyLanes || 8 * kernel.size <= LARGEST_LANE_BYTES) return kernel;
  problem.warn(warning(`a cell takes over ${LARGEST_LANE_BYTES / GIBIBYTE} GiB, so each thread runs one at a time`));
  return assemble(problem, engine.traits(false), request);
}

/** `more` is what a client needs of the kernel beyond the experiment's own order. */
export async function openSession(
  { experiment, problem, order, seconds: read }: Setup,
  available: Engines,
  { signal, onProgress }: Pick<RunOptions, "signal" | "onProgress">,
  more: Partial<KernelRequest> = {},
): Promise<Session> {
  const { tables, threads, ranks, device } = experiment;
  const { plan, record, saveState, beats, population, set } = order;
  const { warn } = problem;
  const vary = [...(population?.names ?? []), ...(set?.keys() ?? [])];
  const request = {
    vary,
    places: population?.places,
    record,
    stepping: plan.stepping,
    tables,
    saveState,
    beats,
    ...more,
  };
  const [began, cells] = [performance.now(), population?.count ?? 1];
  let compile = 0;

  const build = async (name: string): Promise<Built> => {
    const { engines } = available;
    const engine = await (engines[name] ?? refuse("--split and --ranks need the c engine, and so Node"))();
    if (problem.split > 1) await checkSupport("--split", "--engine", name, engines, ({ splits }) => splits);
    if (device !== undefined) await checkSupport("--device", "--engine", name, engines, ({ hasDevices }) => hasDevices);
    const before = performance.now();
    const kernel = kernelFor(engine, problem, request, cells);
    const job = jobOf(kernel.manifest, order);
    compile += (performance.now() - before) / 1000;
    return { engine: name, kernel, job, ...(await engine.build(kernel, { ranks, device, signal }, warn)) };
  };
  const work = { operations: Math.max(1, problem.operations), cells, settings: plan.settings };
  const built = await (experiment.engine === "auto"
    ? buildBest(build, work, available, warn)
    : build(experiment.engine));
  signal?.throwIfAborted();

  const { manifest, size, tables: constants } = built.kernel;
  const numbers = constants.reduce(
    (sum, { values }) => sum + values.length,
    size - present(manifest.channels[0]).length,
  );
  return {
    ...{ manifest, order, warn, engine: built.engine, runner: built.runner },
    controls: { threads, onProgress, signal },
    bytes: numbers * Float64Array.BYTES_PER_ELEMENT,
    seconds: { read, compile, build: (performance.now() - began) / 1000 - compile },
  };
}
