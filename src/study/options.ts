/** What the library's functions are asked. */

import type { Conversion } from "../compiler/conversions.js";
import type { BiomarkerOptions } from "../compiler/voltage.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { EngineName, Placement } from "../engines/engine.js";
import type { TimeOptions } from "../runtime/ts/plan.js";
import type { SavedState } from "../runtime/ts/state.js";
import type { TargetName } from "../targets/registry.js";

/** Files by their paths. Text is taken as it is, and bytes are decoded as a file's are. */
export type FileContents = Readonly<Record<string, string | Uint8Array>>;

export interface FileOptions {
  /** Files that are held in memory. They are looked for before those on the disk. */
  readonly files?: FileContents | undefined;
  /** Default: `process.emitWarning`, or in a browser `console.warn`. */
  readonly onWarning?: ((warning: Diagnostic) => void) | undefined;
}

export interface ModelOptions extends FileOptions {
  /** A TecML file, or a bundled scheme's name. */
  readonly scheme?: string | undefined;
  /** A RelML file. Default: roles are inferred. */
  readonly relml?: string | undefined;
  /** Each `NAME = EXPRESSION` replaces a variable's equation. */
  readonly define?: readonly string[] | undefined;
  /** Each `NAME = EXPRESSION` adds a parameter or a variable. */
  readonly let?: readonly string[] | undefined;
  /** Each `NAME = EXPRESSION` multiplies a parameter or a variable. */
  readonly scale?: readonly string[] | undefined;
  /** Parameters and initial values that replace the model's own. */
  readonly set?: Readonly<Record<string, number>> | undefined;
  /** Runs this many parts of one cell's step side by side, on `c` and `cuda`. Default: 1. */
  readonly split?: number | undefined;
}

/** A count of cells, the path of a table, or each varied name with its value in every cell. */
export type Cells = number | string | Readonly<Record<string, ArrayLike<number>>>;

/** Any of these but `stimulus` plays the model's own stimulus at a period, from the start on. */
export interface PacingOptions {
  /** A number, an expression of parameters, or periods to take in turn. Default: the model's own. */
  readonly pace?: number | string | readonly number[] | undefined;
  /** The stimuli at each period. Default: 1. */
  readonly beats?: number | undefined;
  /** Show only so many beats: the last of all, or the last at each period of a list. */
  readonly last?: number | undefined;
  /** One more stimulus, this long after the last: a number, or an expression of parameters. */
  readonly s2?: number | string | undefined;
  /** The variable that is the stimulus. Default: found. */
  readonly stimulus?: string | undefined;
  /** Begin in the periodic steady state of the first period. */
  readonly steady?: boolean | undefined;
}

export interface RunOptions extends ModelOptions, PacingOptions, Omit<TimeOptions, "end" | "sample">, Placement {
  /** Integrate to this time. It is required unless the cells are paced. */
  readonly end?: number | undefined;
  /** The time between rows, or a row at each step. Default: a round number near a thousandth of the run, or of a beat. */
  readonly sample?: number | "steps" | undefined;
  /** Runs each cell at every combination of these values. A string is as in `--sweep`. */
  readonly sweep?: Readonly<Record<string, ArrayLike<number> | string>> | undefined;
  /** Each `NAME = EXPRESSION` is measured in every beat or window. */
  readonly measure?: readonly string[] | undefined;
  /** Each `[from, to]` is measured in, in place of the beats. */
  readonly window?: readonly (readonly number[])[] | undefined;
  /** A cell that fails does not end the run. */
  readonly keepGoing?: boolean | undefined;
  /** Say how each cell went, in `Simulation.summary`. It implies `keepGoing`. */
  readonly summary?: boolean | undefined;
  /** A condition on the measures. `finalState` has only the cells that meet it in every beat or window that is shown. */
  readonly keep?: string | undefined;
  /** The variables to record. Default: the states. */
  readonly record?: readonly string[] | undefined;
  /** Parameters and initial values. For each in turn, the columns `d(VARIABLE)/d(NAME)` follow the recorded ones. */
  readonly sensitivity?: readonly string[] | undefined;
  readonly cells?: Cells | undefined;
  /** Default: `auto`. */
  readonly engine?: EngineName | undefined;
  /** Default: all cores, where that pays. */
  readonly threads?: number | undefined;
  /** Interpolate functions of the voltage from a table. */
  readonly tables?: boolean | undefined;
  /** Start from a saved state, or from the file of one. `set` and the columns of `cells` win over it. */
  readonly loadState?: SavedState | string | undefined;
  /** Keep the state at `end`, as `Simulation.finalState`. */
  readonly saveState?: boolean | undefined;
  /** Measure each beat, for `Simulation.beats`. */
  readonly biomarkers?: boolean | BiomarkerOptions | undefined;
  /** Told now and then what fraction of the work is done. */
  readonly onProgress?: ((fraction: number) => void) | undefined;
}

export type StartOptions = Omit<ModelOptions, "split"> &
  Pick<RunOptions, "start" | "dt" | "rtol" | "atol" | "maxStep" | "loadState" | "tables"> &
  Pick<RunOptions, "cells" | "engine" | "threads" | "device" | "signal">;

export type ThresholdOptions = ModelOptions &
  Omit<PacingOptions, "last"> &
  Placement &
  BiomarkerOptions &
  Pick<
    RunOptions,
    "dt" | "rtol" | "atol" | "maxStep" | "loadState" | "tables" | "cells" | "sweep" | "engine" | "threads"
  >;

export interface CompileOptions extends ModelOptions {
  readonly target: TargetName;
  /** The folder to write. Default: none. */
  readonly output?: string | undefined;
  /** The program's step, when its caller gives none. */
  readonly dt?: number | undefined;
  /** Interpolate functions of the voltage from a table. Only the states and the names in `set` can then be set. */
  readonly tables?: boolean | undefined;
  /** What the program measures beats in. Default: found by its units and its part in the model. */
  readonly voltage?: string | undefined;
  /** For embedding: the prefix of the C functions, or the Java package. Default: `cellstep`. */
  readonly name?: string | undefined;
}

export interface ConvertOptions extends FileOptions {
  /** The scheme that a relation names. */
  readonly scheme?: string | undefined;
  /** The file to write. Default: none. */
  readonly output?: string | undefined;
  /** Default: by the ending of `output`. */
  readonly to?: Conversion | undefined;
}
