/** Butcher's order conditions: one for each rooted tree (Hairer, Nørsett and Wanner I, section II.2). */
import { present } from "../diagnostics/error.js";

export interface Stages {
  /** Square. */
  readonly a: readonly (readonly number[])[];
  readonly c: readonly number[];
}

export interface BrokenCondition {
  /** Its left side, such as `b·(c*A·c)`: · is the matrix product, and * is element by element. */
  readonly formula: string;
  /** It should be 1/density. */
  readonly value: number;
  readonly density: number;
}

export interface OrderOfWeights {
  readonly order: number;
  /** The first condition of the next order that fails. There is none at the highest order that is checked. */
  readonly broken?: BrokenCondition;
}

/** Order 12 has 4,766 trees, and each further one about three times as many. */
export const HIGHEST_CHECKED = 12;

/** Published decimals often have only eight digits. */
export const ROUNDING = 1e-7;

/** A tree as it hangs from its parent: a factor of the parent's weight at each stage. */
interface Branch {
  readonly size: number;
  readonly density: number;
  readonly symmetry: number;
  readonly values: readonly number[];
  readonly formula: string;
}

const dot = (u: readonly number[], v: readonly number[]): number => u.reduce((sum, x, i) => sum + x * present(v[i]), 0);

/** Each multiset of the first `count` branches that has `size` vertices in all. The branches ascend in size. */
function* forests(branches: readonly Branch[], count: number, size: number): Generator<Branch[]> {
  if (size === 0) yield [];
  for (let i = 0; i < count && present(branches[i]).size <= size; i++) {
    const branch = present(branches[i]);
    for (const rest of forests(branches, i + 1, size - branch.size)) yield [...rest, branch];
  }
}

function formulaOf(forest: readonly Branch[]): string {
  const factors = [...new Set(forest)].map((branch) => {
    const count = forest.filter((other) => other === branch).length;
    if (count === 1) return branch.formula;
    return branch.formula === "c" ? `c^${count}` : `(${branch.formula})^${count}`;
  });
  return factors.length > 1 ? `(${factors.join("*")})` : (factors[0] ?? "1");
}

/** The first stage whose time is not the sum of its row, or -1. */
export function stageOutOfTime({ a, c }: Stages, tolerance = ROUNDING): number {
  return a.findIndex((row, i) => {
    const size = row.reduce((sum, x) => sum + Math.abs(x), 1);
    return Math.abs(row.reduce((sum, x) => sum - x, present(c[i]))) > tolerance * size;
  });
}

/** The condition of each tree, by ascending size. */
function* conditionsOf(stages: Stages, b: readonly number[], tolerance: number) {
  const { a, c } = stages;
  // A leaf stands for the time, c, or for a state, A·1. Usually they are equal, and one kind of leaf is enough.
  const twoLeaves = stageOutOfTime(stages, tolerance) >= 0;
  const branches: Branch[] = [{ size: 1, density: 1, symmetry: 1, values: c, formula: "c" }];
  for (let size = 1; size <= HIGHEST_CHECKED; size++) {
    for (const forest of forests(branches, branches.length, size - 1)) {
      const weights = c.map((_, i) => forest.reduce((product, { values }) => product * present(values[i]), 1));
      const density = forest.reduce((product, branch) => product * branch.density, size);
      // Equal branches are neighbours, and n of them can be arranged in n! ways.
      const symmetry = forest.reduce(
        (product, branch, i) => product * branch.symmetry * (i + 1 - forest.indexOf(branch)),
        1,
      );
      const formula = formulaOf(forest);
      const scale = dot(b.map(Math.abs), weights.map(Math.abs));
      yield { size, density, symmetry, formula: `b·${formula}`, value: dot(b, weights), scale };
      if (size > 1 || twoLeaves) {
        const values = a.map((row) => dot(row, weights));
        branches.push({ size, density, symmetry, values, formula: `A·${formula}` });
      }
    }
  }
}

export function orderOf(stages: Stages, b: readonly number[], tolerance = ROUNDING): OrderOfWeights {
  for (const { size, density, formula, value, scale } of conditionsOf(stages, b, tolerance)) {
    if (!(Math.abs(value - 1 / density) <= tolerance * scale)) {
      return { order: size - 1, broken: { formula, value, density } };
    }
  }
  return { order: HIGHEST_CHECKED };
}

/** The Euclidean norm of the coefficients of the leading term of the local error, for weights of this order. */
export function errorNormOf(stages: Stages, b: readonly number[], order: number): number {
  let squares = 0;
  for (const { size, density, symmetry, value } of conditionsOf(stages, b, ROUNDING)) {
    if (size > order + 1) break;
    if (size > order) squares += ((value - 1 / density) / symmetry) ** 2;
  }
  return Math.sqrt(squares);
}

export function describeBroken({ formula, value, density }: BrokenCondition): string {
  return `${formula} is ${Number(value.toPrecision(10))}, not ${density === 1 ? "1" : `1/${density}`}`;
}
