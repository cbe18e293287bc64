import type { Builder } from "../../kernel/builder.js";
import type { Int } from "../../kernel/ir.js";
import type { Cell, Vector } from "../../kernel/vector.js";
import { add, and, div, ge, gt, le, lt, mul, not, or, select, sub } from "../../math/arithmetic.js";
import { abs, finite, max } from "../../math/functions.js";
import { type Expr, FALSE } from "../../math/graph.js";

const FIRST_PACE = 1e-3;
/** From here on the iteration is nearly Newton's. */
const LAST_PACE = 1e3;
const LARGEST_CHANGE = 0.5;
const MOST_ROUNDS = 3000;

/**
 * Pseudo-transient continuation, for a stage whose root lies beyond a fold, as when an avalanche of calcium release fits
 * in one step. With F = x - x₀ - h·f(x), it follows x' = -F to its rest, which keeps concentrations positive. An implicit
 * Euler step of length τ along that flow is θ = τ/(1 + τ) times a Newton step whose matrix is made for the step θ·h.
 */
export class Relaxation {
  readonly active: Cell;
  private readonly used: Cell;
  private readonly pace: Cell;
  private readonly rounds: Cell;
  private readonly guess: Vector;
  private readonly direction: Vector;

  /** Remembers the unknowns as the place to start from. */
  constructor(
    private readonly k: Builder,
    private readonly x: Vector,
    /** The size against which a change of an unknown counts as large. */
    private readonly scaleOf: (index: Int) => Expr,
  ) {
    [this.active, this.used] = [k.variable("relaxing", FALSE), k.variable("relaxed", FALSE)];
    [this.pace, this.rounds] = [k.variable("pace", FIRST_PACE), k.variable("relax_rounds", 0)];
    [this.guess, this.direction] = [k.vector("first_guess", x.length), k.vector("relax_direction", x.length)];
    k.copy(this.guess, x);
  }

  get theta(): Expr {
    return select(this.active, div(this.pace, add(1, this.pace)), 1);
  }

  /** Begins in those of the lanes that have not tried yet, and returns which they are. */
  begin(lanes: Expr): Expr {
    const { k } = this;
    const begun = k.let("begun", and(lanes, not(this.used)));
    k.when(begun, () => {
      k.copy(this.x, this.guess, begun);
      k.fill(this.direction, () => 0, begun);
      for (const flag of [this.active, this.used]) k.set(flag, 1, begun);
    });
    return begun;
  }

  /** Takes or refuses a step, given Newton's correction. Returns where the relaxation has ended. */
  advance(correction: Vector): Expr {
    const { k, x, active, pace, direction } = this;
    const ended = k.variable("ended", FALSE);
    k.when(active, () => {
      const theta = k.let("theta", this.theta);
      const [change, along] = [k.variable("change", 0), k.variable("along", 0)];
      k.each(x.length, (i) => {
        const scale = k.let("scale", this.scaleOf(i));
        const relative = k.let("relative", div(mul(theta, correction.at(i)), scale));
        k.set(change, max(abs(relative), change));
        k.set(along, add(along, mul(relative, div(direction.at(i), scale))));
      });
      // Past a fold, too long a step points backwards.
      const taken = k.let("taken", and(active, finite(along), le(change, LARGEST_CHANGE), ge(along, 0)));
      k.fill(x, (i) => sub(x.at(i), mul(theta, correction.at(i))), taken);
      k.fill(direction, (i) => select(taken, correction.at(i), 0), active);
      k.set(pace, mul(pace, select(taken, select(lt(change, LARGEST_CHANGE / 2), 2, 1), 0.25)), active);
      k.count(this.rounds, active);
      const settled = and(taken, gt(pace, LAST_PACE), lt(change, 1e-3));
      k.set(ended, and(active, or(settled, ge(this.rounds, MOST_ROUNDS))));
      k.set(active, and(active, not(ended)));
    });
    return ended;
  }
}
