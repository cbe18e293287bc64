/**
 * Newton's method for F(x) = 0, which keeps its matrix J while that works, and damps a step whose successor is no
 * shorter: the natural monotonicity test (Deuflhard 2004, section 3.3). Each lane decides for itself.
 *
 *     repeat
 *       solve J·trial = F(x), with a new J if one was asked for
 *       Θ = ‖trial‖ / ‖step‖
 *       if trial is small enough      stop
 *       else if J is new or Θ small   base = x, step = trial, λ = 1
 *       else if Θ < 1                 ask for a new J
 *       else if step had a new J      λ = λ/2
 *       else                          go back to base, and ask for a new J
 *       x = base - λ·step
 */
import type { Builder } from "../../kernel/builder.js";
import type { Int } from "../../kernel/ir.js";
import type { Cell, Vector } from "../../kernel/vector.js";
import { add, and, div, eq, ge, gt, le, lt, mul, ne, not, or, select, sub } from "../../math/arithmetic.js";
import { abs, finite, max, sqrt } from "../../math/functions.js";
import { type Expr, FALSE } from "../../math/graph.js";
import { Relaxation } from "./relax.js";
import { indexOfLargest } from "./search.js";
import type { LinearSystem } from "./system.js";

export interface NewtonProblem {
  readonly unknowns: Vector;
  readonly residuals: Vector;
  readonly system: LinearSystem;
  readonly active: Expr;
  /** The lanes whose factors cannot be reused. */
  readonly stale: Expr;
  /** Whether there is no smaller step to retreat to, so that it pays to keep trying. */
  readonly persistent: boolean;
  /** For the stages of a fixed step: that step, which the matrix depends on, and the relative tolerance. */
  readonly stages?: { readonly step: Cell; readonly rtol: Expr } | undefined;
  /** Equations that can jump may have no root at all. This emits a number that changes at each jump. */
  readonly side?: (() => Expr) | undefined;
  /** The error to allow in an unknown of this magnitude. */
  tolerance(index: Int, magnitude: Expr): Expr;
  /** Fills the residuals. */
  evaluate(lanes: Expr): void;
  /** Renews the system's entries in these lanes, and leaves the others as they are. */
  linearise(lanes: Expr): void;
}

export interface NewtonResult {
  readonly failed: Expr;
  /** The solution is the unknowns, where the residuals were last evaluated, minus this. */
  readonly correction: Vector;
  /** The second correction over the first, or 0 where the first was too small to tell: how far off the guess was. */
  readonly contraction: Expr;
  /** Emits a search for the unknown that was furthest from converging. */
  worst(): Expr;
}

/** Corrections are measured in tolerances. One from a kept matrix says less about the error, and must be smaller. */
const SMALL = { exact: 1, kept: 1e-3 };
/** Below this rate Θ, the error that a correction leaves is at most 2·Θ of it. A lucky Θ is not taken at its word. */
const CONTRACTING = { rate: 0.5, leastShareLeft: 0.05 };
/** A rate tells how far off the guess was only if the first correction's square was above this. */
const TELLING_SQUARES = 1e12;
/** A matrix is renewed when the corrections shrink by less than this. */
const SLOW_RATE = 0.1;
/** Early on, a full Newton step may well overshoot before it settles. */
const OVERSHOOT = { rate: 2, rounds: 10 };
/** Half the step has made no difference if the rate keeps this share of what it was. */
const UNDAMPED_SHARE = 0.7;
/** An iteration that is this slow, this late, ends at a correction of `size` tolerances or of `rounding` times x. */
const STALL = { rate: 0.4, rounds: 8, size: 1e3, rounding: 1e-15 };
/** Sides are watched from this round on, and so many jumps and changes of side show that there is no root. */
const STRADDLE = { rounds: 4, jumps: 5, flips: 4 };
const LEAST_DAMPING = 1e-8;
const MOST_ROUNDS = { persistent: 400, otherwise: 14 };

/** What a round has found out about its trial correction. */
interface Round {
  /** The lanes that Newton's method moves, and not the relaxation. */
  readonly iterating: Expr;
  /** Whether the matrix was made at this very iterate. */
  readonly exact: Expr;
  /** ‖trial‖, and Θ, which is 0 before the first step. */
  readonly size: Expr;
  readonly rate: Expr;
}

/** What the lanes do next. */
interface Decision {
  /** Those that have not converged. */
  readonly open: Expr;
  /** Stay, and renew the matrix. */
  readonly slow: Expr;
  /** Take the trial as the next step. */
  readonly move: Expr;
  /** Take the last step back: with `damp` half of it, and otherwise all. */
  readonly retreat: Expr;
  readonly damp: Expr;
}

/** Locals, which a target can keep in registers. */
function loopVariables(k: Builder, { active, stale }: NewtonProblem) {
  return {
    going: k.variable("going", active),
    failed: k.variable("failed", FALSE),
    renew: k.variable("renew", stale),
    /** Whether x lies along `step` from `base`, and whether that step had a new matrix. */
    moved: k.variable("moved", FALSE),
    movedExactly: k.variable("moved_exactly", FALSE),
    damping: k.variable("damping", 1),
    rounds: k.variable("rounds", 0),
    lastRate: k.variable("last_rate", 0),
    jumps: k.variable("jumps", 0),
    contraction: k.variable("contraction", 0),
    lastSide: k.variable("last_side", 0),
    flips: k.variable("flips", 0),
  };
}

