/** Makes a run's cells from its table, its saved state and its sweeps. */

import type { Problem } from "../compiler/load.js";
import { describeSaved, freeSymbols, recipientOf, replacedIn, savedVariables } from "../compiler/variables.js";
import { warning } from "../diagnostics/diagnostic.js";
import { present } from "../diagnostics/error.js";
import type { Files } from "../formats/files.js";
import type { Sym } from "../math/graph.js";
import { type Given, parameterValues } from "../model/values.js";
import { equalCells, type Order, type Population, withColumns } from "../runtime/ts/job.js";
import { type Catalogue, loadInto } from "../runtime/ts/loading.js";
import type { LoadedState } from "../runtime/ts/state.js";
import type { Experiment } from "./experiment.js";
import { populationOf, stateOf } from "./population.js";
import { provenanceOf } from "./provenance.js";
import { sizeOf, swept } from "./sweeps.js";

type Start = Pick<Order, "population" | "set">;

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

/** Gives each cell's values of parameters in their own units, by symbol. */
export function givenBy({ directory }: Problem, { population, set }: Start): (cell: number) => Given {
  const converter = (name: string) => {
    const alias = directory.get(name);
    return (value: number): [Sym, number] => [recipientOf(alias.variable), (value - alias.offset) / alias.scale];
  };
  const common = [...(set ?? [])].map(([name, value]) => converter(name)(value));
  const columns = population?.names.map(converter) ?? [];
  return (cell) =>
    new Map([
      ...common,
      ...columns.map((convert, i) => convert(population?.values[cell * columns.length + i] as number)),
    ]);
}

/** A state of cells that were not alike is no use with other parameters, so theirs come with it. */
function remembered({ state }: LoadedState, problem: Problem, replaced: readonly string[]): Population | undefined {
  const symbolOf = (name: string) => problem.directory.find(name)?.variable.symbol;
  const taken = new Set([undefined, ...replaced.map(symbolOf)]);
  const columns =
    state.parameters?.filter(({ name }) => state.varied?.includes(name) && !taken.has(symbolOf(name))) ?? [];
  const cells = equalCells(state.cells.length);
  if (columns.length === 0) return undefined;
  return withColumns(
    cells,
    columns.map(({ name }) => name),
    (cell, n) => present(columns[n]?.values[cell] ?? columns[n]?.values[0]),
  );
}

function warnOfMismatch({ state, title }: LoadedState, problem: Problem, start: Start, experiment: Experiment): void {
  const { directory, dynamics, warn } = problem;
  if (!state.parameters) return;
  const [valuesWith, given] = [parameterValues(dynamics), givenBy(problem, start)];
  const symbolOf = (name: string) => recipientOf(directory.get(name).variable);
  const cells = state.cells.length;
  const known = state.parameters.filter(({ name }) => directory.find(name));
  const differences = known.flatMap(({ name, values }) => {
    const { scale, offset } = directory.get(name);
    for (let cell = 0; cell < cells; cell++) {
      const [then, now] = [
        values[cell] ?? (values[0] as number),
        scale * valuesWith(given(cell))(symbolOf(name)) + offset,
      ];
      if (Math.abs(now - then) > 1e-12 * Math.abs(then)) return `${name} was ${then}, and is now ${now}`;
    }
    return [];
  });
  const parameters = new Set(dynamics.parameters.map(({ symbol }) => symbol));
  const isNew = (name: string): boolean =>
    parameters.has(symbolOf(name)) && !known.some((old) => symbolOf(old.name) === symbolOf(name));
  const [before, now] = [state.changes ?? [], provenanceOf(experiment.inputs).changes];
  const lacking = (some: readonly string[], others: readonly string[]) =>
    some.filter((text) => !others.some((other) => other.replace(/\s/g, "") === text.replace(/\s/g, "")));
  const all = [
    ...differences,
    ...problem.set.filter(isNew).map((name) => `${name} had the model's own value`),
    ...lacking(before, now).map((text) => `it had ${text}`),
    ...lacking(now, before).flatMap((text) => (text.startsWith("--let") ? [] : `it did not have ${text}`)),
  ];
  // The search for a steady state begins wherever it is put.
  if (all.length === 0 || experiment.steady) return;
  const remedy = "If that is meant, the cells may need time to settle: see --steady";
  warn(warning(`${title} was made under other conditions`, { cause: all.join("; "), remedy }));
}

export async function startOf(experiment: Experiment, problem: Problem, files: Files): Promise<Start> {
  const { sweeps, loadState } = experiment;
  const { directory, warn } = problem;
  const table = await populationOf(experiment.cells, files, directory.quantities(), warn);
  if (loadState === undefined) return { population: swept(table, sweeps) };

  const loaded = stateOf(loadState, files);
  const [names, count] = [sweeps.map(([name]) => name), loaded.state.cells.length];
  // A state that this very sweep made goes on cell by cell. Any other is swept as a whole.
  const again =
    names.length > 0 && names.every((name) => loaded.state.varied?.includes(name)) && count % sizeOf(sweeps) === 0;
  const set = [...problem.set, ...problem.defined];
  const cells = table ?? remembered(loaded, problem, [...set, ...names]);
  const load = (population: Population | undefined, more: readonly string[]): Start =>
    loadInto({ set: [...set, ...more], population }, loaded, catalogueOf(problem), warn);
  if (!again) {
    const start = load(cells, names);
    warnOfMismatch(loaded, problem, start, experiment);
    return { ...start, population: swept(start.population, sweeps) };
  }
  const grid = present(
    swept(table ?? (count > sizeOf(sweeps) ? equalCells(count / sizeOf(sweeps)) : undefined), sweeps),
  );
  const joined =
    table || !cells
      ? grid
      : withColumns(grid, cells.names, (cell, n) => cells.values[cell * cells.names.length + n] as number);
  const start = load(joined, []);
  warnOfMismatch(loaded, problem, start, experiment);
  return start;
}
