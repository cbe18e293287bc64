/** What a comparison finds: plain data, which is also its JSON. See docs/lab.md. */
import type { CounterName, Quantity } from "../../kernel/protocol.js";
import type { CompareInput, CompareOptions, Measure } from "./options.js";

export const COMPARISON_FORMAT = { format: "cellstep-comparison", version: 1 } as const;

/** `rrms` is in per cent. `apd90` is null where it does not apply, or where the beats differ in number. */
export type Errors = Readonly<Record<Exclude<Measure, "apd90">, number> & { apd90: number | null }>;

export type Counts = Readonly<Record<CounterName, number>>;

/** Seconds for one simulation, over `repeats` timings. */
export interface Timing {
  readonly median: number;
  /** The median distance from the median, which one interrupted timing does not move. */
  readonly spread: number;
  readonly min: number;
  readonly max: number;
  readonly repeats: number;
}

/** One scheme at one step or tolerance. */
export type Trial = Finished | Unfinished;

export interface Finished {
  readonly setting: number;
  readonly status: "ok";
  readonly note?: string;
  readonly errors: Errors;
  /** Observed since the previous setting of the sweep. */
  readonly order?: number;
  readonly counts: Counts;
  readonly seconds: Timing;
}

interface Unfinished extends Readonly<Partial<Record<"errors" | "order" | "counts" | "seconds", undefined>>> {
  readonly setting: number;
  readonly status: "failed" | "timeout";
  readonly note: string;
}

export interface Sweep {
  /** Unique among a model's sweeps. */
  readonly label: string;
  readonly scheme: string;
  readonly tables: boolean;
  /** What the trials' settings are. */
  readonly control: "dt" | "rtol";
  /** Why the scheme cannot run this model. There are then no trials. */
  readonly refused?: string;
  readonly compileSeconds?: number;
  /** Of one cell's workspace, without its buffer of rows, and of the kernel's tables. */
  readonly memoryBytes?: number;
  /** Observed over the finest settings. */
  readonly order?: number;
  /** From coarse to fine. */
  readonly trials: readonly Trial[];
  /** The trial with the fewest evaluations that meets the target. */
  readonly cheapest?: Finished;
  /** Counted from 1, by the time of `cheapest`. */
  readonly rank?: number;
  /** The first compared variable, in `cheapest` or else in the coarsest trial that follows the reference. */
  readonly trace?: { readonly setting: number; readonly values: readonly number[] };
}

export interface Reference {
  readonly scheme: string;
  readonly rtol: number;
  readonly secondScheme: string;
  /** How far the second scheme is from the first. Missing if it did not finish. */
  readonly difference?: Errors;
  readonly confirmed: boolean;
  /** Of each beat that has one. */
  readonly apd90: readonly number[];
  readonly times: readonly number[];
  /** Of the first compared variable, in the first cell. */
  readonly values: readonly number[];
}

export interface ModelComparison {
  readonly input: string;
  readonly name: string;
  readonly time: Quantity;
  readonly variables: readonly Quantity[];
  readonly end: number;
  readonly sample: number;
  readonly reference: Reference;
  readonly sweeps: readonly Sweep[];
}

export interface ComparisonData {
  readonly format: typeof COMPARISON_FORMAT.format;
  readonly version: typeof COMPARISON_FORMAT.version;
  /** The versions, the machine and the clock. */
  readonly environment: Readonly<Record<string, string>>;
  /** The SHA-256 of each file that was read and is not bundled, by its path. */
  readonly digests: Readonly<Record<string, string>>;
  /** The arguments of `compare` that repeat it, with the defaults filled in. */
  readonly inputs: readonly CompareInput[];
  readonly options: Omit<CompareOptions, "files" | "onWarning" | "onProgress"> & { readonly measure: Measure };
  readonly models: readonly ModelComparison[];
}

export interface Comparison extends ComparisonData {
  /** `command` is a command line for the HTML report to show. */
  print(format: "text" | "json" | "csv" | "html", options?: { readonly command?: string | undefined }): string;
}
