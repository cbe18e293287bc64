import { present } from "../../diagnostics/error.js";
import type { Builder } from "../../kernel/builder.js";
import type { Int } from "../../kernel/ir.js";
import type { Vector } from "../../kernel/vector.js";
import { add, and, div, gt, lt, mul, sub, sum } from "../../math/arithmetic.js";
import { abs, factorial, max } from "../../math/functions.js";
import type { Expr } from "../../math/graph.js";
import type { Pattern } from "../../structure/elimination.js";
import { eliminate, Matrix, multiply, spread } from "./dense.js";

/** With ‖A‖ ≤ 1/2, the (6, 6) approximant is good to double precision. */
const DEGREE = 6;
const LARGEST_NORM = 0.5;

/** The coefficients of the diagonal Padé approximant of φₚ (Skaflestad and Wright 2009, lemma 1). */
function pade(p: number): { numerator: number[]; denominator: number[] } {
  const d = DEGREE;
  const denominator = Array.from(
    { length: d + 1 },
    (_, j) =>
      ((-1) ** j * factorial(d) * factorial(2 * d + p - j)) / (factorial(2 * d + p) * factorial(j) * factorial(d - j)),
  );
  const numerator = denominator.map((_, i) =>
    denominator.slice(0, i + 1).reduce((total, c, j) => total + c / factorial(p + i - j), 0),
  );
  return { numerator, denominator };
}

/**
 * Emits the matrices φ₀ … φₚ of step·J, by scaling, a Padé approximant and doubling. Nothing is divided by J, so it may
 * be singular. The doublings work on φ₀ - I, which keeps the digits of the slow modes.
 */
export function phiFunctions(
  k: Builder,
  pattern: Pattern,
  jacobian: Vector,
  step: Expr,
  highest: number,
  active: Expr,
): Matrix[] {
  const n = pattern.size;
  const p = Math.max(1, highest);
  const square = (name: string): Matrix => Matrix.allocate(k, name, n);
  const [a, power, product] = [square("scaled"), square("power"), square("product")];
  const phi = Array.from({ length: p + 1 }, (_, index) => square(`phi${index}`));
  const fraction = Matrix.allocate(k, "pade", n, 2 * n);
  const times = k.routine(
    "dense_product",
    "The product of two square matrices.",
    { result: n * n, a: n * n, b: n * n },
    (v) => multiply(k, new Matrix(v.result, n, n), new Matrix(v.a, n, n), new Matrix(v.b, n, n)),
  );
  const everywhere = (body: (i: Int, j: Int) => void): void => k.each(n, (i) => k.each(n, (j) => body(i, j)));
  const addIdentity = (m: Matrix, multiple: number): void =>
    k.each(n, (i) => k.set(m.at(i, i), add(m.at(i, i), multiple)));

  spread(k, a, pattern, jacobian);
  const norm = k.reduce("norm", n, 0, (largest, i) =>
    max(
      k.reduce("row", n, 0, (row, j) => add(row, abs(a.at(i, j)))),
      largest,
    ),
  );
  const [scale, halvings] = [k.variable("scale", step), k.variable("halvings", 0)];
  k.loop(() => {
    const large = k.let("large", and(active, gt(abs(mul(scale, norm)), LARGEST_NORM), lt(halvings, 1100)));
    k.exit("none", large);
    k.set(scale, mul(scale, 0.5), large);
    k.count(halvings, large);
  });
  k.fill(a.cells, (e) => mul(a.cells.at(e), scale));

  const { numerator, denominator } = pade(p);
  k.fill(fraction.cells, () => 0);
  k.fill(power.cells, () => 0);
  addIdentity(power, 1);
  for (let degree = 0; degree <= DEGREE; degree++) {
    const [left, right] = [fraction, new Matrix(fraction.cells.slice(n, 0), n, 2 * n)];
    everywhere((i, j) => {
      k.set(left.at(i, j), add(left.at(i, j), mul(present(denominator[degree]), power.at(i, j))));
      k.set(right.at(i, j), add(right.at(i, j), mul(present(numerator[degree]), power.at(i, j))));
    });
    if (degree === DEGREE) {
      eliminate(k, fraction);
      everywhere((i, j) => k.set(present(phi[p]).at(i, j), right.at(i, j)));
    } else {
      times({ result: product.cells, a: a.cells, b: power.cells });
      k.copy(power.cells, product.cells);
    }
  }
  // φₖ(A) = A·φₖ₊₁(A) + I/k!
  for (let index = p - 1; index >= 0; index--) {
    times({ result: present(phi[index]).cells, a: a.cells, b: present(phi[index + 1]).cells });
    if (index > 0) addIdentity(present(phi[index]), 1 / factorial(index));
  }

  // φₖ(2A) = (φ₀·φₖ + Σⱼ φⱼ/(k - j)!)/2ᵏ, for j from 1 to k.
  k.loop(() => {
    const short = k.let("short", gt(halvings, 0));
    k.exit("none", short);
    for (let index = p; index >= 0; index--) {
      const current = present(phi[index]).cells;
      times({ result: product.cells, a: present(phi[0]).cells, b: current });
      const lower = (e: Int): Expr =>
        sum(phi.slice(1, Math.max(index, 1)).map((m, j) => div(m.cells.at(e), factorial(index - j - 1))));
      k.fill(current, (e) => div(add(product.cells.at(e), mul(2, current.at(e)), lower(e)), 2 ** index), short);
    }
    k.set(halvings, sub(halvings, 1), short);
  });
  addIdentity(present(phi[0]), 1);
  return phi;
}
