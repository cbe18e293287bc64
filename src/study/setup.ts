/** Reads the files of an experiment. */

import { load, type Problem } from "../compiler/load.js";
import type { Environment } from "../compiler/request.js";
import { describeSaved, freeSymbols, recipientOf, replacedIn, savedVariables } from "../compiler/variables.js";
import type { Order } from "../runtime/ts/job.js";
import { type Catalogue, loadInto } from "../runtime/ts/loading.js";
import type { Experiment } from "./experiment.js";
import { populationOf, stateOf } from "./population.js";

/** An experiment whose files have been read. */
export interface Setup {
  readonly experiment: Experiment;
  readonly problem: Problem;
  readonly order: Order;
  readonly seconds: number;
}

function catalogueOf({ dynamics, directory }: Problem): Catalogue {
  const free = freeSymbols(dynamics);
  return {
    saved: describeSaved(dynamics, savedVariables(dynamics)),
    replaced: replacedIn(dynamics),
    find(name) {
      const alias = directory.find(name);
      const recipient = alias && recipientOf(alias.variable);
      return alias && recipient && { units: alias.units, variable: recipient.name, settable: free.has(recipient) };
    },
    refuse: (name, place) => directory.get(name, place),
  };
}

export async function setUp(experiment: Experiment, environment: Environment): Promise<Setup> {
  const began = performance.now();
  const { inputs, plan, record, beats, saveState, loadState } = experiment;
  const problem = load(inputs, environment);
  const population = await populationOf(
    experiment.cells,
    environment.files,
    problem.directory.quantities(),
    problem.warn,
  );
  const given = { set: [...problem.set, ...problem.defined], population };
  const start =
    loadState === undefined
      ? { population }
      : loadInto(given, stateOf(loadState, environment.files), catalogueOf(problem), problem.warn);
  const order = { plan, record, beats, saveState, ...start };
  return { experiment, problem, order, seconds: (performance.now() - began) / 1000 };
}
