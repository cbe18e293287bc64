/** Decides what each column of a table of cells holds. */
import { fail } from "../../diagnostics/error.js";
import { listOf, suggestion } from "../../diagnostics/wording.js";
import type { Field } from "./fields.js";
import type { Column } from "./table.js";
import { isUnits } from "./units.js";
import { bareName, type Variables } from "./variables.js";

export interface CellColumn extends Column {
  /**
   * What it is, unless it is a variable's. Labels may be anything, and the numbers of an index must be whole. An
   * unknown name may be a misspelt variable's, so nothing below it may begin like a number.
   */
  readonly kind?: "labels" | "index" | "unknown";
}

/** pandas calls an index that it has read back "Unnamed: 0". */
const LABELS = /^(id|cell[ _]?id|cell|index|name|(.*[ _])?label|unnamed: 0.*)$/is;
const AS_LABELS = "If the column holds labels, end its name with _label.";

export const remedyFor = (name: string, { units }: Variables): string =>
  `${suggestion(name, units.keys()) ?? "Use a variable's full name."} ${AS_LABELS}`;

function columnNamed(place: Field, variables: Variables): CellColumn {
  const name = place.text;
  const spellings = variables.spellingsOf(name);
  const [text, ...others] = spellings;
  if (text === undefined) return { ...place, numeric: false, kind: LABELS.test(name) ? "labels" : "unknown" };
  // The numbers under "ID" must not become values of a current Id, nor those under a misspelt name and M values of m.
  const doubtful = LABELS.test(name) || (isUnits(name) && /[\r\n]/.test(place.source.text.slice(0, place.offset)));
  if (others.length > 0 || !variables.units.has(text) || (text !== name && doubtful)) {
    const meant = (full: string): boolean => spellings.includes(full) || spellings.includes(bareName(full));
    fail(`the name ${name} is ambiguous`, {
      place,
      cause: `it could be ${listOf([...variables.units.keys()].filter(meant))}`,
      remedy: `Give the full name, in the model's letter case. ${AS_LABELS}`,
    });
  }
  return { ...place, text, numeric: true };
}

export function columnsOf(header: readonly Field[], variables: Variables): CellColumn[] {
  // These are the names that pandas gives an index.
  const text = header.some((field) => field.text === "index") ? "level_0" : "index";
  return header.map((field, at) =>
    at === 0 && !field.text ? { ...field, text, numeric: false, kind: "index" } : columnNamed(field, variables),
  );
}
