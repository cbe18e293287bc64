/** Orders by measurement: single steps from the exact solution of a test problem, each half as long as the last. */
import { appliesTo } from "../../compose/classes.js";
import { type Call, type Lifted, withoutHistory } from "../../compose/lift.js";
import { present } from "../../diagnostics/error.js";
import { add, div, mul, sub, sum } from "../../math/arithmetic.js";
import { derivative } from "../../math/differentiate.js";
import { evaluator } from "../../math/evaluate.js";
import { COS, exp, factorial, SIN } from "../../math/functions.js";
import { apply, type Expr, type Sym, symbol } from "../../math/graph.js";
import { expander, substituter } from "../../math/traverse.js";
import { ALGEBRAICS, DIAGONAL, JACOBIAN, RATES, RATES_GIVEN, TIME_DERIVATIVE } from "../../scheme/calls.js";
import { neededFor, sortEquations } from "../../structure/blocks.js";
import type { Member } from "./member.js";
import { solveBlocks } from "./solve.js";

/** At any one time, the leading term of the error may happen to be small. */
const STARTS = [0.3, 0.9, 1.6, 2.4];
const STEPS = Array.from({ length: 15 }, (_, n) => 0.4 / 2 ** n);
/** Smaller errors are too near to rounding. */
const FLOOR = 2e-13;

/** Nonlinear, coupled and forced, with an algebraic variable, so that no order condition holds by chance. */
function testProblem({ classes }: Member) {
  const owners = [present(classes[0]), ...classes];
  const [x, t, y] = [owners.map(() => symbol("x")), symbol("t"), symbol("y")];
  const exact = (time: Expr): Expr[] =>
    owners.map((_, i) => add(1, mul(0.6, apply(SIN, add(mul(1.7 + 0.4 * i, time), 0.9 * i)))));
  const at = (states: readonly Expr[], time: Expr, algebraic: Expr = y) =>
    substituter(new Map([...x.map((state, i) => [state, present(states[i])] as const), [t, time], [y, algebraic]]));
  const g = apply(COS, add(mul(present(x[0]), present(x[1])), t));
  const free = x.map((state, i) => {
    const other = present(x[i === 0 ? x.length - 1 : i - 1]);
    // Schemes may count on a gate's rate being linear in the gate.
    const gate = present(owners[i]).groups.includes("gate");
    return gate
      ? sub(exp(mul(0.5, other)), mul(state, add(other, t)))
      : add(mul(state, y), mul(-0.7, state, state, other), mul(t, exp(mul(0.5, other))));
  });
  const solved = substituter(new Map([[y, g]]));
  const given = free.map((rate, i) =>
    add(sub(rate, at(exact(t), t)(solved(rate))), derivative(present(exact(t)[i]), t)),
  );
  const rates = given.map(solved);
  const jacobian = rates.map((rate) => x.map((state) => derivative(rate, state)));

  const answer = (call: Call, elements: (variable: Sym) => Expr[], scalar: (expr: Expr) => Expr): Expr[] => {
    const { op, phi } = call;
    const put = at(
      elements(call.state),
      scalar(call.time),
      op !== RATES && call.algebraics ? elements(call.algebraics)[0] : y,
    );
    if (op === ALGEBRAICS) return [put(g)];
    if (op === RATES || op === RATES_GIVEN) return (op === RATES ? rates : given).map(put);
    if (op === TIME_DERIVATIVE) return rates.map((rate) => put(derivative(rate, t)));
    if (op === DIAGONAL) return jacobian.map((row, i) => put(present(row[i])));
    const times = (v: readonly Expr[]): Expr[] =>
      jacobian.map((row) => sum(row.map((entry, j) => mul(put(entry), present(v[j])))));
    const vector = elements(present(call.vector));
    if (op === JACOBIAN || !phi) return times(vector);
    let series = vector;
    for (let n = phi.index + 16; n > phi.index; n--) {
      series = times(series).map((term, i) => add(present(vector[i]), mul(div(scalar(phi.step), n), term)));
    }
    return series.map((term) => div(term, factorial(phi.index)));
  };
  return { owners, exact, answer };
}

type Problem = ReturnType<typeof testProblem>;

