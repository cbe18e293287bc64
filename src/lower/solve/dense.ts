/** Dense matrices, stored by rows. */
import type { Builder } from "../../kernel/builder.js";
import type { Int, Table } from "../../kernel/ir.js";
import { WIDEST } from "../../kernel/passes/wide.js";
import { addressOf, type Cell, entry, plus, realOf, stored, times, type Vector } from "../../kernel/vector.js";
import { add, div, gt, mul, sub } from "../../math/arithmetic.js";
import { abs, max } from "../../math/functions.js";
import type { Pattern } from "../../structure/elimination.js";

export class Matrix {
  constructor(
    readonly cells: Vector,
    readonly height: number,
    readonly width: number,
  ) {}

  static allocate(k: Builder, name: string, height: number, width = height): Matrix {
    return new Matrix(k.vector(name, height * width), height, width);
  }

  at(row: Int, column: Int): Cell {
    return this.cells.at(plus(times(row, this.width), column));
  }
}

export function spread(k: Builder, target: Matrix, { rows, columns }: Pattern, entries: Vector): void {
  const places = k.table(
    "dense_place",
    rows.map((row, e) => row * target.width + (columns[e] as number)),
  );
  k.fill(target.cells, () => 0);
  k.each(rows.length, (e) => k.set(target.cells.at(entry(places, e)), entries.at(e)));
}

/** From this size on, the members of a team share a matrix. */
const LEAST_SHARED = 64;
const BAND = 16384;

/** Where a member's equal share of the range begins. */
const shareStart = (k: Builder, from: number, to: number, member: number): number =>
  from + Math.round(((to - from) * member) / k.members);

/** A loop along a row, of which one cell does several rounds at once. */
function along(k: Builder, from: number, to: number, body: (column: Int) => void): void {
  const whole = k.hasSpareLanes ? to - ((to - from) % WIDEST) : from;
  k.range(from, whole, body, true);
  k.range(whole, to, body);
}

/** Zeros of the left factor are skipped, which keeps products of banded matrices cheap. */
export function multiply(k: Builder, result: Matrix, a: Matrix, b: Matrix): void {
  // A band of b's rows at a time, which stays in the cache.
  const height = Math.ceil(BAND / b.width / (k.traits.manyLanes ? 4 : 1));
  const count = Math.ceil(a.width / height);
  const bands = k.table(
    "band_start",
    Array.from({ length: count + 1 }, (_, n) => Math.min(a.width, n * height)),
  );
  const rows = (from: number, to: number): void => {
    k.range(from, to, (i) => along(k, 0, b.width, (j) => k.set(result.at(i, j), 0)));
    k.each(count, (band) =>
      k.range(from, to, (i) =>
        k.range(entry(bands, band), entry(bands, plus(band, 1)), (m) => {
          const factor = k.let("factor", a.at(i, m));
          k.when(factor, () =>
            along(k, 0, b.width, (j) => k.set(result.at(i, j), add(result.at(i, j), mul(factor, b.at(m, j))))),
          );
        }),
      ),
    );
  };
  if (k.members === 1 || a.height < LEAST_SHARED) return void rows(0, a.height);
  const start = (member: number): number => shareStart(k, 0, a.height, member);
  const everyone = [...Array(k.members).keys()];
  const transfers = everyone.map((from) => ({
    from,
    to: everyone.filter((member) => member !== from),
    address: addressOf(result.at(start(from), 0)),
    length: (start(from + 1) - start(from)) * b.width,
  }));
  k.team((member) => rows(start(member), start(member + 1)), transfers);
}

/**
 * Subtracts multiples of row p from the rows between `rowsAt(p)`, in the right block and with `left` in the square one
 * too. The members of a team each take a share of the columns.
 */
function clearColumn(k: Builder, m: Matrix, pivot: Int, rowsAt: (p: Int) => readonly [Int, Int], left: boolean): void {
  const { height: n, width } = m;
  const clear = (p: Int, square: readonly [Int, Int], from: number, to: number): void =>
    k.range(...rowsAt(p), (i) => {
      const multiplier = k.let("multiplier", m.at(i, p));
      const subtract = (j: Int): void => k.set(m.at(i, j), sub(m.at(i, j), mul(multiplier, m.at(p, j))));
      k.when(multiplier, () => {
        if (left) k.range(...square, subtract);
        along(k, from, to, subtract);
      });
    });
  if (k.members === 1 || n < LEAST_SHARED) return void clear(pivot, [plus(pivot, 1), n], n, width);
  const cell = k.cell("pivot");
  k.set(cell, realOf(pivot));
  const startsOf = (member: number): Table =>
    k.table(
      "share_start",
      Array.from({ length: n }, (_, p) => shareStart(k, p + 1, n, member)),
    );
  k.team((member) => {
    const p = stored(cell);
    const square = [member, member + 1].map((owner) => (left ? entry(startsOf(owner), p) : n)) as [Int, Int];
    clear(p, square, shareStart(k, n, width, member), shareStart(k, n, width, member + 1));
  });
}

/**
 * Turns [A | B] into [… | A⁻¹B] by Gaussian elimination with scaled partial pivoting. Lanes need different pivots, so
 * rows are compared and swapped under a mask instead of being indexed.
 */
export function eliminate(k: Builder, m: Matrix): void {
  const { height: n, width } = m;
  k.each(n, (i) => {
    const largest = k.reduce("largest", n, Number.MIN_VALUE, (soFar, j) => max(abs(m.at(i, j)), soFar));
    k.each(width, (j) => k.set(m.at(i, j), div(m.at(i, j), largest)));
  });

  k.each(n, (p) => {
    k.range(plus(p, 1), n, (i) => {
      const better = k.let("better", gt(abs(m.at(i, p)), abs(m.at(p, p))));
      k.when(better, () =>
        k.range(p, width, (j) => {
          const upper = k.let("upper", m.at(p, j));
          k.set(m.at(p, j), m.at(i, j), better);
          k.set(m.at(i, j), upper, better);
        }),
      );
    });
    k.range(plus(p, 1), width, (j) => k.set(m.at(p, j), div(m.at(p, j), m.at(p, p))));
    clearColumn(k, m, p, (pivotRow) => [plus(pivotRow, 1), n], true);
  });
  k.each(n, (back) => clearColumn(k, m, plus(n - 1, times(-1, back)), (p) => [0, p], false));
}
