/** From a model and options to a report on its stiffness. */

import { load } from "../../compiler/load.js";
import type { Environment } from "../../compiler/request.js";
import { DEFAULT_SCHEME } from "../../compiler/request.js";
import { evidentVoltage } from "../../compiler/voltage.js";
import { fail, present } from "../../diagnostics/error.js";
import type { Engines } from "../../engines/engine.js";
import { refuseUndetermined } from "../../model/faults.js";
import { checkChoice } from "../../runtime/ts/option-error.js";
import { checkNumber } from "../../runtime/ts/plan.js";
import { experimentOf } from "../experiment.js";
import { openSession } from "../open.js";
import { setUp } from "../setup.js";
import { drawStiffness } from "./figure.js";
import { stiffnessText } from "./print.js";
import type { Stiffness, StiffnessData, StiffnessOptions } from "./result.js";
import { summarise } from "./summary.js";
import { follow, statesOf } from "./trajectory.js";

export async function stiffnessOf(
  input: string,
  options: StiffnessOptions,
  environment: Environment,
  engines: Engines,
): Promise<Stiffness> {
  const { end } = options;
  checkNumber("--end", end ?? Number.NaN, "positive");
  // A row would cut a step short, so there is none before the end.
  const experiment = experimentOf(input, { ...options, sample: end, record: [], engine: "wasm", threads: 1 }, engines);
  const setup = await setUp(experiment, environment);
  const judged = setup.problem;
  // A scheme without error control may be unstable at any step that we could choose, so another finds the trajectory.
  const fallback = () => ({ ...experiment.inputs, scheme: present(environment.bundled.schemes.get(DEFAULT_SCHEME)) });
  const running = judged.adaptive
    ? judged
    : { ...load(fallback(), { ...environment, warn: () => {} }), warn: judged.warn };

  const { dynamics, directory } = running;
  const states = statesOf(running);
  const voltage = directory.get(options.voltage ?? evidentVoltage(running) ?? present(states[0]));
  refuseUndetermined(dynamics, [voltage.variable.symbol], dynamics.model.variables);
  const { population } = setup.order;
  if (population) fail(`the saved state has ${population.count} cells`, { remedy: "Load the state of one cell" });
  const session = await openSession({ ...setup, problem: running }, engines, options, { steps: voltage.name });
  const trajectory = await follow(session, states);
  const { samples, ...figures } = summarise(trajectory, judged.scheme, end);
  const { time, size, shown } = trajectory.steps;
  const report: StiffnessData = {
    format: "cellstep-stiffness",
    version: 1,
    model: dynamics.model.name,
    scheme: judged.scheme.name,
    time: trajectory.time,
    end,
    ...figures,
    steps: {
      scheme: running.scheme.name,
      rejections: trajectory.rejections,
      voltage: { name: voltage.name, units: voltage.units },
      times: time.slice(1),
      sizes: size.slice(1),
      voltages: shown.slice(1),
    },
    samples,
  };
  const printers = {
    text: () => stiffnessText(report),
    json: () => `${JSON.stringify(report)}\n`,
    svg: () => drawStiffness(report, judged.scheme),
  };
  return { ...report, print: (format) => printers[checkChoice("the format", format, ["text", "json", "svg"])]() };
}
