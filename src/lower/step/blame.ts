import { present } from "../../diagnostics/error.js";
import { STATUS } from "../../kernel/protocol.js";
import { type Cell, realOf } from "../../kernel/vector.js";
import { add, and, eq, gt, mul, not, or, SELECT, select } from "../../math/arithmetic.js";
import { finite, max } from "../../math/functions.js";
import { constant, type Expr, FALSE, type Sym, ZERO } from "../../math/graph.js";
import { bottomUp } from "../../math/traverse.js";
import { neededFor } from "../../structure/blocks.js";
import { type ModelCode, type ModelParts, movePoint } from "../model/code.js";
import { emitValue, usableSlope } from "../model/emit.js";

const NO_VALUE = constant(Number.NaN);

/** In the model's symbols: 1 + the culprit whose piecewise the rates depend on, and has no branch that holds; or else 0. */
function branchless({ dynamics, run }: ModelParts): Expr {
  const rates = dynamics.states.map(({ rate }) => rate);
  const found = new Map<Sym, Expr>();
  const largest = (exprs: readonly Expr[]): Expr =>
    exprs.reduce((a, b) => (a === ZERO || a === b ? b : b === ZERO ? a : max(a, b)), ZERO);
  for (const block of neededFor(dynamics.blocks, rates).blocks) {
    let blamed: Expr | undefined;
    const blame = (): Expr => {
      blamed ??= constant(1 + run.blame([present(block.unknowns[0]).name]));
      return blamed;
    };
    const culpritIn = bottomUp<Expr>((node, inner) => {
      if (node.kind !== "apply") return node.kind === "symbol" ? (found.get(node) ?? ZERO) : ZERO;
      if (node.op !== SELECT) return node.type === "truth" ? ZERO : largest(inner);
      const [condition, , otherwise] = node.args as [Expr, Expr, Expr];
      return select(condition, present(inner[1]), otherwise === NO_VALUE ? blame() : present(inner[2]));
    });
    const culprit = largest(block.equations.flatMap(({ left, right }) => [left, right].map(culpritIn)));
    for (const unknown of block.unknowns) found.set(unknown, culprit);
  }
  return largest(rates.map((rate) => found.get(rate) ?? ZERO));
}

/**
 * Stages and linear solves spread a NaN over the states. Its source is a piecewise without a branch, or the first rate that
 * is not finite, at the start of the step or after an Euler step. Without `spreads`, only the start is looked at.
 */
export function blameSource(model: ModelCode, step: Cell, lanes: Expr, spreads: boolean): void {
  const { run, point, time } = model.parts;
  const { k, field, state } = run;
  const piecewise = model.graph.value(branchless(model.parts));
  if (!spreads && piecewise === ZERO) return;
  const spread = or(eq(run.fault, STATUS.nonFinite), eq(run.fault, STATUS.newtonFailed));
  const open = k.variable("untraced", and(lanes, spread));
  k.when(open, () =>
    run.within(open, () => {
      const rates = k.vector("traced_rate", state.length);
      movePoint(model.parts, state, field.time);
      k.each(spreads ? 2 : 1, () => {
        const culprit = piecewise === ZERO ? ZERO : emitValue(k, piecewise, (stores) => model.emit(stores));
        const found = k.let("found", and(open, gt(culprit, 0)));
        k.set(field.culprit, add(culprit, -1), found);
        k.set(run.fault, STATUS.noBranch, found);
        k.set(open, and(open, not(found)));
        if (!spreads) return;
        model.evaluate({ rates }, FALSE);
        k.each(state.length, (i) => {
          const source = k.let("source", and(open, not(finite(rates.at(i)))));
          k.set(field.culprit, realOf(i), source);
          k.set(open, and(open, not(source)));
        });
        k.fill(point, (i) => add(state.at(i), mul(step, usableSlope(rates.at(i)))));
        k.set(time, add(field.time, step));
      });
    }),
  );
}
