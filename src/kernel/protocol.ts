/**
 * How a host drives a kernel, on every target.
 *
 * The host makes a zeroed workspace, and writes the settings and columns in every lane. To begin a cell, it writes a
 * lane's inputs and sets its status to `fresh`. Then it calls `advance` until no lane is fresh or running. `advance`
 * returns as soon as a lane has ended, a channel is full, or the budget is spent. After each call the host takes the
 * records of each channel and sets their count to 0. A lane that has ended is set to `idle`, or given another cell.
 *
 * A resumable kernel goes on with a `finished` cell when `until` is later than before. `Access` says how to look at
 * that cell and change it. Between calls, a cell is its `memory` and nothing else, so it may go on in any lane.
 */

export const STATUS = {
  idle: 0,
  fresh: 1,
  running: 2,
  finished: 3,
  /** The failures. Each leaves `time` at the last time reached, and `culprit` at the variable to blame. */
  nonFinite: 4,
  /** The scheme's implicit equations could not be solved. */
  newtonFailed: 5,
  /** One of the model's algebraic loops could not be solved. */
  loopFailed: 6,
  /** No step was small enough for the tolerance. */
  stepTooSmall: 7,
  /** An initial value is not finite. */
  badStart: 8,
  /** Resets keep setting one another off. */
  endlessResets: 9,
  /** None of the conditions of a piecewise holds, and it has no `otherwise`. */
  noBranch: 10,
  /** The cell has all but stopped, because of its tolerance or of its events. */
  stalledByError: 11,
  stalledByEvents: 12,
  /** The values of the report `slow`. The channel `endings` has the first two as failures. */
  slowByError: 13,
  slowByEvents: 14,
  slowByRequest: 15,
  /** A sensitivity is not finite, or does not exist, or is that of a solution which slides. The culprit is its name. */
  tangentUnbounded: 16,
  edgesPart: 17,
  edgeUnclear: 18,
  tangentSlides: 19,
} as const;

export const SETTINGS = [
  "start",
  /** Where the cells stop. */
  "until",
  /** How far they will be taken in all, as far as that is known. It sets the scale of the time. */
  "end",
  /** Row n is n × sampleNumerator / sampleDenominator after the start, so that steps of 1/10 give 0.3 exactly. */
  "sampleNumerator",
  "sampleDenominator",
  /** The first and last n. The last row is at `until` exactly, also when that is off the grid. */
  "firstRow",
  "lastRow",
  /** 0 for error control. */
  "dt",
  /** Under fixed steps, Newton's tolerance. */
  "rtol",
  /** 0 to scale the tolerance to each state's own size. */
  "atol",
  /** Infinity for none. */
  "maxStep",
  /** Where a beat begins, or NaN to measure none. */
  "threshold",
  /** Observers of single steps leave out those before this time. */
  "shownFrom",
  /** The last three are the host's, and have no effect on the results. */
  "columnCount",
  /** How many rows a lane may hold. */
  "rowRoom",
  /** The most steps that one call of `advance` attempts, or 0 for any number. */
  "budget",
] as const;

/** Counted for each cell, from its start. */
export const COUNTERS = ["steps", "rejections", "evaluations", "jacobians", "newtonIterations", "events"] as const;

export const REPORTS = [
  "status",
  "time",
  /** An index into `Manifest.culprits`. */
  "culprit",
  /** Whether the cell has slid along a switch that could not be followed within the tolerance, and from when. */
  "slid",
  "slidAt",
  /** Why a cell would take over 10⁹ steps, or 0, and the variable to blame. A host says so at once, and goes on. */
  "slow",
  "slowCulprit",
] as const;

/** How many records each channel holds. */
export const RECORD_COUNTS = [
  "records",
  "records1",
  "records2",
  "records3",
  "records4",
  "records5",
  "records6",
] as const;

/** Every workspace begins with these. */
export const FIELDS = [...SETTINGS, ...RECORD_COUNTS, ...COUNTERS, ...REPORTS] as const;

export type Setting = (typeof SETTINGS)[number];
export type CounterName = (typeof COUNTERS)[number];
export type Field = (typeof FIELDS)[number];

/** Each field's offset. */
export const FIELD = Object.fromEntries(FIELDS.map((name, i) => [name, i])) as Readonly<Record<Field, number>>;

/** The numbers in a record of the channel `beats`. Beats are counted from 1 in each cell. */
export const BEAT = ["beat", "time", "rest", "peak", "upstroke", "apd50", "apd90", "cycleLength"] as const;

