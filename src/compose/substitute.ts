/** Substitutes the model into every call of the scheme: the scalar intermediate equations of one step. */
import { present } from "../diagnostics/error.js";
import { mul, sum } from "../math/arithmetic.js";
import type { Equation } from "../math/equation.js";
import { apply, type Expr, operator, type Sym, symbol, ZERO } from "../math/graph.js";
import { substituter } from "../math/traverse.js";
import type { Dynamics } from "../model/dynamics.js";
import { rateDependencies } from "../model/groups.js";
import type { Variable } from "../model/model.js";
import { ALGEBRAICS, JACOBIAN, PHI, RATES, RATES_GIVEN } from "../scheme/calls.js";
import type { SchemeEquation, Shape } from "../scheme/scheme.js";
import { neededFor } from "../structure/blocks.js";
import type { Tearing } from "../structure/tearing.js";
import { appliesTo, type StateClass } from "./classes.js";
import type { Call, Lifted } from "./lift.js";

export interface Intermediate {
  readonly equations: readonly Equation[];
  readonly unknowns: readonly Sym[];
  /** The model's variable that each element stands for. */
  readonly origins: ReadonlyMap<Sym, Variable>;
  /** The states that the model is called with. */
  readonly stages: ReadonlySet<Sym>;
  readonly tearing: Tearing;
  elementsOf(variable: Sym): Sym[];
}

class Substitution implements Intermediate {
  readonly equations: Equation[] = [];
  readonly unknowns: Sym[] = [];
  readonly origins = new Map<Sym, Variable>();
  readonly stages = new Set<Sym>();
  readonly tearing: Tearing = {
    preferred: (unknown) => this.stages.has(unknown),
    trusted: (unknown) => !this.looped.has(unknown),
  };
  /** The elements that one of the model's own loops computes. */
  private readonly looped = new Set<Expr | undefined>();
  private readonly elements = new Map<Sym, Sym[]>();
  private readonly members: Readonly<Record<Exclude<Shape, "scalar">, readonly Variable[]>>;
  private readonly jacobians = new Map<string, Map<number, Sym>[]>();
  private dependencies: number[][] | undefined;

  constructor(
    private readonly lifted: Lifted,
    private readonly dynamics: Dynamics,
    classes: readonly StateClass[],
  ) {
    const { states, parameters, blocks } = dynamics;
    const needed = neededFor(
      blocks,
      states.map(({ rate }) => rate),
    ).symbols;
    this.members = { states, parameters, algebraics: dynamics.algebraics.filter((v) => needed.has(v.symbol)) };
    for (const z of lifted.scheme.parameters)
      this.elements.set(
        z,
        parameters.map((parameter) => parameter.symbol),
      );
    for (const unknown of lifted.unknowns) this.declare(this.elementsOf(unknown));

    // In k = f(…) the model's rates are k itself, rather than copied to it.
    const named = new Set<Expr>();
    const rest = lifted.equations.filter(({ left, right, group }) => {
      const direct =
        !group &&
        lifted.calls.has(right as Sym) &&
        lifted.unknowns.includes(left as Sym) &&
        !named.has(right) &&
        !named.has(left);
      if (direct) this.elements.set(right as Sym, this.elementsOf(left as Sym));
      if (direct) named.add(left).add(right);
      return !direct;
    });
    for (const call of lifted.calls.values()) {
      if (!named.has(call.result)) this.declare(this.elementsOf(call.result));
      for (const stage of this.elementsOf(call.state)) this.stages.add(stage);
      this.substituteCall(call);
    }
    for (const equation of rest) this.expand(equation, classes);
  }

  readonly elementsOf = (variable: Sym): Sym[] => {
    const shape = this.lifted.shapes.get(variable) ?? "scalar";
    if (shape === "scalar") return [variable];
    if (!this.elements.has(variable))
      this.elements.set(
        variable,
        this.members[shape].map((member) => this.element(variable.name, member)),
      );
    return present(this.elements.get(variable));
  };

  private element(vector: string, member: Variable, name = member.symbol.name): Sym {
    const element = symbol(`${vector}[${name}]`);
    this.origins.set(element, member);
    return element;
  }

  private declare(symbols: readonly Sym[]): readonly Sym[] {
    for (const unknown of symbols) this.unknowns.push(unknown);
    return symbols;
  }

