import { present } from "../../diagnostics/error.js";
import type { Store } from "../../kernel/section.js";
import type { Cell } from "../../kernel/vector.js";
import { add, and, div, le, mul, not, sub } from "../../math/arithmetic.js";
import { finite, max } from "../../math/functions.js";
import { type Expr, ZERO } from "../../math/graph.js";
import { type Factorisation, growth, type Method } from "./factors.js";

/** LU as straight-line code. */
export const UNROLLED: Method = {
  factor({ k, plan, entries, factors, poor }) {
    const a = Array.from({ length: plan.slots }, (_, slot) => entries[slot] ?? ZERO);
    const at = (slot: number): Expr => present(a[slot]);
    const stores: Store[] = [];
    let [worst, inverses]: [Expr, Expr] = [ZERO, ZERO];
    for (const { slot, below, right, updates } of plan.pivots) {
      const inverse = div(1, at(slot));
      if (at(slot) !== entries[slot]) worst = max(worst, growth(at(slot), entries[slot] ?? ZERO));
      inverses = add(inverses, inverse);
      stores.push([factors.at(slot), inverse], ...right.map(([, u]): Store => [factors.at(u), at(u)]));
      below.forEach(([, l], i) => {
        const multiplier = mul(at(l), inverse);
        stores.push([factors.at(l), multiplier]);
        right.forEach(([, u], j) => {
          const target = present(updates[i]?.[j]);
          a[target] = sub(at(target), mul(multiplier, at(u)));
        });
      });
    }
    k.section({ stores: [...stores, [poor, not(and(le(worst, 0), finite(inverses)))]], labels: new Map() });
  },

  solve(lu, right, solution) {
    lu.k.section({ stores: substitution(lu, right.cells(), (i) => solution.at(i)), labels: new Map() });
  },
};

/** The stores that solve with the factors. */
export function substitution(
  { plan, factors }: Factorisation,
  right: readonly Expr[],
  solution: (i: number) => Cell,
): Store[] {
  const y = [...right];
  for (const { row, below } of plan.pivots) {
    for (const [i, l] of below) y[i] = sub(present(y[i]), mul(factors.at(l), present(y[row])));
  }
  const x: Expr[] = [];
  const position = new Map(plan.pivots.map(({ column }, i) => [column, i]));
  return plan.pivots.toReversed().map(({ row, column, slot, right: upper }): Store => {
    // The unknown that was found last is subtracted last, so that the rest need not wait for it.
    const terms = upper.toSorted(([a], [b]) => present(position.get(b)) - present(position.get(a)));
    const rest = terms.reduce((soFar, [j, u]) => sub(soFar, mul(factors.at(u), present(x[j]))), present(y[row]));
    x[column] = mul(rest, factors.at(slot));
    return [solution(column), present(x[column])];
  });
}
