import * as authoring from "../../authoring/describe.js";
import { panelsFor } from "../../authoring/panels.js";
import type { Project } from "../../authoring/project.js";
import { fail } from "../../diagnostics/error.js";
import {
  type Beat,
  CellstepError,
  type Diagnostic,
  type Quantity,
  run,
  type Simulation,
  type Stats,
} from "../../index.js";
import type { RunSettings } from "../state/draft.js";
import type { Context } from "../work/protocol.js";
import { definitionsOf, movedIn, type Plan, planOf } from "./options.js";

/** The page holds every number of a run, and of each pinned one. */
const MOST_VALUES = 2e7;

export interface CellTrace {
  readonly time: Float64Array;
  /** In the order of `columns`. */
  readonly values: readonly Float64Array[];
}

export interface Result {
  readonly plan: Plan;
  readonly moved: Plan["set"];
  readonly time: Quantity;
  readonly columns: readonly Quantity[];
  /** The columns that are drawn together. */
  readonly panels: readonly (readonly string[])[];
  readonly cells: readonly CellTrace[];
  readonly beats: readonly Beat[];
  readonly stats: Stats | undefined;
}

export function describe(request: Project & Pick<Plan, "define">, { onWarning }: Context): authoring.Description {
  return authoring.describe(request, onWarning, request.define);
}

/** Keeps the last value that it made, and the warnings that came with it. */
function memory<T>() {
  let kept: { key: string; value: T; warnings: Diagnostic[] } | undefined;
  return async (key: string, context: Context, make: () => T | Promise<T>): Promise<T> => {
    if (kept?.key === key) kept.warnings.forEach(context.onWarning);
    else {
      const before = context.warnings.length;
      kept = { key, value: await make(), warnings: context.warnings.slice(before) };
    }
    return kept.value;
  };
}

const described = memory<authoring.Description>();
const compiled = memory<Simulation>();
/** A simulator outlives the job that compiled it. */
let current: Context;

/** The rows before a failure are kept. */
async function gather(simulation: Simulation, rows: number, { onWarning }: Context): Promise<CellTrace[]> {
  const cells: { filled: number; arrays: Float64Array[] }[] = [];
  const width = simulation.columns.length + 1;
  try {
    for await (const { cell, time, values } of simulation) {
      cells[cell] ??= { filled: 0, arrays: Array.from({ length: width }, () => new Float64Array(rows)) };
      const trace = cells[cell];
      for (const [i, array] of trace.arrays.entries()) array[trace.filled] = i === 0 ? time : (values[i - 1] as number);
      trace.filled++;
    }
  } catch (error) {
    if (!(error instanceof CellstepError) || cells.length === 0) throw error;
    error.diagnostics.forEach(onWarning);
  }
  return Array.from(cells, (cell) => {
    const [time = new Float64Array(), ...values] = cell?.arrays.map((array) => array.subarray(0, cell.filled)) ?? [];
    return { time, values };
  });
}

export async function simulate(
  request: { project: Project; settings: RunSettings },
  context: Context,
): Promise<Result> {
  const { project, settings } = request;
  current = context;
  const defined = { ...project, define: definitionsOf(settings.protocol) };
  const projectKey = JSON.stringify(defined);
  const description = await described(projectKey, context, () => describe(defined, context));
  const plan = planOf(project, settings, description);
  const rows = Math.ceil(plan.end / (plan.sample ?? 1)) + 2;
  if (rows * (plan.record.length + 1) * (settings.sweep?.count ?? 1) > MOST_VALUES && rows < Number.POSITIVE_INFINITY) {
    fail(`this run has more than ${MOST_VALUES / 1e6} million numbers to draw`, {
      remedy: "Sample less often, or show fewer traces. The command line has no such limit",
    });
  }
  const key = projectKey + JSON.stringify({ ...plan, set: Object.keys(plan.set) });
  const simulator = await compiled(key, context, () =>
    run(project.model, {
      ...plan,
      files: project.files,
      engine: "wasm",
      // The table of beats says so in its own way.
      onWarning: (found) => found.message.startsWith("there is no beat") || current.onWarning(found),
      onProgress: (fraction) => current.onProgress(fraction),
    }),
  );
  const simulation = simulator.with({ set: plan.set });
  const cells = await gather(simulation, rows, context);
  const { time, columns, beats, stats } = simulation;
  const panels = panelsFor(columns, (i) => cells.flatMap(({ values }) => values[i] ?? []));
  return { plan, moved: movedIn(plan, description), time, columns, panels, cells, beats, stats };
}
