/** Plays a model's own first pulse again at other times. */

import { fail, present } from "../diagnostics/error.js";
import { buildExpression } from "../formats/infix/build.js";
import { parseExpression } from "../formats/infix/parse.js";
import { wholeOf } from "../formats/infix/syntax.js";
import { add, div, ge, lt, mul, select, sub } from "../math/arithmetic.js";
import { floor } from "../math/functions.js";
import { constant, type Expr, ONE, type Sym, symbol } from "../math/graph.js";
import { substituter, symbolsIn } from "../math/traverse.js";
import { justAfter } from "../math/waveform.js";
import type { Dynamics } from "../model/dynamics.js";
import type { Model } from "../model/model.js";
import { inParameters, parameterValues } from "../model/values.js";
import { withVariable } from "./changes.js";
import { scopeOf, type Vocabulary } from "./expressions.js";
import { findStimulus, firstPulse, type Stimulus } from "./stimulus.js";

export interface PaceRequest {
  /** Expressions of the parameters, taken in turn. With none, the model's own period. */
  readonly periods: readonly string[];
  /** At each period. */
  readonly beats: number;
  /** The interval from the last of those stimuli to one more. */
  readonly s2?: string | undefined;
  readonly stimulus?: string | undefined;
  /** The time of the first stimulus. */
  readonly start: number;
}

/** So many stimuli, each followed by this period. */
export interface Stage<Period = number> {
  readonly period: Period;
  readonly count: number;
}

export interface Pacing {
  /** In the parameters. */
  readonly stages: readonly Stage<Expr>[];
  readonly stimulus: Stimulus;
}

/** The parameter that multiplies the last stimulus. */
export const STRENGTH = "last_stimulus_strength";

/** The first stage also runs for so many beats before the start, where a steady state is sought. */
const MOST_BEATS_BEFORE = 256;

function stagesOf(request: PaceRequest, stimulus: Stimulus, dynamics: Dynamics, vocabulary: Vocabulary): Stage<Expr>[] {
  const read = (flag: string, text: string): Expr => {
    const syntax = parseExpression(wholeOf({ file: flag, text }));
    const value = inParameters(dynamics, buildExpression(syntax, scopeOf(vocabulary)));
    const remedy = "Give a number, or a parameter from --let";
    return value ?? fail(`${flag} must not change during a run`, { place: syntax.place, remedy });
  };
  const { beats, s2 } = request;
  const periods = request.periods.map((text) => read("--pace", text));
  if (periods.length === 0 && !Number.isFinite(stimulus.next))
    fail(`${stimulus.variable.symbol.name} has only one pulse, and so no period`, { remedy: "Give one with --pace" });
  const [period = constant(Number((stimulus.next - stimulus.onset).toPrecision(12)))] = periods;
  if (s2 !== undefined)
    return [
      { period, count: beats - 1 },
      { period: read("--s2", s2), count: 1 },
      { period, count: 1 },
    ];
  return [period, ...periods.slice(1)].map((each) => ({ period: each, count: beats }));
}

/** The stimulus's formula, with the parameters that say when it comes put in as numbers. Its size and length stay open. */
function untimed({ formula, onset, next }: Stimulus, dynamics: Dynamics): Expr {
  const valuesWith = parameterValues(dynamics);
  const timing = symbolsIn([formula]).flatMap((parameter): [Sym, Expr][] => {
    const value = valuesWith()(parameter);
    if (parameter === dynamics.time) return [];
    const moved = firstPulse(formula, dynamics.time, valuesWith(new Map([[parameter, value * 1.001 || 1e-6]])));
    return moved?.onset === onset && moved.next === next ? [] : [[parameter, constant(value)]];
  });
  return substituter(new Map(timing))(formula);
}

/** The time since the latest stimulus, and the time of the last of all. */
function clockOf(stages: readonly Stage<Expr>[], start: number, time: Sym): { since: Expr; now: Expr; last: Expr } {
  const now = justAfter(time, sub(start, mul(MOST_BEATS_BEFORE, present(stages[0]).period)));
  let [origin, since]: [Expr, Expr | undefined] = [constant(start), undefined];
  for (const { period, count } of stages) {
    const elapsed = sub(now, origin);
    const within = sub(elapsed, mul(floor(div(elapsed, period)), period));
    since = since ? select(ge(now, origin), within, since) : within;
    origin = add(origin, mul(count, period));
  }
  return { since: present(since), now, last: sub(origin, present(stages.at(-1)).period) };
}

/** `dynamics` is that of the model as it is. */
export function paced(
  request: PaceRequest,
  dynamics: Dynamics,
  vocabulary: Vocabulary,
): { model: Model; value: Expr; pacing: Pacing } {
  const { directory } = vocabulary;
  const named = request.stimulus === undefined ? undefined : directory.get(request.stimulus).variable;
  const stimulus = findStimulus(dynamics, named, directory.annotated("membrane_stimulus_current")?.variable);
  const stages = stagesOf(request, stimulus, dynamics, vocabulary);
  const { onset, duration, next } = stimulus;
  const { since, now, last } = clockOf(stages, request.start, dynamics.time);

  // The model's own clock is stopped before its second pulse.
  const quiet = (duration + next - onset) / 2;
  const phase = Number.isFinite(quiet) ? select(lt(since, quiet), since, quiet) : since;
  const shape = substituter(new Map([[dynamics.time, add(onset, phase)]]))(untimed(stimulus, dynamics));
  const strength = { symbol: symbol(STRENGTH), units: "", dimensionless: true, initial: ONE };
  const extra = mul(sub(strength.symbol, 1), sub(shape, stimulus.baseline));
  // Half a pulse early, so that this adds no edge within rounding of the pulse's own.
  const value = add(shape, select(ge(now, sub(last, duration / 2)), extra, 0));
  return { model: withVariable(dynamics.model, strength), value, pacing: { stages, stimulus } };
}
