/** Matrices with auxiliary unknowns after the `inner` ones, whose equations have a right side of 0. */
import { present } from "../../diagnostics/error.js";
import type { Builder } from "../../kernel/builder.js";
import { entry, type Vector } from "../../kernel/vector.js";
import { neg } from "../../math/arithmetic.js";
import type { Expr } from "../../math/graph.js";
import type { Pattern } from "../../structure/elimination.js";
import { type LinearSystem, linearSystem, type Product, sparseProduct } from "./system.js";

/** The system as it looks to the inner unknowns. */
export function innerSystem(k: Builder, whole: LinearSystem, inner: number, size: number): LinearSystem {
  if (size === inner) return whole;
  // Nothing ever writes the end of this.
  const padded = k.vector("bordered_right", size);
  const all = k.vector("bordered_solution", size);
  return {
    factor: whole.factor,
    solve(right, solution) {
      k.copy(padded.slice(0, inner), right);
      whole.solve(padded, all);
      k.copy(solution, all.slice(0, inner));
    },
  };
}

/** The product with A - B·G⁻¹·C, for the matrix [A B; C G]. */
export function innerProduct(k: Builder, pattern: Pattern, inner: number, active: Expr): Product {
  const multiply = sparseProduct(k, pattern);
  const count = pattern.size - inner;
  if (count === 0) return multiply;
  const { rows, columns } = pattern;
  const corner = [...rows.keys()].filter((e) => Math.min(present(rows[e]), present(columns[e])) >= inner);
  const within = (lines: readonly number[]): number[] => corner.map((e) => present(lines[e]) - inner);
  const [places, entries] = [k.table("corner_entry", corner), k.vector("corner", corner.length)];
  const cornerPattern = { size: count, rows: within(rows), columns: within(columns) };
  const system = linearSystem(k, "auxiliary", cornerPattern, entries, active);
  const [factor, product] = [k.vector("bordered_factor", pattern.size), k.vector("bordered_product", pattern.size)];
  const auxiliary: Vector = factor.slice(inner, count);
  return (matrix, vector, result) => {
    k.fill(entries, (e) => matrix.at(entry(places, e)));
    system.factor();
    k.copy(factor.slice(0, inner), vector);
    k.fill(auxiliary, () => 0);
    multiply(matrix, factor, product);
    system.solve(product.slice(inner, count), auxiliary);
    k.fill(auxiliary, (i) => neg(auxiliary.at(i)));
    multiply(matrix, factor, product);
    k.copy(result, product.slice(0, inner));
  };
}
