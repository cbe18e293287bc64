/** Collocation at Radau's points, which is L-stable and has the order 2·STAGES - 1 (Hairer and Wanner 1996, section IV.5). */

import { add, div, mul, sub } from "../../math/arithmetic.js";
import { derivative } from "../../math/differentiate.js";
import { evaluator } from "../../math/evaluate.js";
import { type Expr, type Operand, symbol } from "../../math/graph.js";

export const STAGES = 3;

/** Pₛ(2θ - 1) - Pₛ₋₁(2θ - 1), by the recurrence of Legendre's polynomials. */
function radau(theta: number): number {
  const x = 2 * theta - 1;
  let [before, now] = [1, x];
  for (let n = 1; n < STAGES; n++) [before, now] = [now, ((2 * n + 1) * x * now - n * before) / (n + 1)];
  return now - before;
}

/** The zeros below 1, by bisection in parts so short that each holds at most one. */
function innerZeros(): number[] {
  const parts = 4 * STAGES * STAGES;
  return Array.from({ length: parts - 1 }, (_, part) => part).flatMap((part) => {
    let [low, high] = [part / parts, (part + 1) / parts];
    if (radau(low) * radau(high) > 0) return [];
    for (let middle = (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2) {
      if (radau(low) * radau(middle) > 0) low = middle;
      else high = middle;
    }
    return low;
  });
}

/** The fractions of a step through whose values its polynomial goes: the start, and then the stages. */
export const NODES: readonly number[] = [0, ...innerZeros(), 1];

/** Lagrange's weights of the nodes, at a fraction of the step. */
export const weightsAt = (theta: Operand): Expr[] =>
  NODES.map((node) => mul(...NODES.flatMap((other) => (other === node ? [] : div(sub(theta, other), node - other)))));

/** Their slopes. */
export function slopesAt(theta: number): number[] {
  const fraction = symbol("fraction");
  const at = evaluator(() => theta);
  return weightsAt(fraction).map((weight) => at(derivative(weight, fraction)));
}

export const combined = (weights: readonly Operand[], value: (node: number) => Expr): Expr =>
  add(...weights.map((weight, node) => mul(weight, value(node))));
