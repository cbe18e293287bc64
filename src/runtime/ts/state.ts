/** A saved state, as JSON: docs/experiments.md describes it. */
import type { Place, Source } from "../../diagnostics/diagnostic.js";
import { fail } from "../../diagnostics/error.js";
import { checkVersion } from "../../diagnostics/version.js";
import { countOf } from "../../diagnostics/wording.js";

export const STATE_FORMAT = { format: "cellstep-state", version: 1 } as const;

/** The state of each cell at the end of a run. It is plain data, and as JSON it is the file. */
export interface SavedState {
  readonly format: typeof STATE_FORMAT.format;
  readonly version: number;
  /** For people: neither is used in loading. */
  readonly model?: string;
  readonly time?: number;
  readonly variables: readonly { readonly name: string; readonly units: string }[];
  /** The parameters that differed between the cells. */
  readonly varied?: readonly string[];
  /** What the cells were given: one value for all, or one for each. */
  readonly parameters?: readonly { readonly name: string; readonly values: readonly number[] }[];
  /** How the model was changed and paced, as flags. */
  readonly changes?: readonly string[];
  /** A row for each cell, with a value for each variable. */
  readonly cells: readonly (readonly number[])[];
}

/** A state, and where it came from. */
export interface LoadedState {
  readonly state: SavedState;
  /** How a message names it. */
  readonly title: string;
  /** Where a file has a key, or a variable's name. */
  placeOf(word: string): Place | undefined;
}

const REMEDY = "Give a file that --save-state wrote";

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;
const isVariable = (value: unknown): boolean =>
  isRecord(value) && typeof value.name === "string" && typeof value.units === "string";

/** JSON has no such numbers, so they are written as these strings. */
const NOT_FINITE: ReadonlySet<unknown> = new Set(["Infinity", "-Infinity", "NaN"]);

/** A cell's values, as an array that loses none of them as JSON. */
export function savedRow(values: readonly number[]): readonly number[] {
  if (values.every(Number.isFinite)) return values;
  const value = () => values.map((x) => (Number.isFinite(x) ? x : String(x)));
  return Object.defineProperty([...values], "toJSON", { value });
}

/** `source` is the text that the data was read from, if any. */
export function checkState(data: unknown, source?: Source): LoadedState {
  const title = source?.file ?? "the saved state";
  const placeOf = (word: string): Place | undefined =>
    source && { source, offset: Math.max(0, source.text.indexOf(JSON.stringify(word))) };

  const refuse = (key: string, cause: string): never =>
    fail(`${title} is not a valid state`, { place: placeOf(key), cause, remedy: REMEDY });

  if (!isRecord(data) || data.format !== STATE_FORMAT.format)
    return refuse("format", `expected "format": "${STATE_FORMAT.format}"`);
  const { version, variables, varied = [], parameters = [], changes = [], cells } = data;
  if (typeof version !== "number") return refuse("version", 'expected a "version", which is a number');
  checkVersion(STATE_FORMAT.format, version, STATE_FORMAT.version, placeOf("version"));
  if (!Array.isArray(variables) || !variables.every(isVariable))
    return refuse("variables", 'expected "variables", each with a "name" and "units"');
  if (!Array.isArray(varied) || varied.some((name) => typeof name !== "string"))
    return refuse("varied", "expected a list of names");
  if (!Array.isArray(cells) || cells.length === 0) return refuse("cells", 'expected "cells", with a row for each cell');
  const isParameter = (given: unknown): boolean =>
    isRecord(given) &&
    typeof given.name === "string" &&
    Array.isArray(given.values) &&
    [1, cells.length].includes(given.values.length) &&
    given.values.every(Number.isFinite);
  if (!Array.isArray(parameters) || !parameters.every(isParameter))
    return refuse(
      "parameters",
      'expected "parameters", each with a "name" and "values": one for all cells, or one for each',
    );
  if (!Array.isArray(changes) || changes.some((change) => typeof change !== "string"))
    return refuse("changes", "expected a list of texts");
  for (const [cell, row] of cells.entries()) {
    if (!Array.isArray(row) || row.length !== variables.length)
      return refuse("cells", `cell ${cell} must have ${countOf(variables.length, "value")}, one for each variable`);
    const bad = row.findIndex((value) => typeof value !== "number" && !NOT_FINITE.has(value));
    if (bad >= 0) refuse("cells", `${variables[bad].name} in cell ${cell} is not a finite number`);
  }
  const numbers = cells.map((row: unknown[]) => (row.every(Number.isFinite) ? row : row.map(Number)));
  return { state: { ...data, cells: numbers } as unknown as SavedState, title, placeOf };
}

export function readState(source: Source): LoadedState {
  let data: unknown;
  try {
    data = JSON.parse(source.text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const offset = Number(/at position (\d+)/.exec(message)?.[1] ?? (/end of/.test(message) ? source.text.length : 0));
    const cause = offset >= source.text.length ? "it is cut short" : message.replace(/ in JSON.*|, (\.\.\.)?".*/s, "");
    fail(`${source.file} is not JSON`, { place: { source, offset }, cause, remedy: REMEDY });
  }
  return checkState(data, source);
}

/** With a line for each variable and each cell. JSON's numbers read back exactly. */
export function stateText({ parameters, variables, cells, ...rest }: SavedState): string {
  const lines = (list: readonly unknown[]): string => list.map((item) => `\n    ${JSON.stringify(item)}`).join();
  const members = [
    ...Object.entries(rest).map(([key, value]) => `"${key}": ${JSON.stringify(value)}`),
    ...Object.entries({ ...(parameters && { parameters }), variables, cells }).map(
      ([key, list]) => `"${key}": [${lines(list)}\n  ]`,
    ),
  ];
  return `{\n  ${members.join(",\n  ")}\n}\n`;
}