export const BEAT_HEADINGS = BEAT.map((name) => name.replace("cycleLength", "cycle_length"));

/** Those of the channel `steps`, at the end of an accepted step. The entries of the Jacobian follow them. */
export const STEP = ["time", "size", "shown"] as const;

/** A record of `curves` has an accepted step's start and end, and then the terms at each of these fractions of it. */
export function curveNodes(degree: number): number[] {
  // Chebyshev's points, rounded so that they do not depend on the last bit of a cosine.
  return Array.from({ length: degree + 1 }, (_, j) => Math.fround((1 - Math.cos((j * Math.PI) / degree)) / 2));
}

/** No bundled interpolant has a higher degree, so a state is reproduced exactly. Without an interpolant it is 1. */
export const CURVE_DEGREE = 5;

/** Those of `extremes`, for the column whose rows miss most: what the steps saw and when, and how near the rows came. */
export const MISS = ["column", "value", "time", "nearest"] as const;

/** Those of `endings`. */
export const ENDED = ["status", "time", "culprit"] as const;

export interface Quantity {
  readonly name: string;
  readonly units: string;
}

export const sensitivityName = (variable: string, by: string): string => `d(${variable})/d(${by})`;

/** A name that can be set: write (value - offset) / scale to its input. An input of NaN keeps the model's own value. */
export interface Settable extends Quantity {
  /** The full name of what the value goes to, which for a concentration is the amount. */
  readonly variable: string;
  readonly input: number;
  readonly scale: number;
  readonly offset: number;
}

/** A name that can be recorded: write its `column` to the columns. */
export interface Recordable extends Quantity {
  readonly column: number;
}

/** What the channel `beats` is measured in. Only volts count as its units. */
export interface Voltage extends Quantity {
  /** The usual threshold, or else why that does not suit. */
  readonly threshold?: number;
  readonly doubt?: string;
}

/** What only events change is `discrete`. The `other` ones are roots of loops, and parameters that follow from states. */
export interface Saved extends Quantity {
  readonly role: "state" | "discrete" | "other";
}

export interface Span {
  readonly offset: number;
  readonly length: number;
}

/** One kind of result, as records that lie one after another. The count of channel n is the field `records` + n. */
export interface Channel extends Span {
  readonly name: string;
  /** The numbers in a record. A row is the time and `columnCount` values, so for the channel `rows` this is 0. */
  readonly width: number;
  /** Where a record ends with the entries of a sparse matrix: their places, as indices into `Manifest.culprits`. */
  readonly pattern?: { readonly rows: readonly number[]; readonly columns: readonly number[] } | undefined;
}

/** Where a value is. One that is not `direct` passes through a call of `advance`. */
export interface Slot {
  readonly offset: number;
  readonly direct: boolean;
}

/**
 * The values of a finished cell. Called again with the same `until`, `advance` only brings the slots up to date. After a
 * write, the host sets `changed`. The inputs count until the cell has left its start, and their slots from then on.
 */
export interface Access {
  readonly changed: number;
  readonly columns: readonly Slot[];
  /** To write an input, first write NaN to the one that `overrules` it. */
  readonly inputs: readonly (Slot & { readonly overrules: number })[];
}

/** Where things are in the workspace of one lane: see `Region`. */
export interface Places {
  readonly inputs: Span;
  /** Which quantity each column after the time shows. */
  readonly columns: Span;
  /** If there are rows, they are the first. */
  readonly channels: readonly Channel[];
}

/** What a kernel offers its host. It is plain data, fit for JSON. */
export interface Manifest extends Places {
  readonly model: string;
  readonly scheme: string;
  readonly time: Quantity;
  /** Whether the kernel can do without a fixed step. */
  readonly errorControl: boolean;
  /** By full name, and by bare name where that is unique. */
  readonly settable: readonly Settable[];
  readonly recordable: readonly Recordable[];
  /** Names in `recordable`: the columns when none are asked for. */
  readonly defaultColumns: readonly string[];
  /** For each of these in turn, the columns are followed by their sensitivities to it. */
  readonly sensitivity?: readonly string[] | undefined;
  /** The states that are integrated come first. */
  readonly culprits: readonly string[];
  /** The numbers in a record of the channel `state`. */
  readonly saved?: readonly Saved[] | undefined;
  /** What a state may hold although it cannot be set, because a definition has taken it over. */
  readonly replaced?: readonly string[] | undefined;
  readonly voltage?: Voltage | undefined;
  /** Only of a resumable kernel. */
  readonly access?: Access | undefined;
}
