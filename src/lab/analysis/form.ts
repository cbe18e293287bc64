/** Recognises a Runge-Kutta or a linear multistep method in a scheme's equations. */

import { present } from "../../diagnostics/error.js";
import { evaluator } from "../../math/evaluate.js";
import { type Sym, symbol } from "../../math/graph.js";
import { RATES } from "../../scheme/calls.js";
import { complex } from "./complex.js";
import { linearSolver } from "./linear.js";
import type { Member } from "./member.js";
import type { Multistep, Tableau } from "./result.js";

/** A variable as a sum over the input, earlier values and slopes. A slope's weight is in units of the step. */
type Combination = ReadonlyMap<Sym, number>;

const close = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-11 * Math.max(1, Math.abs(a));
const equal = (u: Combination, v: Combination): boolean =>
  [...u.keys(), ...v.keys()].every((key) => close(u.get(key) ?? 0, v.get(key) ?? 0));

/** Two unrelated steps show whether a weight goes with a power of the step. */
const OTHER_STEP = 0.37;

/** The weights of a variable that are not 0, at a step of 1 and at the other one. */
function weightsOf(member: Member, variable: Sym): Map<Sym, readonly [number, number]> | undefined {
  const { scheme, calls, history, unknowns, equations } = member;
  if (variable === scheme.input) return new Map([[variable, [1, 1]]]);
  const inputs = [scheme.input, ...history.keys(), ...calls.keys()];
  // Only rates are inputs to be linear in; a call of another kind is refused below, if it has a weight.
  const solve = linearSolver({ equations, unknowns, inputs, wanted: [variable], parameter: scheme.step });
  if (!solve) return undefined;
  const [whole = [], other = []] = [1, OTHER_STEP].map((step) =>
    present(solve(complex(step)).weights[0]).map(({ re }) => re),
  );
  const weights = inputs.map((input, i) => [input, [present(whole[i]), present(other[i])]] as const);
  const used = weights.filter(([, pair]) => !pair.every((weight) => Math.abs(weight) < 1e-15));
  return used.every(([input]) => (calls.get(input)?.op ?? RATES) === RATES) ? new Map(used) : undefined;
}

/** `past` gives the input that stands for an earlier value of a slope or of the state. */
function combinationOf(member: Member, variable: Sym, past: Past = new Map()): Combination | undefined {
  const total = new Map<Sym, readonly [number, number]>();
  const weights = weightsOf(member, variable);
  for (const [input, [whole, other]] of weights ?? []) {
    const memory = member.history.get(input);
    const terms = memory ? weightsOf(member, memory.of) : new Map([[input, [1, 1] as const]]);
    if (!terms) return undefined;
    const isOutput = memory && member.original(memory.of) === member.original(member.scheme.output);
    for (const [term, [a, b]] of isOutput ? [[member.scheme.input, [1, 1]] as const] : terms) {
      if (member.history.has(term)) return undefined;
      const key = earlier(past, term, (memory?.lag ?? 0) - Number(isOutput ?? 0));
      const [sumWhole, sumOther] = total.get(key) ?? [0, 0];
      total.set(key, [sumWhole + a * whole, sumOther + b * other]);
    }
  }
  const scales = [...total].every(([key, [whole, other]]) =>
    close(whole, member.calls.has(past.get(key)?.of ?? key) ? other / OTHER_STEP : other),
  );
  return weights && scales ? new Map([...total].map(([key, [whole]]) => [key, whole])) : undefined;
}

type Past = Map<Sym, { readonly of: Sym; readonly lag: number }>;

function earlier(past: Past, of: Sym, lag: number): Sym {
  if (lag === 0) return of;
  const key = [...past].find(([, memory]) => memory.of === of && memory.lag === lag)?.[0] ?? symbol(of.name);
  past.set(key, { of, lag });
  return key;
}

/** c, if the slope is taken at t + c·h. */
function nodeOf({ scheme, calls }: Member, slope: Sym): number | undefined {
  const at = (t: number, h: number): number =>
    evaluator((leaf) => (leaf === scheme.time ? t : leaf === scheme.step ? h : Number.NaN))(
      present(calls.get(slope)).time,
    );
  return close(at(1.3, OTHER_STEP), 1.3 + OTHER_STEP * at(0, 1)) ? at(0, 1) : undefined;
}

const isUniform = ({ equations }: Member): boolean => equations.every(({ group }) => !group);

/** `estimate` has the weights of the error estimate, if that is a sum of the slopes. */
export function tableauOf(member: Member): { tableau: Tableau; estimate: number[] | undefined } | undefined {
  const { scheme, calls, history } = member;
  const result = history.size === 0 && isUniform(member) ? combinationOf(member, scheme.output) : undefined;
  if (!result || !close(result.get(scheme.input) ?? 0, 1)) return undefined;
  const stagesFor = (roots: readonly Combination[]): Map<Sym, Combination> | undefined => {
    const stages = new Map<Sym, Combination>();
    const slopes = new Set(roots.flatMap((root) => [...root.keys()]));
    for (const slope of slopes) {
      if (slope === scheme.input) continue;
      const row = combinationOf(member, present(calls.get(slope)).state);
      if (!row || !close(row.get(scheme.input) ?? 0, 1) || nodeOf(member, slope) === undefined) return undefined;
      stages.set(slope, row);
      for (const other of row.keys()) slopes.add(other);
    }
    return stages;
  };
  const error = scheme.error && combinationOf(member, scheme.error.symbol);
  const withError = error && close(error.get(scheme.input) ?? 0, 0) ? stagesFor([result, error]) : undefined;
  const stages = withError ?? stagesFor([result]);
  if (!stages) return undefined;

  // A stage follows those that it depends on. Otherwise time decides, so that the order of the equations does not.
  const reach = (slope: Sym): number => {
    const found = new Set([slope]);
    for (const stage of found) for (const other of stages.get(stage)?.keys() ?? []) found.add(other);
    return found.size;
  };
  const node = (slope: Sym): number => present(nodeOf(member, slope));
  const slopes = [...stages.keys()].sort((u, v) => reach(u) - reach(v) || node(u) - node(v));
  const row = (combination: Combination): number[] => slopes.map((slope) => combination.get(slope) ?? 0);
  const tableau = { a: slopes.map((slope) => row(present(stages.get(slope)))), b: row(result), c: slopes.map(node) };
  return { tableau, estimate: withError && error && row(error) };
}

export function multistepOf(member: Member): Multistep | undefined {
  const { scheme, calls } = member;
  const past: Past = new Map();
  const result = isUniform(member) ? combinationOf(member, scheme.output, past) : undefined;
  if (!result) return undefined;
  // Steps are counted back from the output.
  const [alpha, beta] = [[1], [0]];
  for (const [key, weight] of result) {
    const { of, lag } = past.get(key) ?? { of: key, lag: 0 };
    const call = calls.get(of);
    if (!call) {
      alpha[lag + 1] = -weight;
      continue;
    }
    const node = nodeOf(member, of) ?? Number.NaN;
    const back = 1 - Math.round(node);
    const state = combinationOf(member, call.state, past);
    if (!state || !(back >= 0) || !close(node, 1 - back)) return undefined;
    if (!equal(state, back === 0 ? result : new Map([[earlier(past, scheme.input, back - 1), 1]]))) return undefined;
    beta[lag + back] = (beta[lag + back] ?? 0) + weight;
  }
  const length = Math.max(alpha.length, beta.length);
  const forwards = (row: readonly number[]): number[] => Array.from({ length }, (_, j) => row[length - 1 - j] ?? 0);
  return { alpha: forwards(alpha), beta: forwards(beta) };
}
