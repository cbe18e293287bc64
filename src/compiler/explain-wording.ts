/** The words for the views of a step, which the text, the graph and the studio share. */
import { countOf, listOf } from "../diagnostics/wording.js";
import type { ExplainedRun, VectorBlock } from "./explain-runs.js";

export const VIEW_TITLES = {
  scalar: "The scalar view, with the model substituted into every call",
  vector: "The vector view, with each call of the model left closed",
  call: "Inside each call of the model",
} as const;

export function runSentence({ stepping, tables, view }: ExplainedRun): string {
  const run = stepping === "fixed" ? "with fixed steps" : "under error control";
  return `A run ${run}${tables ? " and tables" : ""} solves the blocks of the ${view} view.`;
}

/** A block of the scheme, or one of the model, whose unknowns are single numbers. */
type Solved = Omit<VectorBlock, "size"> & { readonly size?: number };

const METHODS = { assignment: "explicit formula", linear: "linear solve", nonlinear: "Newton's method" } as const;
const PURPOSES = { errorControl: "only under error control", interpolant: "only to interpolate" } as const;

export function methodHeading({ kind, unknowns, tears = unknowns, size = tears.length, only }: Solved): string {
  return `${METHODS[kind]} for ${listOf(tears)}: ${countOf(size, "unknown")}${only ? `, ${PURPOSES[only]}` : ""}`;
}
