/** What a comparison is asked. */

import type { EngineName } from "../../engines/engine.js";
import type { SavedState } from "../../runtime/ts/state.js";
import type { Cells, FileOptions } from "../options.js";

export const MEASURES = ["rrms", "max", "mrms", "apd90"] as const;
export type Measure = (typeof MEASURES)[number];

/** What may differ from model to model. Times are in the model's units. */
export interface ComparedModel {
  readonly end?: number | undefined;
  /** The time between the rows that are compared. Default: a round number near `end` / 1000. */
  readonly sample?: number | undefined;
  /** The variables to compare. Default: the voltage, or else every state. */
  readonly record?: readonly string[] | undefined;
  /** The fixed steps to try. Default: found, from `sample` downwards. */
  readonly steps?: readonly number[] | undefined;
  /** The relative tolerances to try. Default: found, from 0.1 downwards. */
  readonly tolerances?: readonly number[] | undefined;
  readonly atol?: number | undefined;
  readonly maxStep?: number | undefined;
  readonly voltage?: string | undefined;
  readonly threshold?: number | undefined;
  readonly relml?: string | undefined;
  readonly let?: readonly string[] | undefined;
  readonly scale?: readonly string[] | undefined;
  readonly define?: readonly string[] | undefined;
  readonly set?: Readonly<Record<string, number>> | undefined;
  /** The errors are then those of all the cells' rows together, and the costs are their sums. */
  readonly cells?: Cells | undefined;
  readonly loadState?: SavedState | string | undefined;
}

/** A model, alone or with options of its own. */
export type CompareInput = string | (ComparedModel & { readonly input: string });

export interface CompareOptions extends ComparedModel, FileOptions {
  /** Bundled schemes' names, or TecML files. */
  readonly schemes: readonly string[];
  /** Gives fixed steps to the schemes that have an error estimate too. */
  readonly fixed?: boolean | undefined;
  readonly tables?: boolean | "both" | undefined;
  /** The error to meet, in `measure`. */
  readonly target?: number | undefined;
  /** Default: `rrms`, in per cent. */
  readonly measure?: Measure | undefined;
  /** The schemes that compute the reference and confirm it. */
  readonly reference?: readonly string[] | undefined;
  /** The seconds that one simulation may take. Default: 2. */
  readonly timeLimit?: number | undefined;
  /** The most timings of each setting. Default: 5. */
  readonly repeats?: number | undefined;
  /** Default: `wasm`. */
  readonly engine?: Exclude<EngineName, "auto"> | undefined;
  /** On `opencl` and `cuda`: a device's number, or a part of its name. */
  readonly device?: string | undefined;
  readonly onProgress?: ((fraction: number) => void) | undefined;
}
