/** Where a function of one variable can jump. */

import { present } from "../diagnostics/error.js";
import { operand, RELATIONS, sub } from "./arithmetic.js";
import { derivative } from "./differentiate.js";
import { evaluator } from "./evaluate.js";
import { CEIL, FLOOR, REM, TRUNC } from "./functions.js";
import type { Apply, Expr, Sym } from "./graph.js";
import { expander, postOrder } from "./traverse.js";
import { isSearch } from "./waveform.js";

/** How far `x` is from the next value, in the direction of `slope`, at which this node's outcome changes. */
function gapOf({ op, args }: Apply, x: number, slope: number, value: (expr: Expr) => number): number {
  if (RELATIONS.has(op)) return -x;
  if (isSearch(op)) return (op.edges[present(op.value)(x) + Number(slope > 0)] as number) - x;
  const period = op === REM ? Math.abs(value(args[1] as Expr)) : 1;
  return period * (Math.floor(x / period) + Number(slope > 0)) - x;
}

/** A function that gives the first edge after a value of `variable`, or Infinity. It is exact where the conditions are affine. */
export function edgeFinder(
  expr: Expr,
  variable: Sym,
  valueOfSymbol: (symbol: Sym) => number,
): (after: number) => number {
  const jumps = ({ op }: Apply): boolean => RELATIONS.has(op) || isSearch(op) || [FLOOR, CEIL, TRUNC, REM].includes(op);
  const switches = postOrder([expander()(expr)]).flatMap((node) => {
    if (node.kind !== "apply" || !jumps(node)) return [];
    const argument = RELATIONS.has(node.op) ? sub(operand(node, 0), operand(node, 1)) : operand(node, 0);
    return { node, argument, rate: derivative(argument, variable) };
  });
  return (after) => {
    // On an edge, rounding decides the side.
    const from = after + 1e-11 * Math.abs(after) + 1e-14;
    const value = evaluator((symbol) => (symbol === variable ? from : valueOfSymbol(symbol)));
    const waits = switches.map(
      ({ node, argument, rate }) => gapOf(node, value(argument), value(rate), value) / value(rate),
    );
    return from + Math.min(...waits.filter((wait) => wait > 0));
  };
}
