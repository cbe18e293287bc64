/** Rows as CSV. */
import { NUMBER_BYTES, writeNumber } from "./numbers.js";

const [COMMA, NEWLINE] = [44, 10];

/** A spreadsheet would run a field that begins like a formula, unless an apostrophe goes first. */
export function csvField(given: string): string {
  const text = /^\s*[=+\-@]|^[\t\r]/.test(given) ? `'${given}` : given;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvHeader(names: readonly string[], numbered: boolean): string {
  return `${[...(numbered ? ["cell"] : []), "time", ...names].map(csvField).join(",")}\n`;
}

/** The most bytes in a line of `width` numbers and its cell. */
export const lineBytes = (width: number): number => (width + 1) * (NUMBER_BYTES + 1);

const LABEL = new Float64Array(1);

/** Writes the `width` numbers that begin at `values[start]` and lie `stride` apart, after the cell unless that is -1. */
export function writeLine(
  text: DataView,
  from: number,
  cell: number,
  values: Float64Array,
  start: number,
  width: number,
  stride: number,
): number {
  let at = from;
  if (cell >= 0) {
    LABEL[0] = cell;
    at = writeNumber(text, at, LABEL, 0);
    text.setUint8(at++, COMMA);
  }
  for (let i = 0; i < width; i++) {
    at = writeNumber(text, at, values, start + i * stride);
    text.setUint8(at++, COMMA);
  }
  text.setUint8(at - 1, NEWLINE);
  return at;
}
