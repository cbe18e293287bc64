import type { StateClass } from "../compose/classes.js";
import { withoutDiscrete } from "../compose/classes.js";
import { Builder } from "../kernel/builder.js";
import type { Program, Traits } from "../kernel/ir.js";
import type { Manifest, Places } from "../kernel/protocol.js";
import { ENDED } from "../kernel/protocol.js";
import { eq, gt } from "../math/arithmetic.js";
import type { Expr, Sym } from "../math/graph.js";
import type { Dynamics, State } from "../model/dynamics.js";
import type { Scheme } from "../scheme/scheme.js";
import { Constants } from "./model/constants.js";
import { Roots } from "./model/roots.js";
import { Channels } from "./observers/channel.js";
import { finalsOf, type Observation, type Recording } from "./observers/observer.js";
import { Optimiser } from "./optimise/optimiser.js";
import { type TableReport, Tables } from "./optimise/tables.js";
import { gridFor } from "./optimise/tabulated.js";
import { Run, spanOf } from "./run.js";
import { sortStorage } from "./storage.js";
import { type Direction, nudgesOf, Tangents } from "./tangents/tangents.js";
import { ErrorControl } from "./time/adaptive.js";
import { FixedSteps } from "./time/fixed.js";
import { type Integration, type Stepping, timeLoop } from "./time/loop.js";
import { Resumption } from "./time/resume.js";

export interface Lowering {
  readonly dynamics: Dynamics;
  readonly scheme: Scheme;
  readonly classes: readonly StateClass[];
  /** The variables whose values a host may give. */
  readonly settable: readonly Sym[];
  readonly observables: readonly Expr[];
  /** Left out for a kernel without rows. */
  readonly mostColumns: number | undefined;
  readonly observations: readonly Observation[];
  readonly endings?: boolean | undefined;
  /** Whether a finished cell can go on: `inPlace`, or `anywhere`, from the memory that it hands out. */
  readonly resumes?: "inPlace" | "anywhere" | undefined;
  /** `between` also allows rows that are not at a step's end. */
  readonly fixed: "none" | "onGrid" | "between";
  readonly errorControl: boolean;
  /** The state whose functions are interpolated from tables. */
  readonly tabulated?: State | undefined;
  /** What the run is differentiated by. */
  readonly directions?: readonly Direction[] | undefined;
  /** How many share the work of one step. */
  readonly members: number;
}

export interface Lowered {
  readonly program: Program;
  readonly places: Places & Pick<Manifest, "culprits" | "access">;
  readonly tables: TableReport | undefined;
}

function recordingOf(run: Run, { observables, observations, mostColumns, endings }: Lowering): Recording {
  const channels = new Channels(run);
  return {
    observables,
    observations,
    channels,
    observed: run.k.vector("observed", observables.length + finalsOf(observations).length),
    columns: run.k.vector("columns", mostColumns ?? 0),
    rows: mostColumns === undefined ? undefined : channels.rows(mostColumns),
    endings: endings ? channels.single("endings", ENDED.length) : undefined,
  };
}

/** Turns a model and a scheme into a kernel. */
export function lower(lowering: Lowering, traits: Traits): Lowered {
  const { scheme, fixed, settable, tabulated, resumes, directions = [] } = lowering;
  const { dynamics, classes, discrete } = withoutDiscrete(lowering);
  const k = new Builder(traits, lowering.members);
  const run = new Run(
    k,
    dynamics.states.map(({ symbol }) => symbol.name),
  );
  const constants = new Constants(run, dynamics, discrete, settable, nudgesOf(run, directions));
  const [point, time] = [k.vector("point", run.state.length), k.cell("point_time")];
  const tangents =
    directions.length > 0 ? new Tangents(run, dynamics, constants, { point, time }, directions) : undefined;
  const recording = recordingOf(run, lowering);
  const memory = resumes === "anywhere" ? recording.channels.single("memory", 0) : undefined;
  const resumption = resumes && new Resumption(run, dynamics, constants, settable, memory);
  const voltages = tabulated && [run.state, point].map((vector) => vector.at(dynamics.states.indexOf(tabulated)));
  const tables = voltages && new Tables(k, voltages, gridFor(tabulated));

  const loop = (name: string, purpose: string, steppingOf: (integration: Integration) => Stepping) =>
    k.procedure(name, `The time loop with ${purpose}.`, () => {
      const optimiser = new Optimiser(k, constants.options.fixed, tables);
      const parts = { run, dynamics, constants, roots: new Roots(run), optimiser, point, time, tangents };
      const integration = { parts, scheme, classes, recording, resumption };
      timeLoop(integration, steppingOf(integration));
    });
  const { dt } = run.field;
  const program = k.finish("Runs the lanes until one ends, a channel is full, or the budget is spent.", () => {
    const fixedSteps = loop("fixed_steps", "fixed steps", (given) => new FixedSteps(given, fixed === "between"));
    const errorControl = loop("error_control", "error control", (given) => new ErrorControl(given));
    if (fixed !== "none") k.when(gt(dt, 0), fixedSteps);
    if (lowering.errorControl) k.when(eq(dt, 0), errorControl);
  });

  const buffers = [...recording.channels.outlets.values()].map(({ records }) => records);
  // The inputs of a cell that goes on are its own, since a host may change them.
  const exposed = resumption
    ? { slots: [...constants.inputs.cells(), ...resumption.slots], transit: [recording.columns, ...buffers] }
    : { slots: [], transit: [constants.inputs, recording.columns, ...buffers] };
  const sorted = memory || traits.sharesScratch ? sortStorage(program, exposed) : undefined;
  const places = {
    inputs: spanOf(constants.inputs),
    columns: spanOf(recording.columns),
    channels: recording.channels.describe(sorted?.memory),
    culprits: run.culprits,
    access: resumption?.describe(recording),
  };
  return { program: sorted?.program ?? program, places, tables: tables?.report };
}
