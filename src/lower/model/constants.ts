import { fail, present } from "../../diagnostics/error.js";
import { listOf } from "../../diagnostics/wording.js";
import { STATUS } from "../../kernel/protocol.js";
import type { Store } from "../../kernel/section.js";
import type { Cell, Vector } from "../../kernel/vector.js";
import { add, eq, gt, select } from "../../math/arithmetic.js";
import type { Equation } from "../../math/equation.js";
import { abs, max, min, undefinedValue } from "../../math/functions.js";
import type { Expr, Sym } from "../../math/graph.js";
import { symbolsIn } from "../../math/traverse.js";
import { type Dynamics, tearingOf, type Valued } from "../../model/dynamics.js";
import type { Variable } from "../../model/model.js";
import { givenTo } from "../../model/overrides.js";
import { neededFor, sortEquations } from "../../structure/blocks.js";
import type { Run } from "../run.js";
import { emitStores, storesOf } from "./emit.js";
import { BlockGraph, type GraphOptions } from "./graph.js";
import type { Roots } from "./roots.js";

/** A state that starts at 0 is taken to be no larger than this, until it shows its size. */
const UNKNOWN_SIZE = 1e-6;
/** A tolerance is a small share of the peak, and must not underflow. */
const LEAST_PEAK = 1e-280;

/** A number at which few functions vanish. */
const UNREMARKABLE = 0.7;

/** A `change` to the value that a variable starts with. It is linear in a cell that stays 0, to be differentiated by. */
export interface Nudge {
  readonly cell: Cell;
  readonly symbol: Sym;
  readonly change: Expr;
}

/** What is settled when a cell starts: its parameters, its initial state, and the first roots of its loops. */
export class Constants {
  /** Each parameter's number if it is folded, and otherwise its cell. The discrete variables are here too. */
  readonly values = new Map<Sym, Expr>();
  readonly inputs: Vector;
  readonly options: GraphOptions;
  /** Whether a cell keeps its value from one reset to the next. */
  readonly isSteady: (cell: Expr) => boolean;
  private readonly unfolded: readonly Valued[];
  private readonly cells: Vector;
  private readonly inputOf: ReadonlyMap<Sym, number>;
  /** The settable other form of a variable. */
  private readonly forms = new Map<Sym, Variable>();

  constructor(
    private readonly run: Run,
    private readonly dynamics: Dynamics,
    /** What only resets change. No scheme sees those, so they keep their bits, and may be infinite. */
    discrete: readonly Valued[],
    settable: readonly Sym[],
    readonly nudges: readonly Nudge[] = [],
  ) {
    const { parameters, algebraics, model } = dynamics;
    this.inputs = run.k.vector("input", settable.length);
    this.inputOf = new Map(settable.map((input, i) => [input, i]));
    for (const variable of algebraics)
      if (variable.formOf && this.inputOf.has(variable.symbol))
        this.forms.set(variable.formOf.variable.symbol, variable);
    const open = new Set([...settable, ...nudges.map(({ symbol }) => symbol)]);
    const unfolded = parameters.filter(
      ({ symbol, initial }) => open.has(symbol) || this.forms.has(symbol) || initial.kind !== "constant",
    );
    this.unfolded = [...unfolded, ...discrete];
    this.cells = run.k.vector("parameter", this.unfolded.length);
    for (const { symbol, initial } of parameters) this.values.set(symbol, initial);
    for (const [i, { symbol }] of this.unfolded.entries()) this.values.set(symbol, this.cells.at(i));

    const units = new Map(model.variables.map((variable) => [variable.symbol, variable.units]));
    const defaults = new Map<Expr, Expr>(this.unfolded.map(({ initial }, i) => [this.cells.at(i), initial]));
    const fixed = new Set<Expr>(this.cells.cells().slice(0, unfolded.length));
    this.isSteady = (cell) => defaults.has(cell);
    this.options = {
      tearing: tearingOf(dynamics),
      typical: (cell) => {
        const value = defaults.get(cell);
        return value?.kind === "constant" ? value.value : UNREMARKABLE;
      },
      unitsOf: (name) => units.get(name),
      fixed: (cell) => fixed.has(cell),
    };
  }

  /** The parameters that are not folded, and the discrete variables. */
  kept(): [Sym, Cell][] {
    return this.unfolded.map(({ symbol }, i) => [symbol, this.cells.at(i)]);
  }

  /** Whether it is a parameter whose value depends on no other. */
  isGiven(name: Sym): boolean {
    const { initial } = this.dynamics.parameters.find(({ symbol }) => symbol === name) ?? {};
    return initial?.kind === "constant" && !this.forms.has(name);
  }

  /** Computes the parameters again from the inputs, so that a cell need not keep them. One that a loop gives is kept. */
  recompute(roots: Roots): void {
    const graph = this.graphAtStart(roots);
    const stores = this.kept().map(([symbol, cell]): Store => [cell, graph.value(symbol)]);
    const plain = stores.filter(([cell, value]) => this.options.fixed(cell) && graph.loopsUnder([value]).length === 0);
    emitStores(graph, plain, { run: this.run, optimise: (section) => section, solve() {} });
  }

