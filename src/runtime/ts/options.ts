/** The flags that `cellstep run` shares with every generated program, and how their text is read. */
import { type Diagnostic, warning } from "../../diagnostics/diagnostic.js";
import { refuse } from "./option-error.js";
import { CONSTANTS, type TimeOptions } from "./plan.js";

export interface Flag {
  readonly name: string;
  readonly short?: string;
  readonly argument: string;
  readonly help: string;
  readonly repeats?: boolean;
}

export const FLAGS = {
  end: { name: "end", argument: "T", help: "integrate to T, in the model's units of time (required)" },
  start: { name: "start", argument: "T", help: "the time of the initial values (default: 0)" },
  sample: { name: "sample", argument: "S", help: `time between rows (default: about T/${CONSTANTS.defaultRows})` },
  from: { name: "from", argument: "T0", help: "leave out the rows before T0" },
  dt: { name: "dt", argument: "H", help: "take fixed steps of H, without error control" },
  rtol: {
    name: "rtol",
    argument: "R",
    help: `relative tolerance (default: ${CONSTANTS.controlRtol.toExponential()}; with --dt, ${CONSTANTS.newtonRtol} for Newton)`,
  },
  atol: { name: "atol", argument: "A", help: "absolute tolerance (default: scaled to each state)" },
  maxStep: { name: "max-step", argument: "H", help: "longest step under error control" },
  record: { name: "record", argument: "A,B,...", help: "columns after time (default: the states)", repeats: true },
  set: { name: "set", argument: "NAME=VALUE", help: "a parameter or an initial value; repeatable", repeats: true },
  cells: { name: "cells", argument: "N|TABLE.csv", help: "a population: a count, or a table with a row for each cell" },
  threads: { name: "threads", argument: "N", help: "threads over cells (default: all cores, where that pays)" },
  loadState: { name: "load-state", argument: "FILE.json", help: "start from a saved state" },
  saveState: { name: "save-state", argument: "FILE.json", help: "save the state at the end" },
  biomarkers: {
    name: "biomarkers",
    argument: "FILE.csv",
    help: "measure each beat of each cell; with -, print that in place of the rows",
  },
  threshold: {
    name: "threshold",
    argument: "V",
    help: "a beat begins where the voltage rises through V (default: -30 mV)",
  },
  output: { name: "output", short: "o", argument: "FILE", help: "write the CSV to FILE, not to standard output" },
  stats: { name: "stats", argument: "FILE.json", help: "write counts and timings to FILE.json" },
} as const satisfies Record<string, Flag>;

export const DEVICE_FLAG: Flag = {
  name: "device",
  argument: "N|NAME",
  help: "the GPU or other device to run on: its number, or a part of its name",
};

/** The flags as typed. */
export type FlagTexts = {
  readonly [Key in keyof typeof FLAGS]?: (typeof FLAGS)[Key] extends { repeats: true } ? readonly string[] : string;
};

export interface FlagValues extends Omit<TimeOptions, "end"> {
  readonly end: number | undefined;
  readonly record: readonly string[] | undefined;
  readonly set: Readonly<Record<string, number>>;
  readonly cells: number | string | undefined;
  readonly threads: number | undefined;
  readonly loadState: string | undefined;
  readonly threshold: number | undefined;
}

export function spelling({ name, short, argument }: Flag): string {
  return `${short ? `-${short}, ` : ""}--${name} <${argument}>`;
}

/** A generated program's `--help`. */
export function usageOf(command: string, extra: readonly Flag[] = []): string {
  const lines = [...Object.values(FLAGS), ...extra].map((flag) => `  ${spelling(flag).padEnd(24)} ${flag.help}\n`);
  return `Usage: ${command} --end T [options]\n\n${lines.join("")}\nExample:\n  ${command} --end 100 --dt 0.01 -o out.csv\n`;
}

const DECIMAL = /^\s*[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?\s*$/i;

function parseNumber(what: string, text: string): number {
  if (DECIMAL.test(text) && Number.isFinite(Number(text))) return Number(text);
  return refuse(`${what} must be a number, not "${text}"`, "Write it like 0.01 or 1e-2, without units.");
}

export function optionalNumber(flag: string, text: string | undefined): number | undefined {
  return text === undefined ? undefined : parseNumber(flag, text);
}

const assignedName = (text: string): string => text.slice(0, Math.max(text.lastIndexOf("="), 0)).trim();

/** A flag's long name, and the value that it was given. */
export type Mention = readonly [name: string, value: string];

/**
 * A later value replaces an earlier one, so that a script's own flags can be overridden. That may be a slip, so it gets a
 * warning. `lists` names the flags whose values add up.
 */
export function overridesIn(mentions: readonly Mention[], lists: readonly string[]): Diagnostic[] {
  const latest = new Map<string, string>();
  return mentions.flatMap(([name, value]) => {
    if (name !== FLAGS.set.name && lists.includes(name)) return [];
    const key = name === FLAGS.set.name ? `${name} ${assignedName(value)}` : name;
    const earlier = latest.get(key) ?? value;
    latest.set(key, value);
    return earlier === value ? [] : warning(`--${name} ${earlier} is ignored, because --${name} ${value} follows it`);
  });
}

/** The later of two values for one name holds. */
export function parseAssignments(texts: readonly string[] = []): Record<string, number> {
  const entries = texts.map((text) => {
    const name = assignedName(text);
    if (name === "") refuse(`--set needs NAME=VALUE, not "${text}"`);
    return [name, parseNumber(`the value of ${name}`, text.slice(text.lastIndexOf("=") + 1))] as const;
  });
  return Object.fromEntries(entries);
}

/** The entries of each time that a flag is given, split at the commas outside brackets. */
export function parseNames(flag: string, texts: readonly string[] | undefined): string[] | undefined {
  return texts?.flatMap((text) => {
    const names = text.split(/,(?![^[]*\])/).map((name) => name.trim());
    return names.includes("") ? refuse(`${flag} has an empty name in "${text}"`) : names;
  });
}

/** A count, or the path of a table. */
export const parseCells = (text: string | undefined): number | string | undefined =>
  text !== undefined && DECIMAL.test(text) ? Number(text) : text;

export function parseFlags(texts: FlagTexts): FlagValues {
  const number = (key: keyof TimeOptions | "threads" | "threshold") =>
    optionalNumber(`--${FLAGS[key].name}`, texts[key]);
  return {
    end: number("end"),
    start: number("start"),
    sample: number("sample"),
    from: number("from"),
    dt: number("dt"),
    rtol: number("rtol"),
    atol: number("atol"),
    maxStep: number("maxStep"),
    threads: number("threads"),
    record: parseNames("--record", texts.record),
    set: parseAssignments(texts.set),
    cells: parseCells(texts.cells),
    loadState: texts.loadState,
    threshold: number("threshold"),
  };
}

export const requireEnd = (end: number | undefined): number =>
  end ?? refuse("--end is required", "Say how long to simulate, in the model's units of time.");
