/** Numbers, units and tables as the lab shows them. */
import { unitsText } from "./units.js";

export const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** With an exponent where that is shorter to read. What is not known is empty. */
export function brief(value: number | null | undefined, digits = 3): string {
  if (value === null || value === undefined) return "";
  // The largest doubles would round to Infinity.
  const short = Math.abs(value) < 1e308 ? rounded(value, digits) : value;
  const size = Math.abs(short);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? short.toExponential().replace("e+", "e") : String(short);
}

export const hasUnits = (units: string | undefined): boolean => unitsText(units) !== "";

export const withUnits = (name: string, units: string | undefined): string =>
  hasUnits(units) ? `${name} (${unitsText(units)})` : name;

export type Row = readonly string[];

interface Layout {
  readonly indent?: string;
  /** Whether a column is set to the right. */
  readonly right?: (column: number) => boolean;
}

/** A line for each row. */
export function columns(rows: readonly Row[], { indent = "", right }: Layout = {}): string[] {
  const widths: number[] = [];
  for (const row of rows) for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  const pad = (cell: string, i: number) => (right?.(i) ? cell.padStart(widths[i] ?? 0) : cell.padEnd(widths[i] ?? 0));
  return rows.map((row) => (indent + row.map(pad).join("  ")).trimEnd());
}

/** Names and descriptions come from files, and must not steer a terminal. */
export const page = (lines: readonly string[]): string =>
  `${lines.map((line) => line.replace(/\p{Cc}/gu, "\ufffd")).join("\n")}\n`;
