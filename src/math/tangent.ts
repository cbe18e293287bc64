import { apply, type Expr, operandsOf, operator } from "./graph.js";

/** A total derivative along a run. It never reaches a kernel: the model's graph puts the chain rule in its place. */
const TANGENT = operator({ name: "tangent", value: () => 0 });

/** The derivative of `expr` in the direction of this number. It may be added and multiplied, but not compared. */
export const tangentOf = (expr: Expr, direction: number): Expr => apply(TANGENT, expr, direction);

/** What `tangentOf` was given, if it made this node. */
export function partsOfTangent(node: Expr): [expr: Expr, direction: number] | undefined {
  const [expr, direction] = operandsOf(node, TANGENT) ?? [];
  return expr && direction?.kind === "constant" ? [expr, direction.value] : undefined;
}
