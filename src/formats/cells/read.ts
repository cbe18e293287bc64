/**
 * A table of cells: a row for each cell, and a column for each parameter or initial value that varies, or for labels.
 * The C and Java hosts follow the same rules, and test/engines/table-cases.js holds all three to them.
 */
import { type Source, type Warn, warning } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import { columnsOf, remedyFor } from "./columns.js";
import { isNumber } from "./decimals.js";
import { type Column, type Numbers, refuseNameless, Table } from "./table.js";
import { isUnits, sizeOfUnits } from "./units.js";
import { type Variable, Variables } from "./variables.js";

export interface CellTable extends Numbers {
  /** Each has a text for each cell. */
  readonly labels: readonly { readonly name: string; readonly texts: readonly string[] }[];
}

const LIKE_A_NUMBER = /^[+-]?[.,]?\d/;
const ADD_NAMES = "Start with a row that names a parameter or a state for each column.";

/** Checks a row of units, and passes it. Some must be known as units, or a cell with bad values would be dropped. */
function passUnits(table: Table, columns: readonly Column[], variables: Variables, warn: Warn): void {
  const entries = columns.flatMap(({ text: name, numeric }, at) => {
    const place = table.field(at);
    return numeric && place.text ? [{ name, place, given: place.text, units: present(variables.units.get(name)) }] : [];
  });
  const telling = entries.filter(({ given }) => given !== "1" && given !== "-");
  if (telling.some(({ given }) => isNumber(given))) return;
  if (!telling.some(({ given, units }) => given === units || isUnits(given))) return;
  for (const { name, place, given, units } of entries) {
    const difference = Math.abs(sizeOfUnits(given) / sizeOfUnits(units) - 1);
    if (given === units || difference < 1e-9) continue;
    const remedy = `Nothing is converted. The model has it in ${units || "no units"}.`;
    if (!Number.isNaN(difference)) fail(`${name} is in ${units} in the model, not in ${given}`, { place, remedy });
    // It may be a second header, which is then refused as a row of values.
    if (variables.knows(given)) return;
    warn(warning(`cannot tell whether ${name} is in ${given}`, { place, remedy }));
  }
  table.advance();
}

export function readCellTable(source: Source, known: Iterable<Variable>, warn: Warn): CellTable {
  const variables = new Variables(known);
  const table = new Table(source, ADD_NAMES, variables);
  const columns = columnsOf(table.header, variables);
  passUnits(table, columns, variables, warn);
  const labels = columns.map(({ text }) => ({ name: text, texts: [] as string[] }));
  const { rowStarts: _, ...numbers } = table.read(
    columns,
    "Add a row for each cell, below the header.",
    (field, at) => {
      const place = present(columns[at]);
      if (place.kind === "unknown" && LIKE_A_NUMBER.test(field.text)) {
        fail(`the model has no variable ${place.text}`, { place, remedy: remedyFor(place.text, variables) });
      }
      if (place.kind === "index" && isNumber(field.text) && /\D/.test(field.text)) refuseNameless(field);
      labels[at]?.texts.push(field.text);
    },
  );
  if (numbers.names.length === 0) fail(`${source.file} names no variable`, { place: columns[0], remedy: ADD_NAMES });
  for (const place of columns.filter(({ kind, text }) => kind === "unknown" && text)) {
    const remedy = remedyFor(place.text, variables);
    warn(warning(`${place.text} is no variable, so its column sets nothing`, { place, remedy }));
  }
  return { ...numbers, labels: labels.filter(({ texts }) => texts.some(Boolean)) };
}
