/** Which variables are algebraic, although an equation mentions their rates: y in y = 2·x and z = dy/dt. */
import { present } from "../diagnostics/error.js";
import type { Expr } from "../math/graph.js";
import { symbolsIn } from "../math/traverse.js";
import { Matching, UNMATCHED } from "../structure/matching.js";
import { type Contest, freeAmong, isCertain, mentionsIn } from "./contest.js";
import type { Variable } from "./model.js";
import type { Overrides } from "./overrides.js";

/** Matches the equations that are left over, now that each of `candidates` may be computed in the place of its rate. */
function rematched({ equations, variables, claims, matching }: Contest, candidates: readonly number[]) {
  const columnOf = new Map<Expr, number>(candidates.map((column) => [present(variables[column]).symbol, column]));
  const rows = equations.map(({ left, right }, row) => [
    ...present(matching.rows[row]),
    ...symbolsIn([left, right]).flatMap((symbol) => columnOf.get(symbol) ?? []),
  ]);
  const wider = new Matching(rows, variables.length);
  for (const [row, column] of matching.columnOf.entries()) if (column !== UNMATCHED) wider.offer(row, column);
  wider.complete((column) => isCertain(claims[column]));
  const derived = candidates.filter(
    (column) => matching.rows[present(wider.rowOf[column])]?.includes(column) === false,
  );
  return { derived, surplus: wider.freeRows().length };
}

/**
 * Taken for a state, such a variable leaves one equation over and one unknown without any. So does a constraint of a
 * higher index, which is told apart by the doubt over which state should go.
 */
export function derivedVariables(contest: Contest, { values }: Overrides): Variable[] {
  const { equations, variables, symbols, claims, columnOf, matching } = contest;
  const isLacking = (column: number): boolean => isCertain(claims[column]);
  if (matching.freeRows().length === 0 || !freeAmong(matching, matching.rows.flat()).some(isLacking)) return [];

  const mentions = mentionsIn(matching);
  const lefts = new Set(equations.map(({ left }) => left));
  const rated = new Map<Expr, Variable>(
    variables.flatMap((variable) => (variable.rate ? [[variable.symbol, variable]] : [])),
  );
  const hasValue = (variable: Variable): boolean => variable.initial !== undefined || values.has(variable);
  const isUnknown = (side: Expr): boolean =>
    rated.has(side) ? !hasValue(present(rated.get(side))) : isLacking(columnOf.get(side) ?? UNMATCHED);
  const sure: number[] = [];
  const doubtful: number[] = [];
  for (const [column, variable] of variables.entries()) {
    const { symbol, rate } = variable;
    if (symbols[column] !== rate) continue;
    const users = present(mentions[column]).map((row) => present(equations[row]));
    const isOnlyRead = users.every(({ left, right }) => [left, right].some((side) => side !== rate && isUnknown(side)));
    const isExplicit = lefts.has(symbol);
    if (hasValue(variable)) {
      if (isOnlyRead) (isExplicit ? sure : doubtful).push(column);
    } else if (isOnlyRead || isExplicit || !lefts.has(present(rate))) sure.push(column);
  }

  const plain = rematched(contest, sure);
  const all = [...sure, ...doubtful];
  const wider = rematched(contest, all);
  const isForced = (column: number): boolean =>
    !doubtful.includes(column) ||
    rematched(
      contest,
      all.filter((other) => other !== column),
    ).surplus > wider.surplus;
  const { derived } = wider.surplus < plain.surplus && wider.derived.every(isForced) ? wider : plain;
  return derived.map((column) => present(variables[column]));
}
