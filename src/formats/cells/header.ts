/** Finds a table's header, below any title, and its delimiter. */
import { isNumber } from "./decimals.js";
import type { Field, Row, Sheet } from "./fields.js";
import { isUnits } from "./units.js";
import { bareName, folded, type Variables } from "./variables.js";

export interface Header extends Row {
  readonly start: number;
  /** undefined in a table of one column. */
  readonly delimiter: string | undefined;
}

/** In order of preference, because a tab may also be padding. */
const DELIMITERS = [";", ",", "|", "\t"];

function headerAt(sheet: Sheet, start: number, line: string): Header {
  const delimiter = DELIMITERS.find((each) => line.includes(each));
  const { fields, end } = sheet.rowAt(start, delimiter ?? ";");
  // NumPy writes its header as a comment.
  const names = fields.map((field, at) => (at > 0 ? field : { ...field, text: field.text.replace(/^#[ \t]+/, "") }));
  return { start, delimiter, fields: names, end };
}

/** Whether `lower` holds only variables, and is neither the units of `upper` nor a second header for its columns. */
function overrules(lower: Header, upper: Header, variables: Variables): boolean {
  const aligned = lower.delimiter === upper.delimiter;
  const stands = ({ text }: Field, column: number): boolean => {
    const above = upper.fields[column]?.text ?? "";
    if (!variables.knows(above)) return text !== "";
    return text !== "" && !isUnits(text) && (!aligned || folded(bareName(above)) === folded(bareName(text)));
  };
  return lower.fields.every(({ text }) => !text || variables.knows(text)) && lower.fields.some(stands);
}

/**
 * The header is the first line that names a variable and has no number. If none does, it is the last line without
 * numbers above the first line of nothing but numbers. A line of several names is never taken for the title of a line
 * that is no longer, so that a bad row or a second header is reported.
 */
export function findHeader(sheet: Sheet, variables: Variables): Header | undefined {
  let header: Header | undefined;
  let namesVariable = false;
  let namesAbove = 0;
  // A title may name a variable too. It gives way to a line of variables that stands right above a line of numbers.
  let rival: Header | undefined;
  for (const { 0: line, index } of sheet.text.matchAll(/[^\n]+/g)) {
    const words = line.split(/[ \t,;|"]+/).filter(Boolean);
    const numbers = words.filter(isNumber).length;
    if (words.length === 0) continue;
    if (header && numbers === words.length) return rival ?? header;
    rival = undefined;
    if ((namesVariable && numbers > 0) || (namesAbove > 1 && words.length <= namesAbove)) continue;
    const candidate = headerAt(sheet, index, line);
    const names = candidate.fields.map(({ text }) => text).filter(Boolean);
    if (numbers === 0) namesAbove = names.length === words.length ? names.length : 0;
    if (header && namesVariable) {
      if (overrules(candidate, header, variables)) rival = candidate;
    } else {
      namesVariable = !names.some(isNumber) && names.some((name) => variables.knows(name));
      if (namesVariable || numbers === 0) header = candidate;
    }
  }
  return header;
}
