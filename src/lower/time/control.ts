import type { Int } from "../../kernel/ir.js";
import type { Cell, Vector } from "../../kernel/vector.js";
import { add, and, div, ge, gt, le, lt, mul, not, or, select, sub } from "../../math/arithmetic.js";
import { abs, clamp, exp, finite, ln, max, sqrt } from "../../math/functions.js";
import { type Expr, symbol, toExpr } from "../../math/graph.js";
import { bottomUp, withOperands } from "../../math/traverse.js";
import { LARGEST, NORM } from "../../scheme/calls.js";
import type { Controller, Family } from "../../scheme/scheme.js";
import type { Run } from "../run.js";
import { indexOfLargest } from "../solve/search.js";
import type { Stepper } from "../step/stepper.js";
import type { StepSize } from "./step-size.js";

const SAFETY = 0.9;
const GROWTH = 6;
const MOST_SHRINKING = 0.1;

export interface Verdict {
  readonly accept: Expr;
  /** The size of the next attempt. */
  readonly next: Expr;
}

/** Judges attempts, and chooses the next step and a family's next order. */
export class Control {
  /** The logarithm of the last accepted error, the rejections since then, and the steps at the current order. */
  private readonly lastError: Cell;
  private readonly rejected: Cell;
  private readonly held: Cell;
  private readonly ratios: Vector;

  constructor(
    private readonly run: Run,
    private readonly stepper: Stepper,
    private readonly size: StepSize,
  ) {
    const { k } = run;
    [this.lastError, this.rejected, this.held] = [k.cell("last_error"), k.cell("rejected"), k.cell("order_held")];
    this.ratios = k.vector("error_ratio", run.state.length);
  }

  restart(lanes: Expr): void {
    const { k } = this.run;
    for (const cell of [this.rejected, this.held]) k.set(cell, 0, lanes);
    k.set(this.lastError, -1, lanes);
    const { order, nextOrder, scheme } = this.stepper;
    for (const cell of [order, nextOrder]) k.set(cell, scheme.family?.lowest ?? 0, lanes);
  }

  /** The root mean square of a vector over the tolerances. */
  norm(element: (index: Int) => Expr): Expr {
    const { k, state } = this.run;
    const { ratios } = this;
    // Apart from the sum, so that one cell can use the processor's vectors for the divisions.
    k.fill(ratios, (i) => this.relative(element, i));
    const squares = k.total("squares", state.length, (i) => mul(ratios.at(i), ratios.at(i)));
    return k.let("error", sqrt(div(squares, Math.max(1, state.length))));
  }

  /** The state with the largest share in an error, by default the scheme's estimate. */
  worst(element = this.stepper.elements(this.stepper.scheme.error?.symbol ?? toExpr(0))): Expr {
    const { k, state } = this.run;
    return indexOfLargest(k, state.length, (i) => abs(this.relative(element, i)));
  }

  /** The error estimate of the last attempt, by state. */
  estimate(): (index: Int) => Expr {
    const { scheme, starting, errorAtStart } = this.stepper;
    const error = this.stepper.elements(scheme.error?.symbol ?? toExpr(0));
    return (i) => select(starting, errorAtStart?.at(i) ?? 0, error(i));
  }

  /** The step that would just bring an error of this norm within the tolerance. */
  retry(error: Expr): Expr {
    const factor = clamp(this.factor(this.logarithm(error), this.order()), MOST_SHRINKING, SAFETY);
    return mul(this.stepper.step, select(finite(error), factor, 0.25));
  }

