import type { StateClass } from "../../compose/classes.js";
import { isRegular, type Lifted, liftCalls, variablesIn, withoutHistory } from "../../compose/lift.js";
import { checkDetermined, roll } from "../../compose/roll.js";
import type { Int } from "../../kernel/ir.js";
import { addressOf, type Cell, Vector } from "../../kernel/vector.js";
import { add, and, lt, not, or } from "../../math/arithmetic.js";
import { type Expr, FALSE, type Sym } from "../../math/graph.js";
import type { Scheme } from "../../scheme/scheme.js";
import type { ModelCode } from "../model/code.js";
import { blameSource } from "./blame.js";
import { eagerVariables, substitutes } from "./choice.js";
import type { StepCode } from "./context.js";
import { elementwise, type Locate } from "./elementwise.js";
import { History } from "./history.js";
import { RolledStep } from "./rolled.js";
import { type Rounding, roundingOf } from "./rounding.js";
import { substitutedStep } from "./substituted.js";

const single = (cell: Cell): Vector => new Vector(addressOf(cell), 1);

/** φ functions need the Jacobian entry by entry. */
export function takesPhi(scheme: Scheme): boolean {
  const isPhi = [...liftCalls(scheme).calls.values()].some(({ phi }) => phi);
  return isPhi || (scheme.starter !== undefined && takesPhi(scheme.starter));
}

/** One attempt at a step of a scheme, with its history and its starter. */
export class Stepper {
  readonly step: Cell;
  readonly restarted: Cell;
  readonly advanced: Cell;
  /** The member of a family that made the last attempt, and the one that will make the next. */
  readonly order: Cell;
  readonly nextOrder: Cell;
  /** Whether a step may need Newton's method. */
  iterates = false;
  readonly history: History;
  readonly lifted: Lifted;
  /** Left out under error control where a family can start itself. */
  readonly starter: Scheme | undefined;
  private readonly restarts: Cell;
  private readonly main: StepCode;
  private readonly eager: Sym[];
  private starterError: Vector | undefined;

  constructor(
    private readonly model: ModelCode,
    readonly scheme: Scheme,
    private readonly classes: readonly StateClass[],
    private readonly errorControl: boolean,
  ) {
    const { run } = model.parts;
    const { k } = run;
    [this.step, this.restarted, this.advanced, this.order] = [
      k.cell("step"),
      k.cell("restarted"),
      k.cell("advanced"),
      k.cell("order"),
    ];
    this.nextOrder = k.cell("next_order");
    this.restarts = k.cell("restarts");
    this.lifted = liftCalls(scheme);
    this.starter = errorControl && scheme.family ? undefined : scheme.starter;
    this.history = new History(run, this.lifted);
    this.eager = eagerVariables(this.lifted, errorControl);
    this.main = this.program(this.lifted, this.eager, new Map(this.history.given), !this.starter);
  }

  get output(): Vector {
    return this.main.vectorOf(this.scheme.output);
  }

  /** The lanes whose history is not yet full. */
  get starting(): Expr {
    return this.starter ? lt(this.history.filled, this.history.depth) : FALSE;
  }

  /** Whether the scheme's own interpolant holds in every step. */
  get interpolates(): boolean {
    return this.scheme.dense !== undefined && !this.starter;
  }

  /** The starter's error estimate, if it has one. Known once `attempt` has been emitted. */
  get errorAtStart(): Vector | undefined {
    return this.starterError;
  }

  /** Computes the output in the active lanes. Those in `aside` take the starter's step whatever their history. */
  attempt(aside: Expr = FALSE): void {
    const { run } = this.model.parts;
    const { k } = run;
    const { starter, history } = this;
    k.set(this.restarts, add(this.restarts, this.restarted));
    if (!starter) {
      this.main.compute(this.eager);
      history.offer((variable) => this.main.vectorOf(variable), run.active);
      return;
    }
    const starting = k.let("starting", and(run.active, or(this.starting, aside)));
    const going = k.let("going", and(run.active, not(starting)));
    k.when(going, () => run.within(going, () => this.main.compute(this.eager)));
    history.offer((variable) => this.main.vectorOf(variable), going);
    k.when(starting, () =>
      run.within(starting, () => {
        const wanted = [starter.output, ...(this.errorControl && starter.error ? [starter.error.symbol] : [])];
        const first = this.program(liftCalls(starter), wanted, new Map(), false);
        first.compute(wanted);
        this.starterError = wanted[1] && first.vectorOf(wanted[1]);
        k.copy(this.output, first.vectorOf(starter.output), starting);
        const rest = this.program(
          withoutHistory(this.lifted),
          history.remembered,
          new Map([[this.scheme.output, this.output]]),
          false,
          true,
        );
        rest.compute(history.remembered);
        history.offer((variable) => rest.vectorOf(variable), starting);
      }),
    );
  }

  /** What rounding may have done to the attempt just emitted, if the scheme has stages that do not iterate. */
  rounding(): Rounding | undefined {
    return roundingOf(this.model, this.step, this.main.linearStages);
  }

  /** After an attempt that is not finite in these lanes, blames the state where that began. */
  traceFault(lanes: Expr): void {
    // One explicit evaluation cannot spread it, and has no routine of the model to call.
    blameSource(this.model, this.step, lanes, this.iterates || this.lifted.calls.size > 1);
  }

  /** Computes what only the interpolant needs, and its error if that is wanted. */
  prepareInterpolant(withError = true): void {
    const { dense } = this.scheme;
    this.main.compute(variablesIn(this.lifted, [dense?.value, withError ? dense?.error : undefined]));
  }

  /** An expression of the scheme's variables, by element. `extra` places further symbols. */
  elements(expr: Expr, extra: ReadonlyMap<Expr, Expr> = new Map()): (index: Int) => Expr {
    const locate: Locate = (leaf) => {
      if (extra.has(leaf) || leaf.kind !== "symbol") return extra.get(leaf);
      const vector = this.main.vectorOf(leaf);
      return this.lifted.shapes.get(leaf) === "states" ? (i) => vector.at(i) : vector.at(0);
    };
    return elementwise(this.model.parts.run.k, this.lifted.lift(expr), locate);
  }

  private program(
    lifted: Lifted,
    wanted: readonly Sym[],
    given: Map<Sym, Vector>,
    continuous: boolean,
    partial = false,
  ): StepCode {
    const { model, classes, errorControl, step, restarted, restarts } = this;
    const { run, dynamics, optimiser } = model.parts;
    const { input, time, family } = lifted.scheme;
    given.set(input, run.state).set(time, single(run.field.time)).set(lifted.scheme.step, single(step));
    if (family) given.set(family.order, single(this.order));
    const advanced = errorControl && continuous ? this.advanced : undefined;
    const context = { run, model, lifted, classes, given, step, errorControl, restarted, restarts, advanced };
    const rolled = roll(lifted, classes);
    const lazy =
      lifted === this.lifted ? variablesIn(this.lifted, [lifted.scheme.dense?.value, lifted.scheme.dense?.error]) : [];
    checkDetermined(rolled, [...wanted, ...lazy], classes, partial);
    this.iterates ||= !isRegular(lifted) || rolled.blocks.some(({ kind }) => kind !== "assignment");
    const tables = optimiser.tables !== undefined;
    const isScalar = substitutes({ lifted, dynamics, errorControl, tables, jacobian: () => model.jacobian });
    return isScalar ? substitutedStep(context) : new RolledStep(context, rolled, wanted);
  }
}
