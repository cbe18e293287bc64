/** A model made ready for any scheme: what is compared in it, and its kernels. */

import type { Problem } from "../../compiler/load.js";
import type { Environment } from "../../compiler/request.js";
import { evidentExcitation, evidentVoltage } from "../../compiler/voltage.js";
import { fail, present } from "../../diagnostics/error.js";
import type { Engines } from "../../engines/engine.js";
import type { Quantity } from "../../kernel/protocol.js";
import { refuse } from "../../runtime/ts/option-error.js";
import { planOf } from "../../runtime/ts/plan.js";
import { type Experiment, experimentOf } from "../experiment.js";
import { openSession } from "../open.js";
import type { Session } from "../session.js";
import { type Setup, setUp } from "../setup.js";
import type { Settings } from "./settings.js";
import { type Clock, type Simulate, simulatorOf } from "./trial.js";

/** All that a comparison needs of the place where it runs. */
export interface Host extends Engines {
  readonly environment: Environment;
  readonly clock: Clock;
}

export interface Contender {
  readonly simulate: Simulate;
  /** A second kernel, so that measuring beats is no part of the times and counts. */
  readonly withBeats: Simulate | undefined;
  readonly compileSeconds: number;
  readonly memoryBytes: number;
}

export interface Subject {
  readonly name: string;
  readonly time: Quantity;
  readonly variables: readonly Quantity[];
  readonly cells: number;
  build(scheme: string, control: "dt" | "rtol", tables: boolean): Promise<Contender>;
}

/** Every row is held in memory. */
const MOST_ROWS = 1e6;

/** Beats are left out where the model does not say what they are, unless they were asked for. */
function beatsOf(problem: Problem, { voltage, threshold, measure }: Settings): Experiment["beats"] {
  const asked = (voltage ?? threshold) !== undefined || measure === "apd90";
  return asked || evidentExcitation(problem)?.threshold !== undefined ? { voltage, threshold, from: 0 } : undefined;
}

/** `reference` is the scheme that the model is first read with. */
export async function subjectOf(study: Settings, reference: string, host: Host): Promise<Subject> {
  const setUpWith = (scheme: string): Promise<Setup> =>
    setUp(
      experimentOf(study.input, { ...study, measure: undefined, scheme, tables: false, threads: 1 }, host),
      host.environment,
    );
  const first = await setUpWith(reference);
  const { problem, order } = first;
  const { model, states, time } = problem.dynamics;
  if (states.length === 0) fail(`${model.name} has no differential equations, so no scheme makes a difference`);
  const cells = order.population?.count ?? 1;
  if (cells * order.plan.settings.lastRow > MOST_ROWS)
    refuse(`at most ${MOST_ROWS} rows can be compared`, `Use a longer --sample${cells > 1 ? ", or fewer cells" : ""}.`);
  const voltage = study.voltage ?? evidentVoltage(problem);
  const isState = states.some(({ symbol }) => symbol.name === voltage);
  const record =
    study.record ?? (voltage && (isState || study.voltage) ? [voltage] : states.map(({ symbol }) => symbol.name));
  const setups = new Map([[reference, first]]);
  return {
    name: model.name,
    time: { name: time.name, units: model.time?.units ?? "" },
    variables: record.map((name) => ({ name, units: problem.directory.get(name).units })),
    cells,
    async build(scheme, control, tables) {
      const setup = setups.get(scheme) ?? (await setUpWith(scheme));
      setups.set(scheme, setup);
      const plan = planOf({ end: study.end, dt: control === "dt" ? study.end : undefined });
      const stepping = control === "dt" ? "between" : "errorControl";
      const open = (beats?: Experiment["beats"]): Promise<Session> =>
        openSession({ ...setup, order: { ...setup.order, plan, record, beats } }, host, {}, { stepping, tables });
      const start = host.clock();
      const session = await open();
      const compileSeconds = host.clock() - start;
      const beats = beatsOf(setup.problem, study);
      const withBeats = beats && simulatorOf(await open(beats), host.clock);
      return {
        simulate: simulatorOf(session, host.clock),
        withBeats,
        compileSeconds,
        memoryBytes: present(session.bytes),
      };
    },
  };
}
