/** A model's operators as its author means them, where the processor's own would mislead. */
import { and, div, eq, gt, lt, mul, select } from "./arithmetic.js";
import { abs, EXACT_INTEGERS, isRootExponent, MAX, MIN, POW, REM, TRUNC, undefinedValue, WHOLE } from "./functions.js";
import { apply, type Expr } from "./graph.js";
import { rewriter } from "./traverse.js";

/** A function that makes `min` and `max` pass a NaN on, and a power 1/n exact where the root is a whole number. */
export function withStrictValues(): (expr: Expr) => Expr {
  return rewriter((node) => {
    if (node.kind !== "apply") return undefined;
    const { op } = node;
    const [a, b] = node.args as [Expr, Expr];
    if (op === POW) return b.kind === "constant" && isRootExponent(b.value) ? apply(WHOLE, node) : undefined;
    if (op !== MIN && op !== MAX) return undefined;
    // They give their second operand when either is NaN.
    const isNumber = (operand: Expr): boolean => operand.kind === "constant" && !Number.isNaN(operand.value);
    if (isNumber(a)) return undefined;
    return isNumber(b) ? apply(op, b, a) : select(undefinedValue(a), a, node);
  });
}

/** A function that makes `rem` agree with `quotient`: where a/b rounds up to a whole number, nothing remains. */
export function withStrictRemainders(): (expr: Expr) => Expr {
  return rewriter((node) => {
    if (node.kind !== "apply" || node.op !== REM) return undefined;
    const [a, b] = node.args as [Expr, Expr];
    const ratio = div(a, b);
    const isExact = and(lt(abs(a), EXACT_INTEGERS), lt(abs(ratio), EXACT_INTEGERS / 2));
    return select(and(eq(ratio, apply(TRUNC, ratio)), gt(abs(node), mul(0.5, abs(b))), isExact), 0, node);
  });
}
