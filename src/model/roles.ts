/** Gives each variable its role: inferred from the equations, and then changed as the user asks. */
import { type Warn, warning } from "../diagnostics/diagnostic.js";
import { fail, present } from "../diagnostics/error.js";
import { derivative } from "../math/differentiate.js";
import type { Equation } from "../math/equation.js";
import { type Expr, type Sym, symbol, toExpr, ZERO } from "../math/graph.js";
import type { State, Valued } from "./dynamics.js";
import { refuseUninitialised } from "./faults.js";
import type { Model, Variable } from "./model.js";
import type { Overrides } from "./overrides.js";
import type { Role } from "./relation.js";
import { targetsOf } from "./resets.js";

/** The variables by role, and what that changes in the model's equations. */
export interface Cast {
  readonly states: State[];
  readonly parameters: Valued[];
  readonly algebraics: Variable[];
  readonly dropped: Set<Equation | undefined>;
  readonly added: Equation[];
  /** The rates of what is a state no longer. */
  readonly knownRates: Map<Sym, Expr>;
}

export function refuseRole(variable: Variable, inferred: Role, overrides: Overrides, cause: string): never {
  const { role, place } = present(overrides.assignments.get(variable));
  return fail(
    `${variable.symbol.name} cannot be a ${role}: the model makes it a ${inferred}`.replaceAll("a arith", "an arith"),
    {
      place,
      cause,
      remedy: `Give it type="${inferred}", or leave it out`,
    },
  );
}

/** Applies what a relation asks for, where that has a meaning. */
function roleOf(variable: Variable, inferred: Role, overrides: Overrides): Role {
  const asked = overrides.assignments.get(variable)?.role ?? inferred;
  if (asked === inferred) return inferred;
  if (inferred === "timevar" || asked === "timevar")
    refuseRole(variable, inferred, overrides, "the time is what the derivatives are taken by");
  if (inferred === "diffvar") return asked;
  if (asked === "diffvar") refuseRole(variable, inferred, overrides, "no equation gives its derivative");
  if (asked === "arithvar") refuseRole(variable, inferred, overrides, "no equation is left to compute it");
  // An arithvar that is called a constvar is checked once the blocks are known.
  return inferred;
}

function initialOf(variable: Variable, computed: boolean, overrides: Overrides, warn: Warn): Expr | undefined {
  const value = overrides.values.get(variable);
  if (value !== undefined) return toExpr(value);
  if (variable.initial || computed || overrides.assignments.get(variable)?.role !== "constvar") return variable.initial;
  const { name } = variable.symbol;
  const remedy = `Give it one with --set ${name}=VALUE`;
  warn(warning(`the constvar ${name} has no value, and is taken to be 0`, { place: variable.place, remedy }));
  return ZERO;
}

export function castRoles(
  model: Model,
  time: Sym,
  { defining, derived }: { defining: ReadonlyMap<Sym, Equation>; derived: ReadonlySet<Variable> },
  overrides: Overrides,
  warn: Warn,
): Cast {
  const cast: Cast = {
    states: [],
    parameters: [],
    algebraics: [],
    dropped: new Set(),
    added: [],
    knownRates: new Map(),
  };
  const reset = new Set(targetsOf(model.resets));
  for (const variable of model.variables) {
    const subject = variable.symbol;
    const rate = derived.has(variable) ? undefined : variable.rate;
    if (subject === time) {
      roleOf(variable, "timevar", overrides);
      continue;
    }
    const definition = overrides.definitions.get(variable);
    // A number in the place of an equation makes a parameter, which a table of cells or an embedding program can set.
    if (!rate && definition?.value.kind === "constant") {
      cast.dropped.add(defining.get(subject));
      cast.parameters.push({ ...variable, initial: toExpr(overrides.values.get(variable) ?? definition.value) });
      continue;
    }
    const initial = initialOf(variable, Boolean(rate || definition) || defining.has(subject), overrides, warn);
    const inferred = rate ? "diffvar" : initial && !defining.has(subject) ? "constvar" : "arithvar";
    const role = definition ? "arithvar" : roleOf(variable, inferred, overrides);
    if (definition) cast.added.push({ left: subject, right: definition.value, place: definition.place });
    if (definition || role === "constvar") cast.dropped.add(defining.get(rate ?? subject));
    if (rate && role !== "diffvar") cast.knownRates.set(rate, definition ? derivative(definition.value, time) : ZERO);

    if (role === "arithvar") cast.algebraics.push({ ...variable, initial, rate });
    else if (!initial) refuseUninitialised(variable, defining);
    else if (role === "constvar" && (rate || !reset.has(variable))) cast.parameters.push({ ...variable, initial });
    else {
      // A constant that is reset is a state that stands still in between.
      const state = { ...variable, initial, rate: rate ?? symbol(`d(${subject.name})/d(${time.name})`) };
      if (!rate) cast.added.push({ left: state.rate, right: ZERO, place: variable.place });
      cast.states.push({ ...state, still: !rate, groups: overrides.assignments.get(variable)?.groups });
    }
  }
  return cast;
}
