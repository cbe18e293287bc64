/** The surfaces that a solution could slide along, as far as the equations' structure tells. */
import { present } from "../../diagnostics/error.js";
import { ADD, DIV, MUL, NEG, SELECT, SUB } from "../../math/arithmetic.js";
import type { Gradient } from "../../math/differentiate.js";
import { evaluator } from "../../math/evaluate.js";
import { linearForm, ratioOf } from "../../math/forms.js";
import { type Expr, operandsOf, type Sym } from "../../math/graph.js";
import { bottomUp, postOrder, substituter, symbolsIn } from "../../math/traverse.js";
import type { Reset } from "../../model/model.js";
import { type ModelParts, typicalIn } from "./code.js";
import { type BlockGraph, inputsOf } from "./graph.js";
import type { Switch, Switches } from "./switches.js";

/** Past these, the rest are left to flip. */
const [MOST_SURFACES, MOST_EFFECTS] = [200, 5000];

/** Two values that differ by less than this share are nearly equal. */
const SEAM = 0.01;

export interface Surface {
  /** It is constant on the surface. */
  readonly argument: Expr;
  /** Its gradient by the states, and then the time. */
  readonly normal: Gradient;
  /** The switches that flip there, and how much larger each one's mode is where the argument is larger. */
  readonly members: readonly { readonly member: Switch; readonly rise: number }[];
  /** The states whose rates differ between its sides. */
  readonly effects: readonly number[];
  /** If it is a reset that keeps the solution there, and not the rates: that reset's index. */
  readonly reset?: number | undefined;
}

export interface Watched {
  readonly graph: BlockGraph;
  readonly all: Switches;
  readonly switches: readonly Switch[];
  readonly resets: readonly Reset[];
  /** What holds the switches of the triggers. */
  readonly triggers: readonly Expr[];
}

/** Inequalities whose arguments are multiples of one another flip together. */
function grouped({ switches, all }: Watched): Pick<Surface, "argument" | "members">[] {
  const groups: { argument: Expr; members: Surface["members"][number][] }[] = [];
  for (const candidate of switches.slice(0, 10 * MOST_SURFACES)) {
    const argument = all.withModes(candidate.argument);
    const form = linearForm(argument);
    const ratioTo = (other: (typeof groups)[number]): number | undefined =>
      candidate.above === undefined || other.members[0]?.member.above === undefined
        ? undefined
        : ratioOf(form, linearForm(other.argument));
    const group = groups.find(ratioTo) ?? present(groups[groups.push({ argument, members: [] }) - 1]);
    group.members.push({ member: candidate, rise: (candidate.above === 0 ? -1 : 1) * Math.sign(ratioTo(group) ?? 1) });
  }
  return groups;
}

/** Whether a reset puts the state back on the surface, from wherever near it. It is tried at arbitrary values. */
function landsOn(argument: Expr, reset: Reset, graph: BlockGraph): boolean {
  const captured = substituter(reset.captured);
  const changes = reset.changes.map(({ variable, value }): [Sym, Expr] => [
    graph.value(variable.symbol) as Sym,
    graph.value(captured(value)),
  ]);
  const at = evaluator(({ id }) => 1.5 + Math.sin(id) / 2);
  return Math.abs(at(substituter(new Map(changes))(argument))) < 1e-12 * Math.abs(at(argument));
}

/**
 * Whether the model seems to have no jump at a surface: at a typical point on it, all that its modes do is to choose between
 * nearly equal values. Such a piecewise mostly steps round a 0/0, and sliding would only fill the Jacobian.
 */
function isSeamless(
  { argument, normal, modes }: Pick<Surface, "argument" | "normal"> & { modes: Expr[] },
  roots: readonly Expr[],
  parts: ModelParts,
  { cells }: Switches,
): boolean {
  const usual = typicalIn(parts);
  const typical = (cell: Sym): number => (cell === cells.live ? 1 : 1.01 * usual(cell) || 0.7);
  const [index, slope] = present([...normal].find(([i]) => i < parts.point.length));
  const [cell, near] = [parts.point.at(index), evaluator(typical)];
  const onSurface = typical(cell) - near(argument) / near(slope);
  const at = evaluator((leaf) => (leaf === cell ? onSurface : typical(leaf)));
  if (!(Math.abs(at(argument)) <= 1e-9 * Math.abs(near(argument)))) return false;

  // A held condition is if(live, condition, mode), read as a truth value.
  const decides = bottomUp<boolean>(
    (node, operands) =>
      modes.includes(node) ||
      (operands.includes(true) && (node.type === "truth" || modes.includes(operandsOf(node, SELECT)?.[2] as Expr))),
  );
  return postOrder(roots, decides).every((node) => {
    if (node.kind !== "apply" || !node.args.some(decides)) return true;
    const [condition, a, b] = operandsOf(node, SELECT) ?? [];
    return condition && a && b && !decides(a) && !decides(b) && Math.abs(at(a) - at(b)) <= SEAM * Math.abs(at(a));
  });
}

