import { ADD, DIV, div, MUL, mul, NEG, RELATIONS, SELECT, SUB, sum } from "./arithmetic.js";
import { ABS, CEIL, FLOOR, MAX, MIN, POW, REM, TRUNC, WHOLE } from "./functions.js";
import { type Apply, apply, type Expr, type Operator, operandsOf } from "./graph.js";
import { containing, postOrder } from "./traverse.js";
import { isSearch } from "./waveform.js";

const DECIDING: ReadonlySet<Operator> = new Set([...RELATIONS, FLOOR, CEIL, TRUNC, REM]);
const EXACT: ReadonlySet<Operator> = new Set([ADD, SUB, MUL, DIV, NEG, POW, ABS, MIN, MAX, SELECT, WHOLE]);

export const isDecision = (node: Expr): node is Apply =>
  node.kind === "apply" && (DECIDING.has(node.op) || isSearch(node.op));

/**
 * The arithmetic whose last bit can decide a comparison or a rounding, and so must be done as written:
 * floor(600/300) is 2, but floor(600·(1/300)) need not be.
 */
export function decisiveNodes(roots: readonly Expr[]): Set<Expr> {
  const decided = postOrder(roots).flatMap((node) => (isDecision(node) ? node.args : []));
  return new Set(postOrder(decided, (node) => node.kind !== "apply" || !EXACT.has(node.op)));
}

/** A number that changes with any decision under `roots` that depends on `cells`, if there is one. */
export function sideOf(roots: readonly Expr[], cells: readonly Expr[]): Expr | undefined {
  const moving = new Set(cells);
  const depends = containing((node) => moving.has(node));
  const decisions = postOrder(roots).filter((node) => isDecision(node) && depends(node));
  const outcomes = decisions.map((node) => {
    const [a, b] = operandsOf(node, REM) ?? [];
    return a && b ? apply(TRUNC, div(a, b)) : node;
  });
  return outcomes.length > 0 ? sum(outcomes.map((outcome, i) => mul(Math.sqrt(i + 2), outcome))) : undefined;
}
