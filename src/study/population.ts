/** The values that are given to cells: to each its own, or to all alike. */

import type { Warn } from "../diagnostics/diagnostic.js";
import { type Files, readSource } from "../formats/files.js";
import type { Quantity } from "../kernel/protocol.js";
import { equalCells, type Population } from "../runtime/ts/job.js";
import { checkCount, checkFinite, refuse } from "../runtime/ts/option-error.js";
import { CONSTANTS } from "../runtime/ts/plan.js";
import { checkState, type LoadedState, readState, type SavedState } from "../runtime/ts/state.js";
import type { Cells, ModelOptions } from "./options.js";

function fromColumns(table: Readonly<Record<string, ArrayLike<number>>>): Population {
  const columns = Object.entries(table);
  const count = checkCount("the number of cells", columns[0]?.[1].length ?? 0, CONSTANTS.mostCells);
  const values = new Float64Array(count * columns.length);
  for (const [index, [name, column]] of columns.entries()) {
    if (column.length !== count) refuse(`${name} must have a value for each of ${count} cells, not ${column.length}`);
    for (let cell = 0; cell < count; cell++) values[cell * columns.length + index] = checkFinite(name, column[cell]);
  }
  return { count, names: Object.keys(table), values };
}

/** `variables` are all that the header of a table could mean. */
export async function populationOf(
  cells: Cells | undefined,
  files: Files,
  variables: Iterable<Quantity>,
  warn: Warn,
): Promise<Population | undefined> {
  if (cells === undefined) return undefined;
  if (typeof cells === "object") return fromColumns(cells);
  if (typeof cells === "number") {
    return equalCells(checkCount("--cells", cells, CONSTANTS.mostCells));
  }
  const { readCellTable } = await import("../formats/cells/read.js");
  return readCellTable(readSource(files, cells), variables, warn);
}

export function assignmentsOf(set: ModelOptions["set"] = {}): Map<string, number> {
  return new Map(Object.entries(set).map(([name, value]) => [name, checkFinite(name, value)]));
}

export const stateOf = (given: SavedState | string, files: Files): LoadedState =>
  typeof given === "string" ? readState(readSource(files, given)) : checkState(given);
