/** The eigenvalues of a sparse Jacobian, and the states that take part in each. */
import { EigenvalueDecomposition, LuDecomposition, Matrix } from "ml-matrix";
import { present } from "../../diagnostics/error.js";
import { type Complex, modulus } from "../../lab/analysis/complex.js";
import { stronglyConnected } from "../../structure/components.js";
import type { Pattern } from "../../structure/elimination.js";

export interface Mode extends Complex {
  /** The share of each state that has one, by the state's index. They sum to 1. */
  participation(): Map<number, number>;
}

/** A part of an eigenvalue that is below this fraction of its balanced block's norm is rounding error, and becomes 0. */
const RESOLUTION = 1e-13;

/**
 * Scales the states by powers of two until each row weighs as much as its column (Parlett and Reinsch, Numer. Math. 13,
 * 1969). Without it, states in millivolts beside states in moles cost the small eigenvalues all their digits.
 */
function balance(a: Matrix): void {
  for (let settled = false; !settled; ) {
    settled = true;
    for (let i = 0; i < a.rows; i++) {
      let [row, column] = [0, 0];
      for (let j = 0; j < a.rows; j++) {
        if (j === i) continue;
        row += Math.abs(a.get(i, j));
        column += Math.abs(a.get(j, i));
      }
      const factor = 2 ** Math.round((Math.log2(row) - Math.log2(column)) / 2);
      if (!(column * factor + row / factor < 0.95 * (column + row))) continue;
      const diagonal = a.get(i, i);
      a.mulRow(i, 1 / factor)
        .mulColumn(i, factor)
        .set(i, i, diagonal);
      settled = false;
    }
  }
}

/**
 * The participation factors |vₖ·wₖ| of right and left eigenvectors, which no choice of units changes. A complex vector is
 * held in two `columns`. Where the eigenvectors do not span the space, the right one alone must do.
 */
function factorsOf(right: Matrix, transposed: LuDecomposition, columns: readonly number[]): number[] {
  const lengths = (parts: readonly number[][]) =>
    present(parts[0]).map((_, k) => Math.hypot(...parts.map((part) => present(part[k]))));
  const v = lengths(columns.map((column) => right.getColumn(column)));
  if (transposed.isSingular()) return v;
  const unit = (column: number) => Matrix.zeros(right.rows, 1).set(column, 0, 1);
  const w = lengths(columns.map((column) => transposed.solve(unit(column)).getColumn(0)));
  const products = v.map((entry, k) => entry * present(w[k]));
  return products.every(Number.isFinite) ? products : v;
}

function modesOfBlock(block: Matrix, states: readonly number[]): Mode[] {
  if (states.length === 1)
    return [{ re: block.get(0, 0), im: 0, participation: () => new Map([[present(states[0]), 1]]) }];
  balance(block);
  const scale = 2 ** Math.ceil(Math.log2(Math.max(block.max(), -block.min())));
  const noise = RESOLUTION * block.div(scale).norm();
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(block);
  const cleaned = (part: number) => (Math.abs(part) <= noise ? 0 : part * scale);
  let transposed: LuDecomposition | undefined;
  return realEigenvalues.map((re, n) => {
    const im = present(imaginaryEigenvalues[n]);
    const participation = () => {
      transposed ??= new LuDecomposition(eigenvectorMatrix.transpose());
      const factors = factorsOf(eigenvectorMatrix, transposed, im === 0 ? [n] : [n, n + Math.sign(im)]);
      const total = factors.reduce((sum, factor) => sum + factor);
      return new Map(states.map((state, k) => [state, present(factors[k]) / total]));
    };
    return { re: cleaned(re), im: cleaned(im), participation };
  });
}

/** The largest first. Each set of states that all act on one another is solved alone, which is exact and quicker. */
export function modesOf({ size, rows, columns }: Pattern, entries: readonly number[]): Mode[] {
  const whole = Matrix.zeros(size, size);
  const edges = Array.from({ length: size }, (): number[] => []);
  for (const [e, entry] of entries.entries()) {
    const [row, column] = [present(rows[e]), present(columns[e])];
    whole.set(row, column, entry);
    if (entry !== 0 && row !== column) edges[row]?.push(column);
  }
  return stronglyConnected(edges)
    .flatMap((states) => modesOfBlock(whole.selection(states, states), states))
    .sort((a, b) => modulus(b) - modulus(a) || b.im - a.im);
}
