/** What a user asked for that the sorted model shows to have no meaning. */
import { type Warn, warning } from "../diagnostics/diagnostic.js";
import { fail } from "../diagnostics/error.js";
import type { Equation } from "../math/equation.js";
import type { Sym } from "../math/graph.js";
import { symbolsIn } from "../math/traverse.js";
import { type Block, sortEquations } from "../structure/blocks.js";
import type { Dynamics } from "./dynamics.js";
import type { Overrides } from "./overrides.js";
import { refuseRole } from "./roles.js";

const mentionedIn = (equations: readonly Equation[]): Sym[] =>
  symbolsIn(equations.flatMap(({ left, right }) => [left, right]));

/** The symbols that change during a run. */
export function varying(blocks: readonly Block[], sources: Iterable<Sym>): Set<Sym> {
  const result = new Set(sources);
  for (const { equations, unknowns } of blocks) {
    if (mentionedIn(equations).some((s) => result.has(s))) for (const unknown of unknowns) result.add(unknown);
  }
  return result;
}

/** A state is made algebraic by setting its rate to 0, which must leave an equation for it. */
export function refuseUnsteady({ assignments }: Overrides, undetermined: ReadonlySet<Sym>): void {
  for (const [{ symbol, rate }, { place }] of assignments) {
    if (!rate || !undetermined.has(symbol)) continue;
    fail(`${symbol.name} cannot be an arithvar: the model makes it a diffvar`, {
      place,
      cause: `${rate.name} = 0 does not determine it`,
      remedy: 'Give it type="diffvar", or type="constvar" to freeze it',
    });
  }
}

/** In a system of simultaneous equations, none is a variable's own, so a definition has no one equation to replace. */
export function warnOfReplaced(defining: ReadonlyMap<Sym, Equation>, { definitions }: Overrides, warn: Warn): void {
  const doubtful = [...definitions.keys()]
    .map(({ symbol, rate }) => rate ?? symbol)
    .filter((unknown) => defining.has(unknown) && defining.get(unknown)?.left !== unknown);
  if (doubtful.length === 0) return;
  const { blocks } = sortEquations([...defining.values()], [...defining.keys()]);
  const coupled = new Set(blocks.flatMap(({ unknowns }) => (unknowns.length > 1 ? unknowns : [])));
  for (const unknown of doubtful.filter((symbol) => coupled.has(symbol))) {
    warn(
      warning(`${unknown.name} has no equation of its own, so its definition replaces this one`, {
        place: defining.get(unknown)?.place,
        cause: "one of several that are solved together",
        remedy: "If another should go, change the model's file",
      }),
    );
  }
}

/** `kept` holds the model's own equations that are still in force. */
export function refuseConflicts(dynamics: Dynamics, overrides: Overrides, kept: readonly Equation[]): void {
  const { time, blocks } = dynamics;
  const states = new Set(dynamics.states.map((state) => state.symbol));
  const changing = varying(blocks, [time, ...states]);
  const blockOf = new Map(blocks.flatMap((block) => block.unknowns.map((unknown) => [unknown, block] as const)));

  for (const [variable, { role, groups, place }] of overrides.assignments) {
    const symbol = variable.symbol;
    if (role === "constvar" && !overrides.definitions.has(variable) && blockOf.has(symbol) && changing.has(symbol))
      refuseRole(variable, "arithvar", overrides, "its equation makes it change with time");
    if (groups?.length && !states.has(symbol))
      fail(`${symbol.name} cannot be in a group`, {
        place,
        cause: "only states can, and it is none",
        remedy: "Remove the group",
      });
  }
  if ([...overrides.values.keys(), ...overrides.definitions.keys()].some(({ symbol }) => symbol === time)) {
    fail(`${time.name} is the time, and cannot be set`, {
      remedy: "Use --start to begin at another time, or --from to leave out the first rows",
    });
  }
  for (const { symbol } of overrides.values.keys()) {
    const block = blockOf.get(symbol);
    if (!block || block.kind === "nonlinear") continue;
    fail(`${symbol.name} cannot be set, because an equation computes it`, {
      place: block.equations[block.unknowns.indexOf(symbol)]?.place,
      remedy: `Replace the equation with --define '${symbol.name} = …'`,
    });
  }
  const mentioned = new Set(overrides.definitions.size > 0 ? mentionedIn(kept) : []);
  for (const [{ rate }, { value, place }] of overrides.definitions) {
    if (!rate || !mentioned.has(rate) || blockOf.has(rate)) continue;
    if (!symbolsIn([value]).some((s) => s !== time && changing.has(s))) continue;
    fail(`the model needs ${rate.name}, which this definition does not give`, {
      place,
      remedy: "Define it from the time and parameters alone",
    });
  }
  for (const { changes, place } of dynamics.resets) {
    const variable = changes.find((change) => !states.has(change.variable.symbol))?.variable;
    if (!variable) continue;
    fail(`${variable.symbol.name} cannot be reset`, {
      place,
      cause: "an equation decides its value at all times",
      remedy: "Reset a state or a constant",
    });
  }
}
