/** Finds a model's own stimulus: a variable that depends on the time and on no state, and comes in pulses. */

import { fail } from "../diagnostics/error.js";
import { listOf } from "../diagnostics/wording.js";
import { millivoltIn } from "../lower/optimise/tabulated.js";
import { mul, sub, sum } from "../math/arithmetic.js";
import { derivative } from "../math/differentiate.js";
import { edgeFinder } from "../math/edges.js";
import { evaluator } from "../math/evaluate.js";
import { type Expr, type Sym, ZERO } from "../math/graph.js";
import { expander, symbolsIn } from "../math/traverse.js";
import { varying } from "../model/conflicts.js";
import type { Dynamics, State } from "../model/dynamics.js";
import type { Variable } from "../model/model.js";
import { inliner, parameterValues } from "../model/values.js";
import { neededFor } from "../structure/blocks.js";

export interface Pulse {
  readonly onset: number;
  readonly duration: number;
  /** When the next begins, or Infinity. */
  readonly next: number;
  /** The value between pulses, and how far the pulse is from that. */
  readonly baseline: number;
  readonly amplitude: number;
}

export interface Stimulus extends Pulse {
  readonly variable: Variable;
  /** In the time and the parameters. */
  readonly formula: Expr;
}

/** A waveform's every sample is an edge. */
const MOST_PIECES = 2000;

export function firstPulse(formula: Expr, time: Sym, valueOfSymbol: (symbol: Sym) => number): Pulse | undefined {
  const [edgeAfter, written] = [edgeFinder(formula, time, valueOfSymbol), expander()(formula)];
  const pieces: { from: number; length: number; value: number }[] = [];
  let rests = 0;
  for (let from = 0; Number.isFinite(from) && pieces.length < MOST_PIECES && rests < 12; ) {
    const to = Number(edgeAfter(from).toPrecision(13));
    // Not the middle, where a whole sine is at its baseline.
    const inside = Number.isFinite(to) ? from + 0.382 * (to - from) : 2 * from + 1;
    const value = evaluator(
      (symbol) => (symbol === time ? inside : valueOfSymbol(symbol)),
      (same) => same,
    )(written);
    const last = pieces.at(-1);
    if (last?.value === value) last.length = to - last.from;
    else pieces.push({ from, length: to - from, value });
    if (value === pieces[0]?.value) rests += last?.value === value ? 0.01 : 4;
    from = to;
  }
  const baseline = pieces.reduce((longest, piece) => (piece.length > longest.length ? piece : longest)).value;
  const first = pieces.findIndex(({ value }) => value !== baseline);
  const after = pieces.findIndex(({ value }, i) => i > first && value === baseline);
  const [onset, end] = [pieces[first]?.from, pieces[after]?.from];
  if (onset === undefined || end === undefined) return undefined;
  const heights = pieces.slice(first, after).map(({ value }) => value - baseline);
  const amplitude = heights.reduce((most, height) => (Math.abs(height) > Math.abs(most) ? height : most));
  const next = pieces[after + 1]?.from ?? Number.POSITIVE_INFINITY;
  return Number.isFinite(amplitude) ? { onset, duration: end - onset, next, baseline, amplitude } : undefined;
}

function stimulusIn(dynamics: Dynamics, variable: Variable): Stimulus | undefined {
  const formula = inliner(dynamics)(variable.symbol);
  const known = new Set([dynamics.time, ...dynamics.parameters.map(({ symbol }) => symbol)]);
  if (!symbolsIn([formula]).every((symbol) => known.has(symbol))) return undefined;
  const pulse = firstPulse(formula, dynamics.time, parameterValues(dynamics)());
  return pulse && { ...pulse, variable, formula };
}

/** The pulses by which the time alone enters the rates of `targets`. */
function stimuliOf(dynamics: Dynamics, targets: readonly State[]): Stimulus[] {
  const { time, states, blocks, algebraics } = dynamics;
  const timed = varying(blocks, [time]);
  const responsive = varying(
    blocks,
    states.flatMap(({ symbol, rate }) => [symbol, rate]),
  );
  const entries = new Set(
    neededFor(
      blocks,
      targets.map(({ rate }) => rate),
    ).blocks.flatMap(({ unknowns, reads }) => (unknowns.some((unknown) => responsive.has(unknown)) ? reads : [])),
  );
  return algebraics.flatMap((variable) => {
    const { symbol } = variable;
    return (
      (entries.has(symbol) && timed.has(symbol) && !responsive.has(symbol) && stimulusIn(dynamics, variable)) || []
    );
  });
}

const HOW = "Give it one, as in --define 'NAME = 50*pulse(0, 1)', with the sign and size that the model needs";

/** `named` is the user's choice, and `hinted` what the file's annotation says. */
export function findStimulus(dynamics: Dynamics, named: Variable | undefined, hinted: Variable | undefined): Stimulus {
  const { states, model } = dynamics;
  if (named) {
    const cause = "a stimulus depends on the time and the parameters alone, and comes in pulses";
    return (
      stimulusIn(dynamics, named) ??
      fail(`${named.symbol.name} is no stimulus`, { place: named.place, cause, remedy: HOW })
    );
  }
  const voltages = states.filter(({ units }) => millivoltIn(units));
  const found = stimuliOf(dynamics, voltages.length > 0 ? voltages : states);
  const [only, other] = found.length > 1 ? found.filter(({ variable }) => variable.symbol === hinted?.symbol) : found;
  if (only && !other) return only;
  if (found.length === 0) {
    const cause = "no variable that drives its rates depends on the time alone and comes in pulses";
    fail(`${model.name} has no stimulus to pace it with`, {
      cause,
      remedy: HOW.replace("NAME", () => hinted?.symbol.name ?? "NAME"),
    });
  }
  const cause = `it could be ${listOf(found.map(({ variable }) => variable.symbol.name))}`;
  return fail(`cannot tell which variable of ${model.name} is the stimulus`, {
    cause,
    remedy: "Name it with --stimulus",
  });
}

/** The part of a state's rate that is owed to pulses, in the model's symbols. */
export function driveOf(dynamics: Dynamics, variable: Variable): Expr {
  const state = dynamics.states.find(({ symbol }) => symbol === variable.symbol);
  if (!state) return ZERO;
  const terms = stimuliOf(dynamics, [state]).map(({ variable: { symbol }, baseline }) => {
    const affected = varying(dynamics.blocks, [symbol]);
    const rate = inliner(dynamics, (unknown) => unknown === symbol || !affected.has(unknown))(state.rate);
    return mul(derivative(rate, symbol), sub(symbol, baseline));
  });
  return sum(terms);
}