/** Solves the equations on the problem for `wanted`, from the values of given variables. Undefined if they do not settle it. */
function stepper(lifted: Lifted, problem: Problem, wanted: readonly Sym[]) {
  const { shapes, calls, equations, unknowns } = lifted;
  const known = new Map<Sym, Expr[]>();
  const expand = expander();
  const element = (i: number) => substituter({ get: (variable) => elements(variable)[i] ?? elements(variable)[0] });
  const elements = (variable: Sym): Expr[] => {
    if (known.has(variable)) return present(known.get(variable));
    const call = calls.get(variable);
    const fresh = shapes.get(variable) === "states" ? problem.owners.map(() => symbol(variable.name)) : [variable];
    known.set(variable, call ? problem.answer(call, elements, element(0)) : fresh);
    return elements(variable);
  };
  const scalars = equations.flatMap((equation) =>
    (equation.shape === "states" ? problem.owners : [undefined]).flatMap((within, i) => {
      const put = element(i);
      return within && !appliesTo(equation, within)
        ? []
        : { left: expand(put(equation.left)), right: expand(put(equation.right)) };
    }),
  );
  const symbols = (variable: Sym) => elements(variable) as Sym[];
  const { blocks } = neededFor(sortEquations(scalars, unknowns.flatMap(symbols)).blocks, wanted.flatMap(symbols));
  const solve = solveBlocks(blocks);
  return (given: Iterable<readonly [Sym, readonly number[]]>): number[][] => {
    const values = new Map<Sym, number>();
    for (const [variable, numbers] of given)
      for (const [i, part] of symbols(variable).entries()) values.set(part, numbers[i] ?? Number.NaN);
    solve(values);
    return wanted.map((variable) => symbols(variable).map((part) => values.get(part) ?? Number.NaN));
  };
}

/** p, for sizes that shrink like h^(p + 1): from the shortest steps that rounding does not disturb. */
function slopeOf(sizeAt: (n: number) => number): number | undefined {
  let slope: number | undefined;
  for (let n = 1; n < STEPS.length && !(sizeAt(n) < FLOOR); n++) {
    const next = Math.log2(sizeAt(n - 1) / sizeAt(n)) - 1;
    if (Number.isFinite(next)) slope = next;
  }
  return slope;
}

export interface Measured {
  readonly order: number | undefined;
  /** Of the output less or plus the error estimate, whichever is better. */
  readonly embedded: number | undefined;
  /** Of the estimate itself. */
  readonly estimate: number | undefined;
}

export function measure(member: Member): Measured {
  const { scheme, history, remembered } = member;
  const { input, output, time, step, error } = scheme;
  const problem = testProblem(member);
  const solution = problem.exact(time);
  const expand = expander();
  const exact = (t: number): number[] => solution.map(evaluator(() => t, expand));
  const from = (t: number, h: number): [Sym, number[]][] => [
    [input, exact(t)],
    [time, [t]],
    [step, [h]],
    ...scheme.parameters.map((z): [Sym, number[]] => [z, [1]]),
  ];
  const advance = stepper(member, problem, error ? [output, error.symbol] : [output]);
  const recall = stepper(withoutHistory(member), problem, remembered);
  const results: { miss: number[]; estimate: number[] }[][] = [];
  const stepAt = (start: number, h: number) => {
    const past = [...history].map(([earlier, { of, lag }]) => {
      const then = start - lag * h;
      if (of === input) return [earlier, exact(then)] as const;
      return [earlier, present(recall([...from(then, h), [output, exact(then + h)]])[remembered.indexOf(of)])] as const;
    });
    const [next = [], estimate = []] = advance([...from(start, h), ...past]);
    return { miss: exact(start + h).map((x, i) => present(next[i]) - x), estimate };
  };
  const slope = (ofMiss: number, ofEstimate: number): number | undefined =>
    slopeOf((n) => {
      results[n] ??= STARTS.map((start) => stepAt(start, present(STEPS[n])));
      const miss = results[n].flatMap((result) => result.miss);
      const estimate = results[n].flatMap((result) => result.estimate);
      return Math.hypot(...miss.map((x, i) => ofMiss * x + (ofEstimate && ofEstimate * present(estimate[i]))));
    });
  const embedded = error ? [1, -1].flatMap((sign) => slope(1, sign) ?? []) : [];
  return {
    order: slope(1, 0),
    embedded: embedded.length > 0 ? Math.max(...embedded) : undefined,
    estimate: error && slope(0, 1),
  };
}