  /** The verdict on an attempt, and a function that learns from it once it is known where it really was accepted. */
  judge(): Verdict & { conclude(accepted: Expr): void } {
    const { run, stepper } = this;
    const { k } = run;
    const { controller, family, growth = GROWTH, starter } = stepper.scheme;
    const { starting, errorAtStart, step } = stepper;
    const norm = this.norm(this.estimate());
    const logarithm = k.let("ln_error", this.logarithm(norm));
    const power = div(1, add(select(starting, starter?.error?.order ?? 1, this.order()), 1));

    // Gustafsson's PI rule (Hairer and Wanner 1996, section IV.2). A family changes its order instead.
    const [now, before] = family ? [1, 0] : [0.85, 0.2];
    const good = le(norm, 1);
    const exponent = select(good, sub(mul(before, this.lastError), mul(now, logarithm)), mul(-1, logarithm));
    const cautious = or(gt(this.rejected, 0), errorAtStart ? 0 : starting);
    const factor = clamp(mul(SAFETY, exp(mul(power, exponent))), MOST_SHRINKING, select(cautious, 1, growth));
    const written = controller && this.written(controller);
    const accept = k.let("accept", written ? or(and(starting, good), and(not(starting), written.accept)) : good);
    const next = k.let("next", select(written ? starting : 1, mul(step, factor), written?.next ?? 0));

    const conclude = (accepted: Expr): void => {
      k.set(this.lastError, max(logarithm, ln(1e-4)), accepted);
      k.set(this.rejected, select(accepted, 0, add(this.rejected, 1)), run.active);
      if (family) this.chooseOrder(family, accepted, logarithm);
    };
    return { accept, next, conclude };
  }

  private order(): Expr {
    return this.stepper.elements(this.stepper.scheme.error?.order ?? toExpr(1))(0);
  }

  private relative(element: (index: Int) => Expr, i: Int): Expr {
    const { run, stepper } = this;
    return div(element(i), run.tolerance(i, max(abs(run.state.at(i)), abs(stepper.output.at(i)))));
  }

  private logarithm(error: Expr): Expr {
    return ln(clamp(error, 1e-30, 1e30));
  }

  private factor(logarithm: Expr, order: Expr): Expr {
    return mul(SAFETY, exp(div(logarithm, sub(-1, order))));
  }

  /** The member that allows the longest step wins, with a bias against change (Shampine and Reichelt 1997). */
  private chooseOrder(family: Family, accepted: Expr, logarithm: Expr): void {
    const { run, stepper } = this;
    const { k } = run;
    const q = stepper.nextOrder;
    k.set(q, stepper.order);
    k.count(this.held, accepted);
    const ripe = k.let("ripe", and(accepted, gt(this.held, q)));
    k.when(ripe, () => {
      const of = (estimate: Expr, order: Expr): Expr =>
        this.factor(this.logarithm(this.norm(stepper.elements(estimate))), order);
      const below = k.let("below", select(gt(q, family.lowest), div(of(family.errorBelow, sub(q, 1)), 1.05), 0));
      const above = k.let("above", select(lt(q, family.highest), div(of(family.errorAbove, add(q, 1)), 1.1), 0));
      const change = k.let("change", and(ripe, gt(max(below, above), this.factor(logarithm, q))));
      const { controller, growth = GROWTH } = stepper.scheme;
      if (!controller) this.size.propose(mul(stepper.step, clamp(max(below, above), MOST_SHRINKING, growth)), change);
      k.set(q, add(q, select(gt(above, below), 1, -1)), change);
      k.set(this.held, 0, change);
    });
    const struggling = k.let("struggling", and(run.active, ge(this.rejected, 2), gt(q, family.lowest)));
    k.set(q, sub(q, 1), struggling);
    k.set(this.held, 0, struggling);
  }

  private written({ accept, next, rtol, atol }: Controller): Verdict {
    const { run, stepper } = this;
    const { k, field, state } = run;
    const known = new Map<Expr, Expr>([
      [rtol, field.rtol],
      [atol, field.atol],
    ]);
    const reduce = bottomUp<Expr>((node, args) => {
      if (node.kind !== "apply" || (node.op !== NORM && node.op !== LARGEST)) return withOperands(node, args);
      const element = stepper.elements(args[0] as Expr, known);
      const result = symbol(node.op.name);
      known.set(
        result,
        node.op === NORM
          ? this.norm(element)
          : k.reduce("largest", state.length, -Number.MAX_VALUE, (soFar, i) => max(soFar, element(i))),
      );
      return result;
    });
    const scalar = (expr: Expr): Expr => stepper.elements(reduce(expr), known)(0);
    return { accept: scalar(accept), next: scalar(next) };
  }
}
