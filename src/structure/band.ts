/** A band that holds a sparse matrix throughout an elimination with any exchanges of rows. */
import { present } from "../diagnostics/error.js";
import type { Pattern } from "./elimination.js";

/** Rows and columns are counted in the band's own order. An end is the first index past a range. */
export interface Band {
  /** The matrix's row and column at each position. */
  readonly rows: readonly number[];
  readonly columns: readonly number[];
  /** Row i is stored from `firstColumn[i]` to `columnEnd[i]`. */
  readonly firstColumn: readonly number[];
  readonly columnEnd: readonly number[];
  /** The pivot of column p is in one of the rows from p to `rowEnd[p]`. */
  readonly rowEnd: readonly number[];
}

type Lists = readonly (readonly number[])[];

function listsBy(size: number, keys: readonly number[], values: readonly number[]): number[][] {
  const lists = Array.from({ length: size }, (): number[] => []);
  for (const [e, key] of keys.entries()) lists[key]?.push(present(values[e]));
  return lists;
}

/** The columns that shared rows lead to from `start`, nearest first. */
function breadthFirst(start: number, inRow: Lists, inColumn: Lists): Set<number> {
  const [columns, rows] = [new Set([start]), new Set<number>()];
  for (const column of columns) {
    for (const row of present(inColumn[column])) {
      if (!rows.has(row)) for (const other of present(inRow[row])) columns.add(other);
      rows.add(row);
    }
  }
  return columns;
}

/** Reverse Cuthill-McKee (George and Liu 1981). A crowded row or column would make all the others neighbours. */
function columnOrder(inRow: Lists, inColumn: Lists): number[] {
  const isCrowded = (list: readonly number[]): boolean => list.length > Math.max(16, 4 * Math.sqrt(inRow.length));
  const crowded = new Set([...inColumn.keys()].filter((column) => isCrowded(present(inColumn[column]))));
  const sparseRows = inRow.map((columns) =>
    isCrowded(columns) ? [] : columns.filter((column) => !crowded.has(column)),
  );
  const order = new Set(crowded);
  for (const column of inColumn.keys()) {
    if (order.has(column)) continue;
    const far = present([...breadthFirst(column, sparseRows, inColumn)].at(-1));
    for (const reached of breadthFirst(far, sparseRows, inColumn)) order.add(reached);
  }
  return [...order].reverse();
}

/** The position of each of the numbers in `order`. */
export function positionsIn(order: readonly number[]): number[] {
  const positions = [...order];
  for (const [position, column] of order.entries()) positions[column] = position;
  return positions;
}

export function bandOf(pattern: Pattern): Band {
  const { size } = pattern;
  const inRow = listsBy(size, pattern.rows, pattern.columns);
  const columns = columnOrder(inRow, listsBy(size, pattern.columns, pattern.rows));
  const positions = positionsIn(columns);
  const spans = inRow
    .map((ofRow, row) => ({
      row,
      first: ofRow.reduce((least, column) => Math.min(least, present(positions[column])), size),
      end: ofRow.reduce((most, column) => Math.max(most, present(positions[column]) + 1), 0),
    }))
    .sort((a, b) => a.first - b.first);
  const firstColumn = spans.map(({ first }, i) => Math.min(first, i));
  const [columnEnd, rowEnd]: [number[], number[]] = [[], []];
  for (let [p, row, end] = [0, 0, 0]; p < size; p++) {
    for (; row < size && present(firstColumn[row]) <= p; row++) end = Math.max(end, present(spans[row]).end);
    columnEnd.push(Math.max(end, p + 1));
    rowEnd.push(row);
  }
  return { rows: spans.map(({ row }) => row), columns, firstColumn, columnEnd, rowEnd };
}