  /** `more` is what else to compute from the values at the start. */
  initialise(fresh: Expr, roots: Roots, more?: (graph: BlockGraph) => Store[]): void {
    const { run, dynamics } = this;
    const { k, state, peak } = run;
    const graph = this.graphAtStart(roots);
    const start = k.vector("initial", state.length);
    const found = k.vector("first_root", roots.remembered.size);
    const valuesOf = (symbols: Iterable<Sym>): Expr[] => [...symbols].map(graph.value);
    const stores: Store[] = [
      ...storesOf(this.cells, valuesOf(this.unfolded.map(({ symbol }) => symbol))),
      ...storesOf(start, valuesOf(dynamics.states.map(({ symbol }) => symbol))),
      ...storesOf(found, valuesOf(roots.remembered.keys())),
      ...(more?.(graph) ?? []),
    ];
    const guesses = new Map(dynamics.algebraics.map((variable) => [variable.symbol, variable]));
    const guessOf = (tear: Sym): Expr | undefined => {
      const variable = guesses.get(tear);
      const guess =
        variable?.initial && graph.knows(variable.initial) ? graph.value(this.startOf(variable)) : undefined;
      return guess && graph.loopsUnder([guess]).length === 0 ? guess : undefined;
    };
    // The lanes that are not fresh must keep their values, which a reset or a loop may have made other than these.
    const before = k.vector("kept_parameter", this.cells.length);
    k.copy(before, this.cells);
    emitStores(graph, stores, {
      run,
      optimise: (section) => section,
      solve: (loop, equations) => roots.search(loop, equations, loop.tears.map(guessOf)),
    });
    k.each(before.length, (i) => k.set(this.cells.at(i), select(fresh, this.cells.at(i), before.at(i))));
    for (const [i, cell] of [...roots.remembered.values()].entries()) k.set(cell, found.at(i), fresh);

    k.copy(state, start, fresh);
    run.checkFinite(state, fresh, STATUS.badStart);
    const smallest = k.reduce("smallest", state.length, UNKNOWN_SIZE, (soFar, i) =>
      select(gt(abs(state.at(i)), 0), min(abs(state.at(i)), soFar), soFar),
    );
    k.fill(peak, (i) => select(eq(state.at(i), 0), max(smallest, 1e-30), max(abs(state.at(i)), LEAST_PEAK)), fresh);
  }

  /** Initial values may name other variables, so they are sorted together with the model's equations. */
  private graphAtStart(roots: Roots): BlockGraph {
    const { run, dynamics } = this;
    const valued = [...this.unfolded, ...dynamics.states];
    const starts = valued.map(
      (variable): Equation => ({ left: variable.symbol, right: this.startOf(variable), place: variable.place }),
    );
    const unknowns = [...valued.map(({ symbol }) => symbol), ...dynamics.blocks.flatMap((block) => block.unknowns)];
    const sorted = sortEquations([...starts, ...dynamics.blocks.flatMap((block) => block.equations)], unknowns);
    const inGuesses = symbolsIn(dynamics.algebraics.flatMap(({ initial }) => initial ?? []));
    const wanted = [...valued.map(({ symbol }) => symbol), ...roots.remembered.keys(), ...inGuesses];
    const { blocks } = neededFor(sorted.blocks, wanted);
    const isStart = new Set(starts);
    for (const { equations, unknowns: solved, kind } of blocks) {
      const circular = equations.find(
        (equation) => isStart.has(equation) && (kind !== "assignment" || solved[0] !== equation.left),
      );
      if (!circular) continue;
      fail(`the initial value of ${(circular.left as Sym).name} depends on itself`, {
        place: circular.place,
        cause: `through ${listOf(solved.map(({ name }) => name))}`,
        remedy: "Give it a number",
      });
    }

    const given = new Map<Sym, Expr>([
      [dynamics.time, run.field.start],
      ...[...this.values].filter(([, value]) => value.kind === "constant"),
    ]);
    return new BlockGraph(run.k, blocks, given, this.options);
  }

  private startOf({ symbol, initial }: Variable): Expr {
    const orElse = (target: Sym, value: (input: Expr) => Expr, otherwise: Expr): Expr => {
      const index = this.inputOf.get(target);
      if (index === undefined) return otherwise;
      return select(undefinedValue(this.inputs.at(index)), otherwise, value(this.inputs.at(index)));
    };
    const form = this.forms.get(symbol);
    const unset = form ? orElse(form.symbol, (input) => givenTo(form, input)[1], present(initial)) : present(initial);
    const changes = this.nudges.flatMap((nudge) => (nudge.symbol === symbol ? nudge.change : []));
    return add(
      orElse(symbol, (input) => input, unset),
      ...changes,
    );
  }
}
