/** What can be known of a model without running it. */

import { evaluator } from "../math/evaluate.js";
import type { Expr, Sym } from "../math/graph.js";
import { substituter, symbolsIn } from "../math/traverse.js";
import { neededFor } from "../structure/blocks.js";
import type { Dynamics } from "./dynamics.js";

/** Writes expressions out, in the symbols that no assignment computes and those that are `kept`. */
export function inliner({ blocks }: Dynamics, kept: (symbol: Sym) => boolean = () => false): (expr: Expr) => Expr {
  return (expr) => {
    const values = new Map<Sym, Expr>();
    const put = substituter(values);
    for (const block of neededFor(blocks, symbolsIn([expr])).blocks) {
      const [unknown] = block.unknowns;
      if (block.kind === "assignment" && unknown && !kept(unknown)) values.set(unknown, put(block.value));
    }
    return put(expr);
  };
}

/** The expression in the parameters alone, or undefined if it needs more. */
export function inParameters(dynamics: Dynamics, expr: Expr): Expr | undefined {
  const parameters = new Set(dynamics.parameters.map(({ symbol }) => symbol));
  const written = inliner(dynamics)(expr);
  return symbolsIn([written]).every((symbol) => parameters.has(symbol)) ? written : undefined;
}

/** Values of parameters that are not the model's own, in their own units. */
export type Given = ReadonlyMap<Sym, number>;

/** A function that gives a parameter's value, or a state's initial one. Anything else is NaN. */
export function parameterValues(dynamics: Dynamics): (given?: Given) => (symbol: Sym) => number {
  const inline = inliner(dynamics);
  const initials = new Map(
    [...dynamics.parameters, ...dynamics.states].map(({ symbol, initial }) => [symbol, initial]),
  );
  return (given) => {
    const open = new Set<Sym>();
    const valueOfSymbol = (symbol: Sym): number => {
      const [known, initial] = [given?.get(symbol), initials.get(symbol)];
      if (known !== undefined || !initial || open.has(symbol)) return known ?? Number.NaN;
      if (initial.kind === "constant") return initial.value;
      open.add(symbol);
      const value = evaluator(valueOfSymbol)(inline(initial));
      open.delete(symbol);
      return value;
    };
    return valueOfSymbol;
  };
}
