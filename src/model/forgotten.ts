/**
 * With a value for I and none for E, I = g·(V - E) is solved for E. That is sound, and yet it is seldom what was meant:
 * more often the value of I is a placeholder, and that of E was forgotten. The equations cannot tell, so signs are counted.
 */
import { type Diagnostic, diagnostic, type Place } from "../diagnostics/diagnostic.js";
import { present } from "../diagnostics/error.js";
import { listOf } from "../diagnostics/wording.js";
import { ADD } from "../math/arithmetic.js";
import { type Expr, operandsOf, ZERO } from "../math/graph.js";
import { postOrder } from "../math/traverse.js";
import { UNMATCHED } from "../structure/matching.js";
import { type Claim, type Contest, freeAmong, mentionsIn } from "./contest.js";
import type { Variable } from "./model.js";
import type { Overrides } from "./overrides.js";

/** How many signs draw a warning, and how many an error. */
const [DOUBTFUL, PLAIN] = [2, 4];
const MOST_REPORTS = 10;
/** Each may go through the whole of a large implicit system. */
const MOST_SEARCHES = 1000;

/** What would lack an equation if `row` computed something else, and the rows that lead there. */
function displaced({ equations, symbols, matching }: Contest, mentions: readonly number[][], row: number) {
  const rows = new Set([row]);
  const columns = new Set<number>();
  const isAsWritten = (r: number): boolean => equations[r]?.left === symbols[present(matching.columnOf[r])];
  for (const from of rows) {
    const column = present(matching.columnOf[from]);
    const others = present(mentions[column]).filter(
      (other) => matching.columnOf[other] !== UNMATCHED && !isAsWritten(other),
    );
    const home = others.find((other) => equations[other]?.left === symbols[column]);
    if (home === undefined) columns.add(column);
    for (const other of home === undefined ? others : [home]) rows.add(other);
    for (const free of freeAmong(matching, present(matching.rows[from]))) columns.add(free);
  }
  return { rows, columns };
}

const isClock = ({ symbol }: Variable): boolean => /(^|\.)(t|time)$/i.test(symbol.name);

/** Whether it only adds variables, as a conservation law or the balance of a junction does. */
const isSum = (side: Expr): boolean =>
  side.kind === "apply" && postOrder([side]).every((node) => node.kind === "symbol" || operandsOf(node, ADD));

interface Suspicion {
  /** What stays at its value. */
  readonly kept: Variable;
  readonly lacking: readonly Variable[];
  /** The one among them that seems to be the time. */
  readonly clock: Variable | undefined;
  readonly place: Place | undefined;
}

function report(severity: Diagnostic["severity"], { kept, lacking, clock, place }: Suspicion): Diagnostic {
  const [name, names] = [kept.symbol.name, lacking.map(({ symbol }) => symbol.name)];
  const [verb, whom] = names.length > 1 ? ["have", "each that is a parameter"] : ["has", "it"];
  const fix = clock
    ? `If ${clock.symbol.name} is the time, add a differential equation, or give it type="timevar" in a RelML file`
    : `Give ${whom} a value, as with --set ${names[0]}=VALUE`;
  return diagnostic(severity, `${listOf(names)} ${verb} no value, so this equation does not compute ${name}`, {
    place,
    cause: `it is solved backwards, and ${name} stays at its initial value`,
    remedy: `${fix}. If ${name} is meant to be constant, give it type="constvar" in a RelML file`,
  });
}

export function forgottenValues(contest: Contest, overrides: Overrides, hasTime: boolean): Diagnostic[] {
  const { equations, variables, symbols, claims, matching } = contest;
  const mentions = mentionsIn(matching);
  const variableAt = (column: number): Variable => present(variables[column]);
  /** With that claim, and with no word from the user on its role. */
  const isInferred = (column: number, claim: Claim): boolean =>
    claims[column] === claim &&
    !overrides.assignments.get(variableAt(column))?.role &&
    !overrides.definitions.has(variableAt(column));
  const found: Diagnostic[] = [];
  const named = new Set<number>();
  let searches = 0;
  for (const [row, { left, right, place }] of equations.entries()) {
    const solved = symbols[present(matching.columnOf[row])];
    if (!solved || solved === left) continue;
    // It stands alone, best on the left, and it is read elsewhere although it is 0.
    const signsOf = (column: number): number => {
      const variable = variableAt(column);
      const isZero = variable.initial === ZERO && !overrides.values.has(variable);
      const alone = variable.symbol === left ? 2 : Number(variable.symbol === right);
      return solved === right && !alone ? 0 : alone + Number(isZero && present(mentions[column]).length > 1);
    };
    const [kept] = freeAmong(matching, present(matching.rows[row]))
      .filter((column) => isInferred(column, "valued") && signsOf(column) > 0)
      .sort((a, b) => signsOf(b) - signsOf(a));
    if (kept === undefined) continue;
    if (++searches > MOST_SEARCHES || found.length === MOST_REPORTS) break;

    const { rows, columns } = displaced(contest, mentions, row);
    const open = [...columns].filter((column) => isInferred(column, "valueless"));
    if (open.every((column) => named.has(column))) continue;
    const isReadBeyond = (column: number): boolean => present(mentions[column]).some((reader) => !rows.has(reader));
    const isOfUse = [...columns].some((column) => variableAt(column).rate) || open.some(isReadBeyond);
    if (isOfUse && (isSum(left) || isSum(right))) continue;
    // The last sign: the rest of the model reads what stays constant, and nothing that is solved for.
    const signs = signsOf(kept) + Number(isReadBeyond(kept) && !isOfUse);
    if (signs < DOUBTFUL) continue;
    for (const column of open) named.add(column);
    const lacking = open.map(variableAt);
    const clock = hasTime ? undefined : lacking.find(isClock);
    const isPlain = signs >= PLAIN || (clock && variableAt(kept).initial === ZERO);
    found.push(report(isPlain ? "error" : "warning", { kept: variableAt(kept), lacking, clock, place }));
  }
  return found;
}
