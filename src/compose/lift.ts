import type { Place } from "../diagnostics/diagnostic.js";
import { present } from "../diagnostics/error.js";
import { type Apply, type Constant, type Expr, type Operator, operandsOf, type Sym, symbol } from "../math/graph.js";
import { postOrder, rewriter, symbolsIn } from "../math/traverse.js";
import { ALGEBRAICS, JACOBIAN, MODEL_CALLS, PHI, PREVIOUS, RATES, RATES_GIVEN } from "../scheme/calls.js";
import type { Scheme, SchemeEquation, Shape } from "../scheme/scheme.js";

/** A call of the model. Its vector arguments are plain variables. */
export interface Call {
  readonly op: Operator;
  readonly result: Sym;
  readonly state: Sym;
  readonly time: Expr;
  /** The y and z of the published dialect. For f(x, t), y only names the algebraic variables. */
  readonly algebraics?: Sym | undefined;
  readonly parameters?: Sym | undefined;
  /** What J or φ multiplies. */
  readonly vector?: Sym | undefined;
  readonly phi?: { readonly step: Expr; readonly index: number } | undefined;
}

export interface Memory {
  readonly of: Sym;
  readonly lag: number;
}

/** A scheme with a symbol in the place of each call and of each `previous`. */
export interface Lifted {
  readonly scheme: Scheme;
  readonly shapes: ReadonlyMap<Sym, Shape>;
  readonly unknowns: readonly Sym[];
  readonly equations: readonly SchemeEquation[];
  /** By result. */
  readonly calls: ReadonlyMap<Sym, Call>;
  readonly history: ReadonlyMap<Sym, Memory>;
  /** Lifts the dense output or an expression of the controller. */
  readonly lift: (expr: Expr) => Expr;
  /** The variable that a chain of copies such as `x0 = xi` leads to. */
  readonly original: (expr: Expr) => Expr;
}

function copyChains({ equations, input, output, time }: Scheme): (expr: Expr) => Expr {
  const parents = new Map<Expr, Expr>();
  const root = (expr: Expr): Expr => (parents.has(expr) ? root(present(parents.get(expr))) : expr);
  for (const { left, right, group } of equations) {
    const [a, b] = [root(left), root(right)];
    if (group || a === b || a.kind !== "symbol" || b.kind !== "symbol") continue;
    if (a === input || a === time || (a === output && b !== input)) parents.set(b, a);
    else parents.set(a, b);
  }
  return root;
}

/** Each y of an equation y = g(x, t, y, z) that serves only calls f(x, t, y, z): together they are f(x, t). */
function solvedAlgebraics(scheme: Scheme, original: (expr: Expr) => Expr): Map<Sym, SchemeEquation> {
  const solved = new Map<Sym, SchemeEquation>();
  for (const equation of scheme.equations) {
    const [y, call] =
      equation.left.kind === "symbol" ? [equation.left, equation.right] : [equation.right, equation.left];
    const args = operandsOf(call, ALGEBRAICS) && (call as Apply).args;
    if (y.kind !== "symbol" || !args || args[2] !== y || !scheme.parameters.includes(args[3] as Sym)) continue;
    const sides = scheme.equations.filter((other) => other !== equation).flatMap(({ left, right }) => [left, right]);
    const readers = postOrder(sides).filter((node): node is Apply => node.kind === "apply" && node.args.includes(y));
    const matches = ({ op, args: readerArgs }: Apply): boolean =>
      op === RATES_GIVEN && readerArgs.every((arg, i) => original(arg) === original(present(args[i])));
    if (!sides.includes(y) && readers.every(matches)) solved.set(y, equation);
  }
  return solved;
}

