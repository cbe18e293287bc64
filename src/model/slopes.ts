/** The rates of algebraic variables, from their equations differentiated by the time. */
import { type Warn, warning } from "../diagnostics/diagnostic.js";
import { fail, present } from "../diagnostics/error.js";
import { sideOf } from "../math/decisions.js";
import { differentiator, FLAT, type Gradient } from "../math/differentiate.js";
import type { Equation } from "../math/equation.js";
import { type Expr, ONE, type Sym, symbol, ZERO } from "../math/graph.js";
import { regulariser } from "../math/singularities.js";
import { containing, expander, symbolsIn } from "../math/traverse.js";
import type { Block } from "../structure/blocks.js";
import { varying } from "./conflicts.js";
import type { Dynamics } from "./dynamics.js";
import type { Variable } from "./model.js";

/** Each order multiplies the size of an equation. */
const HIGHEST_ORDER = 8;

/** Equations that are solved together. */
interface System {
  readonly unknowns: readonly Sym[];
  readonly equations: readonly Equation[];
  /** How often they have been differentiated. */
  readonly order: number;
}

export interface Slopes {
  /** The rates that were asked for, and those that the chain rule needs on the way. */
  readonly variables: Variable[];
  readonly equations: Equation[];
  /** The rates that leave out a jump, with the equation that may make it. */
  readonly jumping: Map<Sym, Equation>;
}

function systemOf(block: Block): System {
  const { unknowns, equations } = block;
  if (block.kind !== "assignment") return { unknowns, equations, order: 0 };
  return {
    unknowns,
    equations: [{ ...present(equations[0]), left: present(unknowns[0]), right: block.value }],
    order: 0,
  };
}

/** `blocks` take the rates of the `derived` variables as given. A system's derivative is linear in its unknowns' rates. */
export function slopesOf(
  derived: readonly Variable[],
  {
    model,
    time,
    states,
    blocks,
    undetermined,
  }: Pick<Dynamics, "model" | "time" | "states" | "blocks" | "undetermined">,
): Slopes {
  const named = new Map(derived.map(({ symbol, rate }) => [symbol, present(rate)]));
  const owners = new Map([...named].map(([variable, rate]) => [rate, variable]));
  const changing = varying(blocks, [time, ...states.map(({ symbol }) => symbol), ...owners.keys(), ...undetermined]);
  const systems = new Map<Sym, System>();
  const file = (system: System): void => {
    for (const unknown of system.unknowns) systems.set(unknown, system);
  };
  for (const block of blocks) file(systemOf(block));

  const perTime = (units: string | undefined): string =>
    units && model.time?.units ? `${units}_per_${model.time.units}` : "";
  const unitsOf = new Map(model.variables.map(({ symbol, units }) => [symbol, units]));
  for (const { symbol, rate } of states) unitsOf.set(rate, perTime(unitsOf.get(symbol)));
  const slopes: Slopes = { variables: [], equations: [], jumping: new Map() };
  const rates = new Map<Sym, Sym>(states.map(({ symbol, rate }) => [symbol, rate]));
  const waiting = new Set<Sym>();
  const rateOf = (variable: Sym): Sym => {
    let rate = rates.get(variable);
    if (rate) return rate;
    rate = named.get(variable) ?? symbol(`d(${variable.name})/d(${time.name})`);
    rates.set(variable, rate);
    changing.add(rate);
    unitsOf.set(rate, perTime(unitsOf.get(variable)));
    slopes.variables.push({ symbol: rate, units: present(unitsOf.get(rate)), dimensionless: false });
    waiting.add(variable);
    return rate;
  };
  const gradientOf = (variable: Sym): Gradient =>
    changing.has(variable) ? new Map([[0, variable === time ? ONE : rateOf(variable)]]) : FLAT;
  const [gradient, expand] = [differentiator(gradientOf), expander()];
  // The slope of a 0/0 is no longer one that can be removed.
  const regularise = regulariser(containing((node) => node.kind === "symbol" && changing.has(node)));
  const slopeOf = (side: Expr): Expr => gradient(regularise(expand(side))).get(0) ?? ZERO;

  const done = new Set<System>();
  const differentiate = (variable: Sym): void => {
    const owner = owners.get(variable);
    if (owner && !systems.has(variable)) differentiate(owner);
    const system = systems.get(variable);
    if (!system || done.has(system)) return;
    done.add(system);
    const { unknowns, equations, order } = system;
    if (order === HIGHEST_ORDER) {
      fail(`this equation would have to be differentiated more than ${HIGHEST_ORDER} times`, {
        place: equations[0]?.place,
        cause: "a derivative of an algebraic variable is of too high an order, or depends on its own derivative",
        remedy: "Give that variable a differential equation and an initial value",
      });
    }
    const next = {
      unknowns: unknowns.map(rateOf),
      equations: changing.has(variable)
        ? equations.map(({ left, right, place }) => ({ left: slopeOf(left), right: slopeOf(right), place }))
        : unknowns.map((unknown, i) => ({ left: rateOf(unknown), right: ZERO, place: equations[i]?.place })),
      order: order + 1,
    };
    file(next);
    for (const equation of next.equations) slopes.equations.push(equation);
    for (const [i, equation] of order === 0 ? equations.entries() : []) {
      const sides = [equation.left, equation.right];
      const moving = symbolsIn(sides).filter((read) => changing.has(read));
      if (sideOf(sides, moving)) slopes.jumping.set(present(next.unknowns[i]), equation);
    }
  };
  for (const [variable, rate] of named) {
    rateOf(variable);
    // A definition may have made it a parameter.
    if (!systems.has(variable) && !undetermined.has(variable)) slopes.equations.push({ left: rate, right: ZERO });
  }
  for (const variable of waiting) differentiate(variable);
  return slopes;
}

/** A state that integrates the rate of a variable does not follow that variable's jumps. `integrated` feed the states. */
export function warnOfJumps({ jumping }: Slopes, integrated: ReadonlySet<Sym>, warn: Warn): void {
  const [rate, equation] = [...jumping].find(([jumper]) => integrated.has(jumper)) ?? [];
  if (!rate) return;
  warn(
    warning(`${rate.name} is the slope between the jumps of this equation, if it has any`, {
      place: equation?.place,
      cause: "a state that integrates it does not jump along",
      remedy: "If it should, make it jump with a reset or an event",
    }),
  );
}
