/** What `run` gives its caller. */

import type { Quantity } from "../kernel/protocol.js";
import type { Beat } from "../runtime/ts/beats.js";
import type { SavedState } from "../runtime/ts/state.js";

export interface Row {
  /** Counted from 0. */
  readonly cell: number;
  readonly time: number;
  /** In the order of `Simulation.columns`. */
  readonly values: Float64Array;
}

/** One cell's rows, by column. */
export interface Trace {
  readonly time: Float64Array;
  readonly values: Readonly<Record<string, Float64Array>>;
}

/** The measures of one cell in one window. */
export interface MeasuredWindow extends Pick<Beat, "cell" | "labels" | "swept"> {
  readonly from: number;
  readonly to: number;
  readonly measures: Readonly<Record<string, number>>;
}

/** How one cell went. */
export interface CellSummary extends Pick<Beat, "cell" | "labels"> {
  /** What differs between the cells. */
  readonly parameters: Readonly<Record<string, number>>;
  readonly status: "ok" | "no capture" | "no repolarisation" | "alternans" | "no steady state" | "failed";
  /** Why, in words. */
  readonly detail: string;
  /** With `keep`: whether the cell meets it. */
  readonly kept?: boolean;
}

/** The least stimulus that captures a cell. */
export interface Threshold extends Pick<Beat, "cell" | "labels" | "swept"> {
  /** In the stimulus's units, and as a multiple of the model's own. NaN if none captures. */
  readonly amplitude: number;
  readonly multiple: number;
}

/** Counts are summed over the cells. */
export interface Stats {
  readonly engine: string;
  readonly lanes: number;
  readonly threads: number;
  /** Only of a run on MPI ranks, whose `threads` are those of one rank. */
  readonly ranks?: number;
  readonly steps: number;
  readonly rejections: number;
  readonly evaluations: number;
  readonly jacobians: number;
  readonly newtonIterations: number;
  readonly events: number;
  readonly seconds: Readonly<Record<"read" | "compile" | "build" | "simulate" | "output", number>>;
}

/** A simulator that is ready. It runs each time its rows are read, and a failure is thrown after the last good row. */
export interface Simulation extends AsyncIterable<Row> {
  /** The names of the model and of the scheme. */
  readonly model: string;
  readonly scheme: string;
  readonly time: Quantity;
  readonly columns: readonly Quantity[];
  /** Of the last run that reached its end or a failure. */
  readonly stats: Stats | undefined;
  /** With `biomarkers`: the beats so far of the latest run, by cell and then by time. */
  readonly beats: readonly Beat[];
  /** With `window`, or `measure` where there are no beats: the windows so far of the latest run. */
  readonly windows: readonly MeasuredWindow[];
  /** With `summary`: the cells so far of the latest run. */
  readonly summary: readonly CellSummary[];
  /** With `saveState`, once the latest run has reached its end. */
  readonly finalState: SavedState | undefined;
  /** Every row, as one trace for each cell. */
  collect(): Promise<Trace[]>;
  /** The CSV that the command line prints, in UTF-8. */
  csv(onRow?: (row: Row) => void): AsyncIterable<Uint8Array>;
  /** The same simulator with other values for some of the names in `set`. Nothing is compiled again. */
  with(changes: { readonly set: Readonly<Record<string, number>> }): Simulation;
}

/** Cells that wait at a time. Calls take effect in the order in which they are made, and one that fails changes nothing. */
export interface LiveCells {
  readonly count: number;
  /** The time reached. */
  readonly time: number;
  /** Integrates to a time, which under fixed steps must be a whole number of them from the start. */
  advance(time: number): Promise<void>;
  /** Any variable's value now, in each cell. */
  get(name: string): Promise<Float64Array>;
  /** Gives a parameter or a state a value from now on: one for all cells, or one for each. */
  set(name: string, value: number | ArrayLike<number>): Promise<void>;
  /** What `loadState` takes. */
  state(): Promise<SavedState>;
}