class Newton {
  private readonly x: Vector;
  private readonly base: Vector;
  private readonly step: Vector;
  private readonly trial: Vector;
  private readonly locals: ReturnType<typeof loopVariables>;
  private readonly relaxation: Relaxation | undefined;
  private readonly relaxing: Expr;

  constructor(
    private readonly k: Builder,
    private readonly problem: NewtonProblem,
  ) {
    const { unknowns: x, stages } = problem;
    const vector = (name: string): Vector => k.vector(`newton_${name}`, x.length);
    [this.x, this.base, this.step, this.trial] = [x, vector("base"), vector("step"), vector("trial")];
    this.locals = loopVariables(k, problem);
    this.relaxation = stages && new Relaxation(k, x, (i) => div(problem.tolerance(i, abs(x.at(i))), stages.rtol));
    this.relaxing = this.relaxation?.active ?? FALSE;
  }

  solve(): NewtonResult {
    const { k, relaxation } = this;
    const { going, failed, contraction } = this.locals;
    k.copy(this.base, this.x);
    k.loop(() => {
      const exact = this.findCorrection();
      const round = this.measureCorrection(exact);
      const converged = this.testConvergence(round);
      const decision = this.testMonotonicity(round, converged);
      this.moveIterate(decision, converged);
      const lost = this.endRound(round, decision);
      if (relaxation) this.relax(relaxation, lost);
      k.set(failed, or(failed, and(lost, not(going))));
      k.exit("none", going);
    });
    return { failed, correction: this.step, contraction, worst: () => this.worstUnknown() };
  }

  /** Solves J·trial = F(x). Returns the lanes whose J is new. */
  private findCorrection(): Expr {
    const { k, problem, relaxation } = this;
    const { system, stages } = problem;
    const { going, renew } = this.locals;
    problem.evaluate(going);
    const exact = k.let("exact", and(going, or(renew, this.relaxing)));
    k.when(exact, () => {
      const whole = k.let("whole", stages?.step ?? 0);
      if (stages && relaxation) k.set(stages.step, mul(whole, relaxation.theta));
      problem.linearise(exact);
      system.factor();
      if (stages) k.set(stages.step, whole);
    });
    system.solve(problem.residuals, this.trial);
    return exact;
  }

  /** The trial and the last step get the same weights, so that their ratio is a rate of contraction. */
  private measureCorrection(exact: Expr): Round {
    const { k, x, step, trial } = this;
    const { going, moved, rounds, contraction } = this.locals;
    const [squares, lastSquares] = [k.variable("squares", 0), k.variable("last_squares", 0)];
    k.each(x.length, (i) => {
      const scale = k.let("scale", div(1, this.toleranceOf(i)));
      const [now, before] = [mul(trial.at(i), scale), mul(step.at(i), scale)];
      k.set(squares, add(squares, mul(now, now)));
      k.set(lastSquares, add(lastSquares, mul(before, before)));
    });
    const iterating = k.let("iterating", and(going, not(this.relaxing)));
    const size = k.let("size", sqrt(squares));
    const rate = k.let("rate", select(moved, div(size, sqrt(lastSquares)), 0));
    k.set(contraction, rate, and(going, eq(rounds, 1), gt(lastSquares, TELLING_SQUARES), finite(rate)));
    return { iterating, exact, size, rate };
  }

  /** The lanes where the trial, or the error that it leaves, is within the tolerance. */
  private testConvergence(round: Round): Expr {
    const { iterating, exact, size, rate } = round;
    const { moved, damping } = this.locals;
    const errorLeft = mul(size, max(mul(2, rate), CONTRACTING.leastShareLeft));
    const contracting = and(moved, eq(damping, 1), lt(rate, CONTRACTING.rate), le(errorLeft, 1));
    const small = le(size, select(exact, SMALL.exact, SMALL.kept));
    const converged = this.k.variable("converged", and(iterating, or(small, contracting)));
    if (this.problem.persistent) {
      this.acceptStall(round, converged);
      this.acceptStraddle(round, converged);
    }
    return converged;
  }

  /** Rounding errors can keep the corrections from shrinking any further. */
  private acceptStall({ iterating, size, rate }: Round, converged: Cell): void {
    const { k, x, trial } = this;
    const { movedExactly, rounds } = this.locals;
    const stalled = k.let("stalled", and(iterating, movedExactly, gt(rate, STALL.rate), ge(rounds, STALL.rounds)));
    k.when(stalled, () => {
      const total = (v: Vector): Expr => k.reduce("total", x.length, 0, (soFar, i) => add(soFar, abs(v.at(i))));
      const noise = le(total(trial), mul(STALL.rounding, add(1, total(x))));
      k.set(converged, or(converged, and(stalled, or(noise, le(size, STALL.size)))));
    });
  }

