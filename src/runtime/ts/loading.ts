/** Starts cells from a saved state. `loading.c` and `Loading.java` do the same. */

import { type Place, type Warn, warning } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import { countOf, listOf } from "../../diagnostics/wording.js";
import type { Manifest, Saved, Settable } from "../../kernel/protocol.js";
import { equalCells, finder, type Order, type Population, withColumns } from "./job.js";
import type { LoadedState } from "./state.js";

/** What loading must know of a model. */
export interface Catalogue {
  readonly saved: readonly Saved[];
  readonly replaced: readonly string[];
  find(name: string): (Pick<Settable, "variable" | "units"> & { readonly settable: boolean }) | undefined;
  /** Throws the error for a name that `find` does not know. */
  refuse(name: string, place: Place | undefined): unknown;
}

export function catalogueIn({ saved = [], replaced = [], settable, recordable }: Manifest): Catalogue {
  const meanings = new Map([
    ...recordable.map(({ name, units }) => [name, { variable: name, units, settable: false }] as const),
    ...settable.map(({ name, units, variable }) => [name, { variable, units, settable: true }] as const),
  ] as [string, ReturnType<Catalogue["find"]>][]);
  return { saved, replaced, find: (name) => meanings.get(name), refuse: finder(settable, "set") };
}

const SAVE_AGAIN = "Save the state again from this model";

/** The variable that each of the state's stands for, where it can be set. */
function variablesOf({ state, title, placeOf }: LoadedState, catalogue: Catalogue): (string | undefined)[] {
  const discrete = new Set(catalogue.saved.flatMap(({ name, role }) => (role === "discrete" ? name : [])));
  const seen = new Set<string>();
  // Finding a place takes a search of the text, so only a fault does that.
  return state.variables.map(({ name, units }, index) => {
    const meaning = catalogue.find(name);
    if (!meaning) catalogue.refuse(name, placeOf(name));
    const { variable, settable, units: expected } = present(meaning);
    if (seen.has(variable)) fail(`${title} has ${variable} twice`, { place: placeOf(name), remedy: "Remove one" });
    seen.add(variable);
    if (units !== expected) {
      const cause = `the model has it in ${expected}`;
      fail(`${name} was saved in ${units}`, { place: placeOf(name), cause, remedy: SAVE_AGAIN });
    }
    if (!settable && !catalogue.replaced.includes(variable))
      fail(`${name} cannot be loaded`, { place: placeOf(name), cause: "an equation computes it", remedy: SAVE_AGAIN });
    const bad = discrete.has(variable) ? -1 : state.cells.findIndex((row) => !Number.isFinite(row[index]));
    if (bad >= 0) {
      const cause = "only what events alone change may be infinite";
      fail(`${name} in cell ${bad} is not a finite number`, { place: placeOf("cells"), cause });
    }
    return settable ? variable : undefined;
  });
}

/** What the cells start from beside the saved state, which these win over. */
export interface Given {
  readonly set: readonly string[];
  readonly population: Population | undefined;
}

/** The indices of the state's variables that are to be taken. */
function match(loaded: LoadedState, catalogue: Catalogue, { set, population }: Given, warn: Warn): number[] {
  const { state, title } = loaded;
  const variables = variablesOf(loaded, catalogue);
  const variableOf = (name: string) => catalogue.find(name)?.variable;
  const [saved, columns] = [new Set(variables), new Set(population?.names.map(variableOf))];
  const given = new Set([...set.map(variableOf), ...columns]);

  const states = catalogue.saved.flatMap(({ name, role }) => (role === "other" ? [] : name));
  const missing = states.filter((name) => !saved.has(name) && !given.has(name));
  if (missing.length > 0)
    warn(warning(`${title} has no value for ${listOf(missing)}`, { cause: "the model's own initial value is used" }));
  const overruled = state.cells.length > 1 ? states.filter((name) => saved.has(name) && columns.has(name)) : [];
  if (overruled.length > 0) {
    const remedy = "Leave it out of the table to go on from the saved state";
    warn(warning(`--cells replaces the saved values of ${listOf(overruled)}`, { remedy }));
  }
  const forgotten = state.varied?.filter((name) => !given.has(variableOf(name) ?? name));
  if (forgotten?.length) {
    warn(
      warning(`${listOf(forgotten)} came from a table when ${title} was saved, and now does not`, {
        cause: `its ${countOf(state.cells.length, "cell")} get the model's own value`,
        remedy: "Give the same --cells again",
      }),
    );
  }
  return variables.flatMap((variable, index) => (variable === undefined || given.has(variable) ? [] : index));
}

/** One saved cell starts every cell. Of several, each starts its own. */
export function loadInto(
  given: Given,
  loaded: LoadedState,
  catalogue: Catalogue,
  warn: Warn,
): Pick<Order, "population" | "set"> {
  const { population } = given;
  const { cells, variables } = loaded.state;
  const count = population?.count ?? cells.length;
  if (cells.length > 1 && count !== cells.length) {
    fail(`${loaded.title} has ${countOf(cells.length, "cell")}, but the run has ${count}`, {
      remedy: "Give the same --cells as when it was saved, or load the state of one cell",
    });
  }
  const taken = match(loaded, catalogue, given, warn);
  const nameOf = (index: number): string => present(variables[index]).name;
  if (cells.length === 1)
    return { population, set: new Map(taken.map((index) => [nameOf(index), cells[0]?.[index] as number])) };

  const base = population ?? equalCells(count);
  return {
    population: withColumns(
      { ...base, loaded: taken.map(nameOf) },
      taken.map(nameOf),
      (cell, n) => cells[cell]?.[taken[n] as number] as number,
    ),
  };
}
