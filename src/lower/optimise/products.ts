import { DIV, div, mul, product } from "../../math/arithmetic.js";
import { decisiveNodes } from "../../math/decisions.js";
import { type Factor, isProduct, productForm } from "../../math/forms.js";
import { EXP } from "../../math/functions.js";
import { type Expr, ONE, operandsOf } from "../../math/graph.js";
import { bottomUp, postOrder, useCounts, withOperands } from "../../math/traverse.js";

/** Gathers the fixed factors of each product into one, and its divisions into one. No sum is touched. */
export function gatherProducts(roots: readonly Expr[], varies: (expr: Expr) => boolean): (node: Expr) => Expr {
  const [uses, decisive] = [useCounts(roots), decisiveNodes(roots)];
  const inner = new Set<Expr>();
  for (const node of postOrder(roots)) {
    if (node.kind !== "apply" || !isProduct(node) || decisive.has(node)) continue;
    for (const arg of node.args) if (isProduct(arg) && uses.get(arg) === 1 && varies(arg)) inner.add(arg);
  }
  /** Whether it can be as large as an exponential. Two of those could overflow together where each quotient is finite. */
  const huge = bottomUp<boolean>(
    (node, args) =>
      node.kind === "apply" && (node.op === EXP || (node.op === DIV ? args[0] === true : args.includes(true))),
  );

  const rewrite: (node: Expr) => Expr = bottomUp<Expr>((node, args) => {
    const unchanged = (): Expr => {
      const [a, b] = args as [Expr, Expr];
      return operandsOf(node, DIV) && varies(node) && !varies(b) && !decisive.has(node)
        ? mul(a, div(1, b))
        : withOperands(node, args);
    };
    if (!isProduct(node) || inner.has(node) || decisive.has(node) || !varies(node)) return unchanged();
    const form = productForm(node, (part) => part === node || inner.has(part));
    // Dividing by a time constant c/(α + β) is multiplying by α + β.
    const factors = form.factors.flatMap(({ base, power }): Factor[] => {
      const rewrittenBase = rewrite(base);
      const quotient = power < 0 ? operandsOf(rewrittenBase, DIV) : undefined;
      return quotient && !varies(quotient[0])
        ? [
            { base: quotient[0], power: -1 },
            { base: quotient[1], power: 1 },
          ]
        : [{ base: rewrittenBase, power }];
    });
    const pick = (power: number, varying: boolean): Expr[] =>
      factors.filter((f) => f.power === power && varies(f.base) === varying).map(({ base }) => base);
    const [above, below] = [pick(1, true), pick(-1, true)];
    const risky = above.filter(huge).length > 1 && factors.length > 2;
    if (risky || !(Math.abs(form.coefficient) > 1e-100 && Math.abs(form.coefficient) < 1e100)) return unchanged();
    const fixed = div(mul(form.coefficient, product(pick(1, false))), product(pick(-1, false)));
    return div(mul(fixed, product(above)), product(below));
  });
  return rewrite;
}

/** Divides once by what several quotients divide by. */
export function shareDivisions(roots: readonly Expr[], varies: (expr: Expr) => boolean): (node: Expr) => Expr {
  const decisive = decisiveNodes(roots);
  const counts = new Map<Expr, number>();
  const divisorOf = (node: Expr): Expr | undefined =>
    varies(node) && !decisive.has(node) ? operandsOf(node, DIV)?.[1] : undefined;
  for (const divisor of postOrder(roots).map(divisorOf))
    if (divisor) counts.set(divisor, (counts.get(divisor) ?? 0) + 1);
  return bottomUp<Expr>((node, args) => {
    const [a, b] = args as [Expr, Expr];
    return (counts.get(divisorOf(node) ?? ONE) ?? 0) > 1 ? mul(a, div(1, b)) : withOperands(node, args);
  });
}
