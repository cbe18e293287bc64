/** Derivatives of a run by its parameters and initial values: what can be asked, and the columns that show them. */

import { fail } from "../diagnostics/error.js";
import { type Quantity, sensitivityName } from "../kernel/protocol.js";
import type { Direction } from "../lower/tangents/tangents.js";
import type { Expr } from "../math/graph.js";
import { tangentOf } from "../math/tangent.js";
import type { Problem } from "./load.js";
import type { KernelRequest } from "./request.js";
import { recipientOf } from "./variables.js";

/** Something that a column can show. */
export interface Shown extends Quantity {
  readonly value: Expr;
}

/** d(expr)/d(name), for an expression in the model's symbols and one of `problem.sensitivity`, in that name's units. */
export function sensitivityOf({ sensitivity }: Problem, expr: Expr, name: string): Expr {
  if (!sensitivity.includes(name)) throw new Error(`internal error: no sensitivity to ${name} was asked for`);
  return tangentOf(expr, sensitivity.indexOf(name));
}

const isPlain = (units: string): boolean => units === "" || units === "dimensionless";

/** The name and the units of d(quantity)/d(name). */
export function sensitivityQuantity({ directory }: Problem, quantity: Quantity, name: string): Quantity {
  const per = directory.get(name).units;
  const units = isPlain(per) ? quantity.units : `${isPlain(quantity.units) ? 1 : quantity.units}/${per}`;
  return { name: sensitivityName(quantity.name, name), units };
}

/** `shown`, and then for each name in turn their sensitivities to it. */
export function withSensitivities(problem: Problem, shown: readonly Shown[]): Shown[] {
  const by = (name: string): Shown[] =>
    shown.map((one) => ({
      ...sensitivityQuantity(problem, one, name),
      value: sensitivityOf(problem, one.value, name),
    }));
  return [...shown, ...problem.sensitivity.flatMap(by)];
}

function refuseCombinations({ scheme, dynamics }: Problem, { stepping, tables, resumes }: KernelRequest): void {
  const refuse = (what: string, cause: string, remedy?: string): never =>
    fail(`--sensitivity does not work with ${what}`, { cause, remedy });
  if (stepping !== "errorControl")
    refuse("--dt", "fixed steps do not find the edges of switches, whose movement is part of it", "Leave out --dt");
  if (!scheme.dense || (scheme.starter && !scheme.family)) {
    const remedy = "Use a scheme that has one, such as the default";
    refuse(scheme.name, "sensitivities are integrated along the scheme's interpolant", remedy);
  }
  if (tables) refuse("--tables", "a table has no derivative by the parameters in it", "Leave out --tables");
  if (resumes) refuse("cells that are advanced in turns", "a change between turns has no derivative");
  const [diluted] = dynamics.resets.flatMap((reset) => reset.diluted);
  if (diluted)
    refuse(
      `events that may dilute ${diluted.variable.symbol.name}`,
      "it has a rate rule, and its compartment's size varies",
    );
}

/** One for each name in `problem.sensitivity`. */
export function directionsOf(problem: Problem, request: KernelRequest): Direction[] {
  const { sensitivity, directory, dynamics } = problem;
  if (sensitivity.length > 0) refuseCombinations(problem, request);
  const free = new Set([...dynamics.states, ...dynamics.parameters].map(({ symbol }) => symbol));
  return sensitivity.map((name, i) => {
    const { variable, scale } = directory.get(name);
    if (sensitivity.indexOf(name) < i) fail(`--sensitivity names ${name} twice`, { remedy: "Name it once" });
    if (free.has(recipientOf(variable))) return { name, variable, scale };
    return fail(`there is no sensitivity to ${name}`, {
      place: variable.place,
      cause: "it is neither a parameter nor a state",
      remedy: "cellstep explain lists those",
    });
  });
}
