import { ADD, add, DIV, lt, SELECT, select } from "./arithmetic.js";
import { abs, EXP, POW } from "./functions.js";
import { type Apply, type Expr, ONE, operandsOf, type Sym, toExpr, ZERO } from "./graph.js";
import { bottomUp, containing, expander } from "./traverse.js";

/** The derivatives that are not zero, by the number of their variable. */
export type Gradient = ReadonlyMap<number, Expr>;

export const FLAT: Gradient = new Map();

/** A quotient smaller than this is taken not to change with its divisor. */
const NEGLIGIBLE = 1e-200;

/** Whether a node can be infinite while its operands are of an ordinary size. */
function explodes(node: Expr): boolean {
  if (node.kind !== "apply") return false;
  const { op, args } = node;
  if (op === POW) return !(args[1]?.kind === "constant" && args[1].value > 0);
  return op === DIV ? args[1]?.kind !== "constant" : op.overflows === true;
}

/** The operand that a node divides by, unless it is c + eᵘ: the slope of EXP sees to that, at less cost. */
function divisorOf({ op, args }: Apply): Expr | undefined {
  const [a, b] = args as [Expr, Expr];
  const divisor = op === DIV ? b : op === POW && b.kind === "constant" && b.value < 0 ? a : undefined;
  const terms = divisor && operandsOf(divisor, ADD);
  return terms?.every((term) => term.kind === "constant" || operandsOf(term, EXP)) ? undefined : divisor;
}

/** `wild` is a divisor that may be infinite, as in 1/(1 + (K/x)ⁿ) at 0, where the chain rule would give 0·∞. */
function chainRule(node: Apply, operands: readonly Gradient[], wild: Expr | undefined): Gradient {
  const { op, args } = node;
  if (node.type === "truth" || operands.every((gradient) => gradient.size === 0)) return FLAT;
  const result = new Map<number, Expr>();
  if (op === SELECT) {
    const [, then, otherwise] = operands as [Gradient, Gradient, Gradient];
    for (const key of [...then.keys(), ...otherwise.keys()]) {
      result.set(key, select(args[0] as Expr, then.get(key) ?? 0, otherwise.get(key) ?? 0));
    }
    return result;
  }
  if (!op.tangent) throw new Error(`internal error: ${op.name} has no derivative`);
  for (const [index, gradient] of operands.entries()) {
    for (const [key, change] of gradient) {
      const plain = toExpr(op.tangent(node, index, change));
      const term = args[index] === wild ? select(lt(abs(node), NEGLIGIBLE), 0, plain) : plain;
      if (term !== ZERO) result.set(key, add(result.get(key) ?? 0, term));
    }
  }
  return result;
}

export interface Shortcuts {
  /** Nodes whose gradients are given. */
  readonly known?: Map<Expr, Gradient>;
  /** What to pass on in the place of a node's gradient. */
  readonly replace?: ((node: Expr, gradient: Gradient) => Gradient | undefined) | undefined;
}

/** A function that gives sparse gradients, in forward mode. `ofSymbol` gives those of the symbols. */
export function differentiator(
  ofSymbol: (symbol: Sym) => Gradient,
  { known, replace }: Shortcuts = {},
): (expr: Expr) => Gradient {
  const expand = expander();
  const unbounded = containing(explodes);
  const gradient = bottomUp<Gradient>((node, operands) => {
    if (node.kind !== "apply") return node.kind === "symbol" ? ofSymbol(node) : FLAT;
    const divisor = divisorOf(node);
    const chained = chainRule(node, operands, divisor && unbounded(divisor) ? divisor : undefined);
    return replace?.(node, chained) ?? chained;
  }, known);
  return (expr) => gradient(expand(expr));
}

/** Gradients by `variables`, numbered in their order. */
export function seeds(variables: readonly Sym[]): (symbol: Sym) => Gradient {
  const gradients = new Map(variables.map((variable, i) => [variable, new Map([[i, ONE as Expr]])]));
  return (symbol) => gradients.get(symbol) ?? FLAT;
}

export function derivative(expr: Expr, variable: Sym): Expr {
  return differentiator(seeds([variable]))(expr).get(0) ?? ZERO;
}