  /** Each side of a switch may have its root on the other side. Then either is as good as a step can be. */
  private acceptStraddle({ iterating, exact, size }: Round, converged: Cell): void {
    const { k } = this;
    const { side } = this.problem;
    if (!side) return;
    const { rounds, jumps, flips, lastSide } = this.locals;
    const struggling = k.let("struggling", and(iterating, ge(rounds, STRADDLE.rounds)));
    k.when(struggling, () => {
      const now = k.let("side", side());
      k.count(flips, and(struggling, gt(rounds, STRADDLE.rounds), ne(now, lastSide)));
      k.set(lastSide, now);
      const straddling = and(struggling, exact, finite(size), ge(jumps, STRADDLE.jumps), ge(flips, STRADDLE.flips));
      k.set(converged, or(converged, straddling));
    });
  }

  /** The last step was progress if the trial that follows it is shorter. */
  private testMonotonicity({ iterating, exact, size, rate }: Round, converged: Expr): Decision {
    const { k } = this;
    const { moved, movedExactly, damping, rounds, lastRate, jumps } = this.locals;
    const open = k.let("open", and(iterating, not(converged)));
    const allowed = select(and(movedExactly, lt(rounds, OVERSHOOT.rounds)), OVERSHOOT.rate, 1);
    // Where damping makes no difference, the step has crossed a jump in the equations, and the root may lie beyond.
    const jumped = k.let(
      "jumped",
      and(finite(size), not(exact), lt(damping, 1), ge(rate, allowed), gt(rate, mul(UNDAMPED_SHARE, lastRate))),
    );
    k.count(jumps, and(open, jumped));
    k.set(lastRate, rate);
    const progress = k.let("progress", and(finite(size), or(exact, lt(rate, allowed), jumped)));
    const slow = k.let("slow", and(progress, not(exact), or(gt(rate, SLOW_RATE), lt(damping, 1))));
    const move = k.let("move", and(open, progress, not(slow)));
    const retreat = k.let("retreat", and(open, not(progress)));
    const damp = k.let("damp", and(retreat, moved, or(movedExactly, exact)));
    return { open, slow, move, retreat, damp };
  }

  /** x = base - λ·step. A lane that has converged keeps its x, and leaves its last correction in `step`. */
  private moveIterate({ move, retreat, damp }: Decision, converged: Expr): void {
    const { k, x, base, step, trial } = this;
    const { damping } = this.locals;
    k.set(damping, mul(damping, 0.5), damp);
    k.copy(step, trial, or(move, converged));
    k.copy(base, x, move);
    k.set(damping, 1, move);
    k.fill(x, (i) => sub(base.at(i), select(or(move, damp), mul(damping, step.at(i)), 0)), or(move, retreat));
  }

  /** Notes what the next round needs to know. Returns the lanes that give up. */
  private endRound({ exact }: Round, { open, slow, move, retreat, damp }: Decision): Expr {
    const { k } = this;
    const { going, renew, moved, movedExactly, damping, rounds } = this.locals;
    const mostRounds = this.problem.persistent ? MOST_ROUNDS.persistent : MOST_ROUNDS.otherwise;
    k.set(rounds, add(rounds, 1));
    const hopeless = or(and(retreat, exact, not(moved)), lt(damping, LEAST_DAMPING), ge(rounds, mostRounds));
    const lost = k.let("lost", and(open, hopeless));
    k.set(going, and(open, not(lost)));
    k.set(renew, or(slow, and(retreat, or(exact, not(damp)))));
    k.set(movedExactly, exact, move);
    k.set(moved, or(move, and(moved, or(damp, not(retreat)))));
    return lost;
  }

  /** A lane that is lost relaxes towards a root, once, and Newton's method starts afresh from where that ends. */
  private relax(relaxation: Relaxation, lost: Expr): void {
    const { k } = this;
    const { going, renew, moved, movedExactly, damping, rounds, jumps, flips } = this.locals;
    const ended = relaxation.advance(this.trial);
    const afresh = k.let("afresh", or(ended, relaxation.begin(lost)));
    k.when(afresh, () => {
      k.copy(this.base, this.x, afresh);
      for (const cell of [moved, movedExactly, rounds, jumps, flips]) k.set(cell, 0, afresh);
      for (const cell of [renew, damping]) k.set(cell, 1, afresh);
    });
    k.set(going, or(going, relaxation.active, afresh));
  }

  /** By the unknown's size before and after the trial. */
  private toleranceOf(i: Int): Expr {
    const { x, trial } = this;
    return this.problem.tolerance(i, add(abs(x.at(i)), abs(sub(x.at(i), trial.at(i)))));
  }

  private worstUnknown(): Expr {
    const { k, x, trial, problem } = this;
    return indexOfLargest(k, x.length, (i) =>
      select(finite(problem.residuals.at(i)), div(abs(trial.at(i)), this.toleranceOf(i)), Number.POSITIVE_INFINITY),
    );
  }
}

export function newton(k: Builder, problem: NewtonProblem): NewtonResult {
  return new Newton(k, problem).solve();
}
