/**
 * When a state has fallen to a tiny remnant of its peak, the remnant may still decide the solution: a tumour grows again
 * from it, or a condition compares it with a threshold. A closed gate's does not, and would cost many steps to follow.
 */
import { present } from "../diagnostics/error.js";
import { ADD, DIV, MUL, NEG, RELATIONS, SUB, sub } from "../math/arithmetic.js";
import { derivative } from "../math/differentiate.js";
import { evaluator } from "../math/evaluate.js";
import { linearForm } from "../math/forms.js";
import { POW } from "../math/functions.js";
import type { Apply, Expr, Sym } from "../math/graph.js";
import { signFinder } from "../math/signs.js";
import { containing, expander, postOrder, substituter, symbolsIn } from "../math/traverse.js";
import type { Dynamics } from "./dynamics.js";
import { termsOf } from "./resets.js";

/** In a larger model every remnant is taken to matter. */
const MOST_STATES = 200;
/** Every state is resolved well enough beside a number of this size. */
const ORDINARY = 1e-4;
/** A slope is tried at so many values of a voltage. */
const TRIALS = 32;

/** The values of the parameters, or NaN for those that are computed. */
type Defaults = ReadonlyMap<Sym, number>;

export interface Remnant {
  /** A remnant that `fades` decides nothing, and neither does a `gate`'s, which no one looks at either. */
  readonly kind: "matters" | "fades" | "gate";
  /** The other states whose rates read it. While one of those is followed down, it must be too. */
  readonly readers: readonly number[];
}

/** The operands whose small errors an operation may magnify. */
function magnified({ op, args }: Apply): readonly Expr[] {
  const [first, second] = args as [Expr, Expr];
  if (op === ADD || op === SUB || op === NEG || op === MUL || op.operands?.[0] === "truth") return [];
  if (op === POW && second.kind === "constant" && second.value >= 1) return [];
  if (RELATIONS.has(op)) return [sub(first, second)];
  return op === DIV ? [second] : args;
}

/** The symbols that a condition, a divisor, a function or an `assigned` value may depend on at any scale. */
function sensitiveIn(roots: readonly Expr[], assigned: readonly Expr[], defaults: Defaults): Sym[] {
  const inner = postOrder([...roots, ...assigned]).flatMap((node) => (node.kind === "apply" ? magnified(node) : []));
  const operands = [...inner, ...assigned.filter(({ type }) => type === "real")];
  const varies = containing((node) => node.kind === "symbol" && !defaults.has(node));
  const valueAt = evaluator((symbol) => defaults.get(symbol) ?? Number.NaN);
  // In x + K, nothing far below K counts.
  const hasScale = (operand: Expr): boolean => {
    const terms = [...linearForm(operand)];
    const offset = terms.reduce((total, [term, weight]) => total + (varies(term) ? 0 : weight * valueAt(term)), 0);
    return terms.every(
      ([term, weight]) => !varies(term) || (term.kind === "symbol" && Math.abs(offset / weight) >= ORDINARY),
    );
  };
  return symbolsIn([...new Set(operands)].filter((operand) => !hasScale(operand)));
}

/**
 * From a state's own slope, which may turn from decay to growth unless it is constant or its terms are all negative. A gate's
 * is a function of a voltage alone, and nowhere positive. A voltage is here a state that starts below 0, and goes as far as
 * twice that either way.
 */
function kindOf(slope: Expr, state: Sym, { states }: Dynamics, defaults: Defaults): Remnant["kind"] {
  const [driver, another] = symbolsIn([slope]).filter((symbol) => !defaults.has(symbol));
  const rest = states.find(({ symbol }) => symbol === driver && symbol !== state)?.initial;
  const isVoltage = !another && rest?.kind === "constant" && rest.value < 0;
  if (!driver || signFinder((symbol) => Math.sign(defaults.get(symbol) ?? 0) || Number.NaN)(slope) <= 0)
    return isVoltage ? "gate" : "fades";
  if (!isVoltage) return "matters";
  const expand = expander();
  const voltages = Array.from({ length: TRIALS }, (_, n) => rest.value * (2 - (4 * (n + 0.37)) / TRIALS));
  const decays = (voltage: number): boolean =>
    evaluator((symbol) => defaults.get(symbol) ?? voltage, expand)(slope) <= 0;
  return voltages.every(decays) ? "gate" : "matters";
}

/** By state. */
export function remnantsOf(dynamics: Dynamics): Remnant[] {
  const { states, parameters, blocks, resets } = dynamics;
  if (states.length > MOST_STATES) return states.map(() => ({ kind: "matters", readers: [] }));
  const defaults: Defaults = new Map(
    parameters.map(({ symbol, initial }) => [symbol, initial.kind === "constant" ? initial.value : Number.NaN]),
  );
  const values = new Map<Sym, Expr>();
  const put = substituter(values);
  const solved: Expr[] = [];
  for (const block of blocks) {
    if (block.kind === "assignment") values.set(present(block.unknowns[0]), put(block.value));
    else for (const { left, right } of block.equations) solved.push(put(left), put(right));
  }
  const sensitive = new Set([
    ...symbolsIn(solved),
    ...sensitiveIn([...values.values()], resets.flatMap(termsOf).map(put), defaults),
  ]);
  const rates = states.map(({ rate }) => put(rate));
  const reads = rates.map((rate) => new Set(symbolsIn([rate])));
  return states.map(({ symbol }, i) => {
    const kind = sensitive.has(symbol)
      ? "matters"
      : kindOf(derivative(present(rates[i]), symbol), symbol, dynamics, defaults);
    const readers = kind === "matters" ? [] : reads.flatMap((read, j) => (j !== i && read.has(symbol) ? j : []));
    return { kind, readers };
  });
}
