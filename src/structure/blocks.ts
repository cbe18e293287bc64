import { present } from "../diagnostics/error.js";
import { degreeIn, NONLINEAR } from "../math/affine.js";
import type { Equation } from "../math/equation.js";
import type { Expr, Sym } from "../math/graph.js";
import { symbolsIn } from "../math/traverse.js";
import { stronglyConnected } from "./components.js";
import { isolate, residualOf } from "./isolate.js";
import { Matching, UNMATCHED } from "./matching.js";

interface Members<E> {
  /** Each is matched with the equation at its index. */
  readonly unknowns: readonly Sym[];
  readonly equations: readonly E[];
  /** The unknowns of earlier blocks that it reads, and any that nothing computes. */
  readonly reads: readonly Sym[];
}

export type Block<E extends Equation = Equation> = Members<E> &
  ({ readonly kind: "assignment"; readonly value: Expr } | { readonly kind: "linear" | "nonlinear" });

export interface Sorted<E extends Equation> {
  readonly blocks: readonly Block<E>[];
  /** For each equation too many: it and its rivals, and the unknowns that they all compete to define. */
  readonly surplus: readonly { readonly equations: readonly E[]; readonly unknowns: readonly Sym[] }[];
  readonly undetermined: ReadonlySet<Sym>;
}

/** Equations are rows and unknowns are columns. An unknown alone on the left is matched first, if `eager` allows. */
export function matchingOf(
  equations: readonly Equation[],
  unknowns: readonly Sym[],
  eager: (column: number) => boolean = () => true,
): Matching {
  const columns = new Map<Expr, number>(unknowns.map((unknown, i) => [unknown, i]));
  const rows = equations.map(({ left, right }) =>
    symbolsIn([left, right]).flatMap((symbol) => columns.get(symbol) ?? []),
  );
  const matching = new Matching(rows, unknowns.length);
  equations.forEach(({ left }, row) => {
    const column = columns.get(left);
    if (column !== undefined && eager(column)) matching.offer(row, column);
  });
  return matching;
}

function classified<E extends Equation>(members: Members<E>): Block<E> {
  const { unknowns, equations } = members;
  const value = unknowns.length === 1 ? isolate(present(equations[0]), present(unknowns[0])) : undefined;
  if (value) return { kind: "assignment", ...members, value };
  const solved = new Set<Expr>(unknowns);
  const degree = degreeIn((node) => solved.has(node));
  return { kind: equations.some((e) => degree(residualOf(e)) === NONLINEAR) ? "nonlinear" : "linear", ...members };
}

/**
 * Matches equations with unknowns, and sorts them into blocks that can be solved one after another. Where equations are
 * too few, they go to the `favoured` unknowns.
 */
export function sortEquations<E extends Equation>(
  equations: readonly E[],
  unknowns: readonly Sym[],
  favoured?: (unknown: Sym) => boolean,
): Sorted<E> {
  const matching = matchingOf(equations, unknowns);
  if (favoured) matching.complete((column) => favoured(present(unknowns[column])));
  matching.complete();
  const { rows, rowOf, columnOf } = matching;
  const unknownAt = (column: number): Sym => present(unknowns[column]);
  const equationAt = (row: number): E => present(equations[row]);

  const needs = rows.map((columns, row) =>
    columnOf[row] === UNMATCHED
      ? []
      : columns.map((c) => rowOf[c] as number).filter((r) => r !== UNMATCHED && r !== row),
  );
  const blocks = stronglyConnected(needs)
    .filter(([row]) => columnOf[present(row)] !== UNMATCHED)
    .map((component) => {
      const matched = new Set(component.map((row) => columnOf[row] as number));
      const read = new Set(component.flatMap((row) => present(rows[row])).filter((column) => !matched.has(column)));
      return classified({
        unknowns: [...matched].map(unknownAt),
        equations: component.map(equationAt),
        reads: [...read].map(unknownAt),
      });
    });
  const surplus = matching.freeRows().map((row) => {
    const columns = [...matching.reach(row)];
    return {
      equations: [row, ...columns.map((c) => rowOf[c] as number)].map(equationAt),
      unknowns: columns.map(unknownAt),
    };
  });
  return { blocks, surplus, undetermined: new Set(unknowns.filter((_, column) => rowOf[column] === UNMATCHED)) };
}

/** The blocks that `wanted` depends on, in order, and every unknown that they compute or read. */
export function neededFor<B extends Pick<Block, "unknowns" | "reads">>(
  blocks: readonly B[],
  wanted: Iterable<Sym>,
): { blocks: B[]; symbols: Set<Sym> } {
  const symbols = new Set(wanted);
  const needed: B[] = [];
  for (const block of blocks.toReversed()) {
    if (!block.unknowns.some((unknown) => symbols.has(unknown))) continue;
    needed.push(block);
    for (const symbol of [...block.unknowns, ...block.reads]) symbols.add(symbol);
  }
  return { blocks: needed.reverse(), symbols };
}

/** A function that gives the indices of the blocks that one of them reads. */
export function needsOf(blocks: readonly Block[]): (block: Block) => number[] {
  const indexOf = new Map(blocks.flatMap(({ unknowns }, i) => unknowns.map((unknown) => [unknown, i] as const)));
  return ({ reads }) => [...new Set(reads.flatMap((read) => indexOf.get(read) ?? []))].sort((a, b) => a - b);
}
