import type { Cell } from "../../kernel/vector.js";
import { add, ge, le, mul, select, sub } from "../../math/arithmetic.js";
import { max, min } from "../../math/functions.js";
import type { Expr } from "../../math/graph.js";
import type { Run } from "../run.js";

/** The first step, as a fraction of the run. Steps grow quickly from too small, and a large one can miss a transient. */
const FIRST_STEP = 1e-8;
/** A step grows by up to this factor to reach a stop. */
const STRETCH = 1.05;
/** Schemes may divide by the step, so however short the run, only a stop makes one shorter than this. */
const SHORTEST = 1e-250;

/** A retry of this share of a step is short enough not to be stretched to the same stop again. */
export const UNSTRETCHED = 0.999 / STRETCH;

/** How an attempt was sized. */
export interface Sizing {
  /** The time at its end, and whether that is a stop. */
  readonly end: Expr;
  readonly lands: Expr;
  /** The size that it would have had without a stop, and whether that is the least that there is. */
  readonly wanted: Expr;
  readonly isLeast: Expr;
}

/** The size of the next attempt. All that has a say in it goes through here. */
export class StepSize {
  private readonly proposal: Cell;
  private readonly recent: Cell;

  constructor(
    private readonly run: Run,
    private readonly step: Cell,
  ) {
    [this.proposal, this.recent] = [run.k.cell("proposal"), run.k.cell("usual_step")];
  }

  get next(): Expr {
    return this.proposal;
  }

  /** About the longest of the last few attempts. */
  get usual(): Expr {
    return this.recent;
  }

  start(fresh: Expr): void {
    this.run.k.set(this.recent, 0, fresh);
    this.creep(fresh);
  }

  /** Goes back to the size of the first step. */
  creep(lanes: Expr): void {
    this.propose(mul(FIRST_STEP, this.run.span), lanes);
  }

  propose(size: Expr, lanes?: Expr): void {
    this.run.k.set(this.proposal, size, lanes);
  }

  limit(longest: Expr, lanes: Expr): void {
    this.propose(min(this.proposal, longest), lanes);
  }

  /** Sets the step, which must not pass `stop`. */
  choose(stop: Expr): Sizing {
    const { run, step } = this;
    const { k, field } = run;
    const least = k.let("least", max(mul(8 * Number.EPSILON, run.timeScale), max(mul(1e-60, run.span), SHORTEST)));
    const wanted = k.let("wanted", max(min(this.proposal, field.maxStep), least));
    const left = sub(stop, field.time);
    const lands = k.let("lands", ge(min(mul(STRETCH, wanted), mul(field.maxStep, 1 + 1e-12)), left));
    k.set(step, select(lands, left, wanted));
    k.set(this.recent, max(step, mul(0.7, this.recent)));
    return { end: k.let("end", select(lands, stop, add(field.time, step))), lands, wanted, isLeast: le(wanted, least) };
  }
}