  private expand(equation: SchemeEquation, classes: readonly StateClass[]): void {
    const { shape, left, right, place } = equation;
    const count = shape === "scalar" ? 1 : this.members[shape].length;
    for (let i = 0; i < count; i++) {
      if (shape === "states" && !appliesTo(equation, present(classes.findLast(({ start }) => start <= i)))) continue;
      const put = substituter({ get: (variable) => this.elementsOf(variable)[i] ?? variable });
      this.equations.push({ left: put(left), right: put(right), place });
    }
  }

  private substituteCall(call: Call): void {
    const { op } = call;
    if (op !== RATES && op !== RATES_GIVEN && op !== ALGEBRAICS) {
      this.describeDerivative(call);
      return;
    }
    const { states, parameters, algebraics } = this.members;
    const values = new Map<Sym, Expr>([[this.dynamics.time, call.time]]);
    const bind = (symbols: readonly Sym[], elements: readonly Sym[]): void => {
      for (const [i, variable] of symbols.entries()) values.set(variable, present(elements[i]));
    };
    const symbolsOf = (members: readonly Variable[]): Sym[] => members.map((member) => member.symbol);
    const rates = this.dynamics.states.map(({ rate }) => rate);
    const result = this.elementsOf(call.result);
    const local = (call.algebraics ?? call.result).name;
    bind(symbolsOf(states), this.elementsOf(call.state));
    if (call.parameters) bind(symbolsOf(parameters), this.elementsOf(call.parameters));
    const y =
      op === RATES
        ? this.declare(algebraics.map((v) => this.element(local, v)))
        : this.elementsOf(present(call.algebraics));
    bind(symbolsOf(algebraics), y);
    // g has no argument for the rates that algebraic equations may read, so it computes its own.
    bind(
      rates,
      op === ALGEBRAICS ? this.declare(states.map((v, i) => this.element(local, v, rates[i]?.name))) : result,
    );

    const shared = substituter(values);
    const outputs = new Map(algebraics.map((variable, i) => [variable.symbol, result[i]]));
    for (const block of neededFor(this.dynamics.blocks, rates).blocks) {
      for (const [i, { left, right, place }] of block.equations.entries()) {
        const unknown = present(block.unknowns[i]);
        if (op === RATES_GIVEN && outputs.has(unknown)) continue;
        // Unless it is y = g(…, y, …), each equation of g gives its own unknown from the given values of the others.
        const output = op === ALGEBRAICS && result !== y ? outputs.get(unknown) : undefined;
        const put = output ? substituter({ get: (s) => (s === unknown ? output : values.get(s)) }) : shared;
        this.equations.push({ left: put(left), right: put(right), place });
        if (block.kind !== "assignment") this.looped.add(put(unknown));
      }
    }
  }

  /** A derivative of the model appears as a closed function of the states that it depends on. */
  private describeDerivative(call: Call): void {
    const count = this.dynamics.states.length;
    this.dependencies ??= rateDependencies(this.dynamics).map((degrees) =>
      [...degrees.keys()].filter((j) => j < count),
    );
    const x = this.elementsOf(call.state);
    const v = call.vector ? this.elementsOf(call.vector) : [];
    const closed = (name: string, i: number, ...more: Expr[]): Expr =>
      apply(
        operator({ name }),
        ...(call.op === PHI ? x : present(this.dependencies?.[i]).map((j) => present(x[j]))),
        call.time,
        ...more,
      );
    const nameOf = (i: number): string => present(this.dynamics.states[i]).symbol.name;

    const key = `${call.state.id} ${call.time.id}`;
    if (call.op === JACOBIAN && !this.jacobians.has(key)) {
      const entry = (i: number, j: number): [number, Sym] => {
        const slope = symbol(`${call.result.name}[${nameOf(i)}, ${nameOf(j)}]`);
        this.unknowns.push(slope);
        this.equations.push({ left: slope, right: closed("dfdx", i) });
        return [j, slope];
      };
      this.jacobians.set(
        key,
        this.dependencies.map((columns, i) => new Map(columns.map((j) => entry(i, j)))),
      );
    }
    this.elementsOf(call.result).forEach((left, i) => {
      const row = call.op === JACOBIAN ? this.jacobians.get(key)?.[i] : undefined;
      const right = row
        ? sum([...row].map(([j, entry]) => mul(entry, v[j] ?? ZERO)))
        : closed(`${call.op.name}${call.phi?.index ?? ""}`, i, ...(call.phi ? [call.phi.step, ...v] : []));
      this.equations.push({ left, right });
    });
  }
}

export function substitute(lifted: Lifted, dynamics: Dynamics, classes: readonly StateClass[]): Intermediate {
  return new Substitution(lifted, dynamics, classes);
}
