/** A <tableau> is short for the declarations and equations of a Runge-Kutta scheme. */
import { type Place, type Warn, warning } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import { add, mul, sum } from "../../math/arithmetic.js";
import { apply, type Expr } from "../../math/graph.js";
import { RATES } from "../../scheme/calls.js";
import { describeBroken, orderOf, type Stages, stageOutOfTime } from "../../scheme/order-conditions.js";
import type { SchemeEquation } from "../../scheme/scheme.js";
import type { XmlElement } from "../xml/element.js";
import { optionalWholeAttribute } from "./attributes.js";
import type { Declarations } from "./declarations.js";
import { type Names, SHAPES, type Variable, type VariableType } from "./names.js";
import { type Row, type Rows, readRows } from "./tableau-rows.js";

/** Equal, but for the rounding of two ways to write a number. */
const same = (a: number, b: number): boolean => Math.abs(a - b) <= 4 * Number.EPSILON * Math.abs(b);

/** The tableau's variable of this name, which the file may have declared too. */
function tableauVariable(names: Names, name: string, type: VariableType, place: Place): Variable {
  const declared = names.get(name);
  if (!declared) return names.declareVariable(name, type, place);
  const fits =
    declared.kind === "variable" && (SHAPES[type] === "states" ? declared.shape === "states" : declared.type === type);
  if (fits) return declared;
  return fail(`the tableau needs the name ${name} for its ${type}`, { place: declared.place, remedy: "Rename this." });
}

/** The order that the weights have. A different claim gets a warning, because a scheme runs as written. */
function checkedOrder(stages: Stages, { entries, place }: Row, claim: number | undefined, warn: Warn): number {
  const { order, broken } = orderOf(stages, entries);
  if (!broken || (claim === undefined ? order > 0 : claim === order)) return order;
  const message = `these weights have order ${order}${claim === undefined ? "" : `, not the declared ${claim}`}`;
  const details =
    claim !== undefined && claim < order
      ? { remedy: `Declare ${order}.` }
      : { cause: describeBroken(broken), remedy: "Look for a mistyped coefficient." };
  warn(warning(message, { place, ...details }));
  return order;
}

/** Checks the orders, and returns that of the error estimate, if there is one. */
function errorOrder(element: XmlElement, rows: Rows, claim: number | undefined, warn: Warn): number | undefined {
  const stages = { a: rows.stages.map(({ entries }) => entries), c: rows.stages.map(({ time }) => time) };
  const late = rows.stages[stageOutOfTime(stages)];
  if (late) {
    const cause = `its time is ${late.time}, but its row adds up to ${late.entries.reduce((a, b) => a + b)}`;
    const remedy = "Look for a mistyped coefficient, or a missing comma before a sign.";
    warn(warning("this stage's time does not match its state", { place: late.place, cause, remedy }));
  }
  const order = checkedOrder(stages, rows.weights, claim, warn);
  const declared = optionalWholeAttribute(element, "embedded-order", 0);
  const { embedded } = rows;
  if (!embedded) {
    if (declared !== undefined) fail("embedded-order needs a second row of weights", { place: element.place });
    return undefined;
  }
  if (embedded.entries.every((x, j) => same(x, present(rows.weights.entries[j])))) {
    fail("the embedded weights equal the first", { place: embedded.place, cause: "so the error would always be 0" });
  }
  const computed = checkedOrder(stages, embedded, declared, warn);
  // The difference of two results is as large as the error of the poorer one.
  return Math.min(order, declared ?? computed);
}

/** Adds the tableau's variables to `found`, and returns its equations. */
export function expandTableau(element: XmlElement, found: Declarations, order: number | undefined, warn: Warn) {
  const { names } = found;
  const { place } = element;
  const rows = readRows(element, names);
  const { stages, weights, embedded } = rows;
  found.input ??= tableauVariable(names, "xi", "diffvar", place);
  found.output ??= tableauVariable(names, "xo", "diffvar", place);
  const [xi, xo] = [found.input.symbol, found.output.symbol];
  if (xi === xo) fail(`${xi.name} cannot be both the tableau's input and its output`, { place });
  const t = tableauVariable(names, "t", "timevar", place).symbol;
  const d = tableauVariable(names, "d", "deltatimevar", place).symbol;
  const k = stages.map((row, i) => tableauVariable(names, `k${i + 1}`, "derivativevar", row.place).symbol);
  if (!names.get("f")) names.declare("f", { kind: "function", type: "diffequ", place });

  const increment = (entries: readonly number[]): Expr => mul(d, sum(entries.map((x, j) => mul(x, present(k[j])))));
  const equation = (left: Expr, right: Expr, { place }: Row): SchemeEquation => ({
    left,
    right,
    place,
    shape: "states",
  });
  const equations = stages.map((row, i) => {
    // Written as f(xo, t + d), such a stage can serve as the next step's f(xi, t).
    const atEnd = row.entries.every((x, j) => same(x, present(weights.entries[j])));
    const x = atEnd ? xo : add(xi, increment(row.entries));
    return equation(present(k[i]), apply(RATES, x, add(t, mul(same(row.time, 1) ? 1 : row.time, d))), row);
  });
  equations.push(equation(xo, add(xi, increment(weights.entries)), weights));

  const estimateOrder = errorOrder(element, rows, order, warn);
  if (embedded) {
    const variable = found.error?.variable ?? tableauVariable(names, "e", "diffvar", embedded.place);
    found.error = { variable, order: found.error?.order ?? estimateOrder };
    const differences = weights.entries.map((x, j) => x - present(embedded.entries[j]));
    equations.push(equation(variable.symbol, increment(differences), embedded));
  }
  return equations;
}
