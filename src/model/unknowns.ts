/** The equations that are solved for a variable with a value. */
import { type Warn, warning } from "../diagnostics/diagnostic.js";
import { fail, present } from "../diagnostics/error.js";
import { listOf } from "../diagnostics/wording.js";
import type { Equation } from "../math/equation.js";
import type { Sym } from "../math/graph.js";
import { symbolsIn } from "../math/traverse.js";
import { type Matching, UNMATCHED } from "../structure/matching.js";
import { type Contest, freeAmong, isCertain } from "./contest.js";

/** The equations left over that can only be meant to be solved for a variable with a value. */
function implicitRows({ equations, claims, columnOf, matching }: Contest): number[] {
  // With an unknown that no equation is left for, what is left over is a constraint of a higher index.
  if (freeAmong(matching, matching.rows.flat()).some((column) => isCertain(claims[column]))) return [];
  // A second definition is a mistake, and no reason to solve for a parameter, unless both share a candidate.
  return matching.freeRows().filter((row) => {
    const { left } = present(equations[row]);
    const rival = matching.rowOf[columnOf.get(left) ?? UNMATCHED] ?? UNMATCHED;
    if (equations[rival]?.left !== left) return true;
    const theirs = new Set(matching.rows[rival]);
    return freeAmong(matching, present(matching.rows[row])).some((column) => theirs.has(column));
  });
}

/** Equations that together have just as many candidates as they need take them all, which may settle others. */
function matchForced(matching: Matching, rows: readonly number[], choices: (row: number) => number[]): void {
  const isOpen = (row: number): boolean => matching.columnOf[row] === UNMATCHED;
  const options = new Map(rows.filter(isOpen).map((row) => [row, choices(row)]));
  const takers = new Map<number, number[]>();
  for (const [row, columns] of options) {
    for (const column of columns) if (!takers.get(column)?.push(row)) takers.set(column, [row]);
  }
  const left = (row: number): number[] => freeAmong(matching, present(options.get(row)));
  const takersOf = (columns: readonly number[]): number[] =>
    [...new Set(columns.flatMap((column) => present(takers.get(column))))].filter(isOpen);
  const queue = new Set(options.keys());
  for (const row of queue) {
    queue.delete(row);
    const columns = isOpen(row) ? left(row) : [];
    const allowed = new Set(columns);
    const rivals = takersOf(columns).filter((other) => left(other).every((column) => allowed.has(column)));
    if (rivals.length < columns.length) continue;
    matching.complete((column) => allowed.has(column), rivals);
    for (const other of takersOf(columns.filter((column) => matching.rowOf[column] !== UNMATCHED))) queue.add(other);
  }
}

/** Solves the implicit equations for variables with values, where there is only one way to choose those. */
function matchGuesses({ equations, symbols, matching }: Contest, rows: readonly number[]): void {
  const open = (): number[] => rows.filter((row) => matching.columnOf[row] === UNMATCHED);
  const reachable = (row: number): number[] => freeAmong(matching, matching.reach(row));
  for (const choices of [(row: number) => freeAmong(matching, present(matching.rows[row])), reachable]) {
    matchForced(matching, rows, choices);
    // A coupled system, in which no equation mentions all the unknowns.
    const columns = new Set(open().flatMap(choices));
    if (columns.size <= open().length) matching.complete((column) => columns.has(column), rows);
  }
  for (const row of open()) {
    const names = reachable(row).map((column) => present(symbols[column]).name);
    if (names.length === 0) continue;
    fail("it is not clear which variable this equation computes", {
      place: equations[row]?.place,
      cause: `it could be solved for any of ${listOf(names)}`,
      remedy: 'Remove the initial value of the unknown one, or give it type="arithvar" in a RelML file',
    });
  }
}

/**
 * A value that is taken as a guess may have been meant as a constant: the total in x + y = total, a variable that
 * nothing else reads, or one that is solved for only because another has two equations.
 */
function warnOfGuesses(
  { equations, symbols, claims, matching }: Contest,
  implicit: ReadonlySet<number>,
  states: ReadonlySet<Sym>,
  warn: Warn,
): void {
  const mentions = tally(matching.rows.flat());
  const definitions = tally(equations.map(({ left }) => left));
  for (const [row, { left, right, place }] of equations.entries()) {
    const column = present(matching.columnOf[row]);
    if (claims[column] !== "valued") continue;
    const unknown = present(symbols[column]);
    const message = `this equation is solved for ${unknown.name}, whose value is taken as a guess`;
    const unread = mentions.get(column) === 1;
    if (implicit.has(row) && left.kind === "symbol" && left !== unknown && present(definitions.get(left)) > 1) {
      warn(
        warning(message, {
          place,
          cause: `${left.name} has another equation`,
          remedy: "If that is a mistake, remove one of the two",
        }),
      );
    } else if (
      implicit.has(row)
        ? states.size > 0 && (unread || right === unknown)
        : unread && symbolsIn([right]).some((s) => states.has(s))
    ) {
      const remedy = "If that is a constant, the equation constrains the states: an index above 1, which cannot be run";
      warn(warning(message, { place, remedy }));
    }
  }
}

function tally<T>(items: readonly T[]): Map<T, number> {
  const counts = new Map<T, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

/** Decides which equation defines what. The value of a variable that gets one is the guess for its solve. */
export function definingEquations(contest: Contest, warn: Warn): Map<Sym, Equation> {
  const { equations, variables, symbols, matching } = contest;
  const implicit = implicitRows(contest);
  matchGuesses(contest, implicit);
  const states = variables.flatMap(({ symbol, rate }) => (rate ? symbol : []));
  warnOfGuesses(contest, new Set(implicit), new Set(states), warn);
  return new Map(
    symbols.flatMap((symbol, column) => {
      const equation = equations[present(matching.rowOf[column])];
      return equation ? [[symbol, equation] as const] : [];
    }),
  );
}