export function liftCalls(scheme: Scheme): Lifted {
  const original = copyChains(scheme);
  const solved = solvedAlgebraics(scheme, original);
  const shapes = new Map<Sym, Shape>([
    [scheme.input, "states"],
    ...scheme.parameters.map((z): [Sym, Shape] => [z, "parameters"]),
    ...scheme.unknowns.map((unknown): [Sym, Shape] => [unknown.symbol, unknown.shape]),
  ]);
  const unknowns = scheme.unknowns.map((unknown) => unknown.symbol).filter((unknown) => !solved.has(unknown));
  const equations: SchemeEquation[] = [];
  const calls = new Map<Sym, Call>();
  const history = new Map<Sym, Memory>();
  const taken = new Set([...shapes.keys()].map(({ name }) => name));
  const fresh = (stem: string, shape: Shape): Sym => {
    let n = 1;
    while (taken.has(`${stem}${n}`)) n++;
    taken.add(`${stem}${n}`);
    const made = symbol(`${stem}${n}`);
    shapes.set(made, shape);
    return made;
  };

  let place: Place | undefined;
  const named = new Map<Expr, Sym>();
  const variableFor = (arg: Expr | undefined, stem: string, shape: Shape): Sym => {
    const value = present(arg);
    if (value.kind === "symbol" && shapes.get(value) === shape && !calls.has(value)) return value;
    if (shapes.get(present(named.get(value) ?? scheme.time)) !== shape) {
      named.set(value, fresh(stem, shape));
      unknowns.push(present(named.get(value)));
      equations.push({ left: present(named.get(value)), right: value, shape, place });
    }
    return present(named.get(value));
  };
  const callOf = ({ op, args }: Apply): Call => {
    const [x, time, third, fourth, index] = args;
    const result = fresh(op.name, op === ALGEBRAICS ? "algebraics" : "states");
    const call = { op, result, state: variableFor(x, "x", "states"), time: present(time) };
    if (op === JACOBIAN) return { ...call, vector: variableFor(third, "v", "states") };
    if (op === PHI) {
      const phi = { step: present(third), index: (index as Constant).value };
      return { ...call, vector: variableFor(fourth, "v", "states"), phi };
    }
    if (op === RATES_GIVEN && solved.has(third as Sym)) return { ...call, op: RATES, algebraics: third as Sym };
    if (op !== RATES_GIVEN && op !== ALGEBRAICS) return call;
    return {
      ...call,
      algebraics: variableFor(third, "y", "algebraics"),
      parameters: variableFor(fourth, "z", "parameters"),
    };
  };
  const lift = rewriter((node) => {
    if (node.kind !== "apply") return undefined;
    if (node.op === PREVIOUS) {
      const memory = { of: node.args[0] as Sym, lag: (node.args[1] as Constant).value };
      const past = symbol(`previous(${memory.of.name}, ${memory.lag})`);
      shapes.set(past, shapes.get(memory.of) ?? "scalar");
      history.set(past, memory);
      return past;
    }
    if (!MODEL_CALLS.has(node.op)) return undefined;
    const call = callOf(node);
    calls.set(call.result, call);
    return call.result;
  });

  const dropped = new Set(solved.values());
  for (const equation of scheme.equations.filter((e) => !dropped.has(e))) {
    place = equation.place;
    const lifted = { ...equation, left: lift(equation.left), right: lift(equation.right) };
    equations.push(lifted);
  }
  for (const expr of [scheme.dense?.value, scheme.controller?.accept, scheme.controller?.next]) if (expr) lift(expr);
  return { scheme, shapes, unknowns, equations, calls, history, lift, original };
}

/** The unknowns that expressions of the scheme read, such as its dense output. */
export function variablesIn({ lift, unknowns }: Lifted, exprs: readonly (Expr | undefined)[]): Sym[] {
  return symbolsIn(exprs.flatMap((expr) => (expr ? lift(expr) : []))).filter((read) => unknowns.includes(read));
}

/** Whether every call is of the whole model, so that one routine can serve them all. */
export function isRegular({ calls, equations }: Lifted): boolean {
  const wholeModel = [...calls.values()].every(({ op }) => op !== RATES_GIVEN && op !== ALGEBRAICS);
  return wholeModel && equations.every(({ shape }) => shape === "states" || shape === "scalar");
}

/** While a starter gives the output, these equations compute the variables that are remembered. */
export function withoutHistory(lifted: Lifted): Lifted {
  const { calls, history, scheme } = lifted;
  const remembers = (expr: Expr): boolean =>
    symbolsIn([expr]).some((s) => {
      const call = calls.get(s);
      return history.has(s) || (call && [call.state, call.time, call.vector ?? call.state].some(remembers));
    });
  return {
    ...lifted,
    unknowns: lifted.unknowns.filter((unknown) => unknown !== scheme.output),
    equations: lifted.equations.filter(({ left, right }) => !remembers(left) && !remembers(right)),
  };
}
