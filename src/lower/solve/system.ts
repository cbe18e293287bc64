import type { Builder } from "../../kernel/builder.js";
import type { Int } from "../../kernel/ir.js";
import type { Store } from "../../kernel/section.js";
import { type Cell, entry, realOf, Vector } from "../../kernel/vector.js";
import { add, and, mul, sub } from "../../math/arithmetic.js";
import { floor } from "../../math/functions.js";
import type { Expr } from "../../math/graph.js";
import { type Pattern, planElimination } from "../../structure/elimination.js";
import { solveAgain } from "./pivoting.js";
import { tabled } from "./tabled.js";
import { substitution, UNROLLED } from "./unrolled.js";

const [MOST_UNROLLED, LARGEST_UNROLLED] = [5000, 200];
const HOT_ROOM = 4;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export interface LinearSystem {
  factor(): void;
  /** The two vectors must differ. */
  solve(right: Vector, solution: Vector): void;
}

/** The elements of one of several vectors, which lie side by side. */
export type Several = (which: Int, element: Int) => Cell;

export interface SparseSystem extends LinearSystem {
  /** Solves for `count` right sides. Where the processor has lanes to spare, those take them, and the vectors must be padded. */
  solveEach(count: number, right: Several, solution: Several): void;
}

/**
 * A sparse system whose entries are in the workspace, and stay as they are from `factor` to the last `solve`. One that
 * `isHot` is straight-line code up to a larger size.
 */
export function linearSystem(
  k: Builder,
  name: string,
  pattern: Pattern,
  matrix: Vector | readonly Expr[],
  active: Expr,
  isHot = false,
): SparseSystem {
  const { size } = pattern;
  const plan = planElimination(pattern);
  const entries = matrix instanceof Vector ? matrix.cells() : matrix;
  const assemble = (target: Vector): void => {
    if (matrix instanceof Vector) k.copy(target.slice(0, matrix.length), matrix);
    else k.section({ stores: matrix.map((value, e): Store => [target.at(e), value]), labels: new Map() });
  };
  const lu = {
    k,
    plan,
    entries,
    assemble,
    factors: k.vector(`${name}_factors`, plan.slots),
    poor: k.cell(`${name}_poor`),
  };
  const room = isHot ? HOT_ROOM : 1;
  const method =
    plan.operations <= room * MOST_UNROLLED && size <= room * LARGEST_UNROLLED ? UNROLLED : tabled(k, plan, size);
  const lengths = { right: size, solution: size };

  const withPivoting = k.routine(
    `${name}_pivot`,
    "Solves again, with pivoting, where the fixed order was poor.",
    lengths,
    ({ right, solution }) => {
      const values = k.vector(`${name}_entries`, entries.length);
      assemble(values);
      solveAgain(k, { pattern, entries: values, right, solution }, k.let("again", and(lu.poor, active)));
    },
  );
  const solve = k.routine(`${name}_solve`, `Solves with the factors of ${name}.`, lengths, (vectors) => {
    method.solve(lu, vectors.right, vectors.solution);
    if (size > 1) k.when(and(lu.poor, active), () => withPivoting(vectors));
  });
  return {
    factor: k.procedure(`${name}_factor`, `The LU factors of ${name}, ${size} by ${size}.`, () =>
      isHot ? k.often(() => method.factor(lu)) : method.factor(lu),
    ),
    solve: (right, solution) => solve({ right, solution }),
    solveEach(count, right, solution) {
      const [one, solved] = [k.vector(`${name}_right`, size), k.vector(`${name}_solved`, size)];
      const inTurn = (): void =>
        k.each(count, (n) => {
          k.each(size, (i) => k.set(one.at(i), right(n, i)));
          solve({ right: one, solution: solved });
          k.each(size, (i) => k.set(solution(n, i), solved.at(i)));
        });
      const atOnce = (n: Int): void => {
        const sides = one.cells().map((_, i) => right(n, i));
        k.section({ stores: substitution(lu, sides, (i) => solution(n, i)), labels: new Map() });
      };
      if (method === UNROLLED && k.hasSpareLanes && count > 1) {
        k.procedure(`${name}_solve_each`, `Solves with the factors of ${name}, for ${count} right sides.`, () =>
          k.range(0, count, atOnce, true),
        )();
        k.when(and(lu.poor, active), inTurn);
      } else inTurn();
    },
  };
}

/** Uneven weights from 1 to 2, for a right side that stands for errors. Equal ones would cancel just as fluxes do. */
export function scattered(index: Int): Expr {
  const turn = mul(GOLDEN, realOf(index));
  return add(1, sub(turn, floor(turn)));
}

/** Emits result = matrix·vector, for any matrix of one pattern. */
export type Product = (matrix: Vector, vector: Vector, result: Vector) => void;

export function sparseProduct(k: Builder, { size, rows, columns }: Pattern): Product {
  const lengths = { matrix: rows.length, vector: size, result: size };
  const call = k.routine("multiply", "A sparse matrix times a vector.", lengths, ({ matrix, vector, result }) => {
    const [rowOf, columnOf] = [k.table("entry_row", rows), k.table("entry_column", columns)];
    k.fill(result, () => 0);
    k.each(rows.length, (e) => {
      const target = result.at(entry(rowOf, e));
      k.set(target, add(target, mul(matrix.at(e), vector.at(entry(columnOf, e)))));
    });
  });
  return (matrix, vector, result) => call({ matrix, vector, result });
}
