/** What `stiffness` is asked, and what it finds. Times and eigenvalues are in the model's units of time. */

import type { Quantity } from "../../kernel/protocol.js";
import type { RunOptions } from "../options.js";

type Shared =
  "end" | "scheme" | "relml" | "define" | "let" | "scale" | "set" | "rtol" | "atol" | "maxStep" | "loadState";

export interface StiffnessOptions extends Pick<RunOptions, Shared | "files" | "onWarning" | "onProgress"> {
  readonly end: number;
  /** The variable to show beside the steps. Default: the membrane voltage, or else the first state. */
  readonly voltage?: string | undefined;
}

/** One eigenvalue at one time. */
export interface StiffMode {
  readonly time: number;
  readonly re: number;
  readonly im: number;
  /** The participation factors of 1 % or more, the largest first. */
  readonly states: readonly { readonly name: string; readonly share: number }[];
}

export interface StiffnessSample {
  readonly time: number;
  /** The accepted step that ended here; 0 at the start. */
  readonly step: number;
  /** The largest in magnitude first. */
  readonly eigenvalues: readonly { readonly re: number; readonly im: number }[];
  /** The state with the largest part in the first eigenvalue, unless that is 0. */
  readonly state: string | null;
  /** The fastest rate of decay over the slowest, if anything decays. */
  readonly ratio: number | null;
  /** The largest stable step here, if there is a known limit. */
  readonly stableStep: number | null;
}

export type StepLimit =
  | { readonly kind: "limited"; readonly step: number; readonly mode: StiffMode }
  | { readonly kind: "unlimited" }
  | { readonly kind: "unknown"; readonly reason: string };

export interface StiffnessData {
  readonly format: "cellstep-stiffness";
  readonly version: 1;
  readonly model: string;
  /** The scheme that `limit` is of. */
  readonly scheme: string;
  readonly time: Quantity;
  readonly end: number;
  /** The eigenvalue of the largest magnitude in the run. */
  readonly dominant: StiffMode;
  /** The median is over time. */
  readonly ratio: { readonly largest: number; readonly time: number; readonly median: number } | null;
  /** How many eigenvalues are 0 at every sample. */
  readonly zeroEigenvalues: number;
  /** The states that lead the dominant eigenvalue at some time: for what share of the run, and its largest magnitude then. */
  readonly responsible: readonly { readonly name: string; readonly share: number; readonly largest: number }[];
  readonly limit: StepLimit;
  /** Every accepted step of the scheme that ran: when it ended, its length, and the voltage then. */
  readonly steps: {
    readonly scheme: string;
    readonly rejections: number;
    readonly voltage: Quantity;
    readonly times: readonly number[];
    readonly sizes: readonly number[];
    readonly voltages: readonly number[];
  };
  readonly samples: readonly StiffnessSample[];
}

export interface Stiffness extends StiffnessData {
  /** `svg` draws the steps, the dominant eigenvalue, and h·λ over the scheme's stability region. */
  print(format: "text" | "json" | "svg"): string;
}