export function surfacesOf(parts: ModelParts, watched: Watched): Surface[] {
  const { graph, all, switches, resets } = watched;
  const { dynamics, point, time } = parts;
  const readBy = (roots: readonly Expr[]): Set<Expr> => new Set(symbolsIn(graph.withLoops(roots.map(all.withModes))));
  const rates = dynamics.states.map(({ rate }) => graph.value(rate));
  const reads = new Map<number, Set<Expr>>();
  const readByRate = (i: number): Set<Expr> =>
    reads.get(i) ?? present(reads.set(i, readBy([present(rates[i])])).get(i));
  const inArguments = readBy(switches.map(({ argument }) => argument));
  const inTriggers = readBy(watched.triggers);
  const stateIndex = new Map(dynamics.states.map(({ symbol }, i) => [symbol, i]));
  const triggerOf = (reset: Reset): Expr => all.withModes(graph.value(reset.trigger));

  const surfaces: Surface[] = [];
  let effectCount = 0;
  for (const { argument, members } of grouped(watched)) {
    const modes: Expr[] = members.map(({ member }) => member.mode);
    if (modes.some((mode) => inArguments.has(mode)) || graph.loopsUnder([argument]).length > 0) continue;
    const normal = present(graph.gradients([argument], [...point.cells(), time])[0]);
    const feels = (i: number): boolean => i < rates.length && modes.some((mode) => readByRate(i).has(mode));
    let surface: Surface | undefined;
    if (!modes.some((mode) => inTriggers.has(mode))) {
      // Where the modes do not reach the argument's own rate, the solution crosses.
      if (
        [...normal.keys()].some(feels) &&
        !isSeamless({ argument, normal, modes }, graph.withLoops(rates), parts, all)
      )
        surface = { argument, normal, members, effects: [...rates.keys()].filter(feels) };
    } else {
      const isOwn = (reset: Reset): boolean => {
        const [mode, another] = symbolsIn([triggerOf(reset)]);
        return !another && modes.includes(mode as Expr) && landsOn(argument, reset, graph);
      };
      const reset = resets.findIndex(isOwn);
      const effects = resets[reset]?.changes.map(({ variable }) => stateIndex.get(variable.symbol) ?? -1);
      if (effects?.every((i) => i >= 0)) surface = { argument, normal, members, effects, reset };
    }
    effectCount += surface?.effects.length ?? 0;
    if (surfaces.length === MOST_SURFACES || effectCount > MOST_EFFECTS) break;
    if (surface) surfaces.push(surface);
  }
  return surfaces;
}

/**
 * For each surface, the first of those that it is entangled with: their modes meet in one term of a rate, so that their
 * effects do not add up. Along two of those at once, the sliding rate is not unique.
 */
export function entanglements(surfaces: readonly Surface[], rates: readonly Expr[], graph: BlockGraph): number[] {
  const leaders = [...surfaces.keys()];
  const leaderOf = (s: number): number => (leaders[s] === s ? s : leaderOf(present(leaders[s])));
  const entangle = (some: readonly number[]): void => {
    const found = some.map(leaderOf);
    for (const leader of found) leaders[leader] = Math.min(...found);
  };
  const known = new Map<Expr, number[]>(
    surfaces.flatMap(({ members }, s) => members.map(({ member }): [Expr, number[]] => [member.mode, [s]])),
  );
  const involved = bottomUp<number[]>((node, operands) => {
    const all = [...new Set(operands.flat())];
    if (node.kind !== "apply" || all.length < 2) return all;
    const [first, second] = operands.map((surfacesRead) => surfacesRead.length > 0);
    const { op } = node;
    const adds =
      op === ADD || op === SUB || op === NEG || (op === MUL && !(first && second)) || (op === DIV && !second);
    if (!adds && !(op === SELECT && !first)) entangle(all);
    return all;
  }, known);
  for (const loop of graph.loopsUnder(rates)) {
    const all = [...new Set(inputsOf(loop).flatMap(involved))];
    entangle(all);
    for (const cell of loop.solutions.flatMap((solution) => solution.cells())) known.set(cell, all);
  }
  rates.forEach(involved);
  return leaders.map((_, s) => leaderOf(s));
}
