/**
 * Resets can come ever faster, and pile up at one time. If each makes its own trigger false by its jump, that may simply
 * cease, and the run goes on. If only the flow does so, as for a bouncing ball, there is no solution after that time: the
 * ball would seem to fall through its floor.
 */

import { present } from "../../diagnostics/error.js";
import { STATUS } from "../../kernel/protocol.js";
import type { Cell, Vector } from "../../kernel/vector.js";
import { add, and, eq, ge, lt, mul, not, or, select, sub } from "../../math/arithmetic.js";
import { max } from "../../math/functions.js";
import { type Expr, FALSE, ZERO } from "../../math/graph.js";
import type { Reset } from "../../model/model.js";
import type { Run } from "../run.js";
import { indexOfLargest } from "../solve/search.js";
import type { ByReset } from "./jumps.js";
import type { Triggers } from "./triggers.js";

/** Relative to the time, two firings of one reset that are this close are in a pile. */
const LEAST_INTERVAL = 1e-10;
/** Near the start of a run, the time counts as this share of its length. */
const EARLIEST = 1e-6;
const LARGEST_PILE = 20_000;

export class Pileup {
  /** The resets that were last set off as part of a pile. */
  readonly piling: Vector;
  private readonly firedAt: Vector;
  /** Whether a reset left its trigger false. */
  private readonly rearmed: Vector;
  private readonly size: Cell;
  private readonly firstCulprit: number;

  constructor(
    private readonly run: Run,
    resets: readonly Reset[],
    private readonly triggers: Triggers,
  ) {
    const vector = (name: string): Vector => run.k.vector(name, resets.length);
    [this.piling, this.firedAt, this.rearmed] = [vector("piling"), vector("fired_at"), vector("rearmed")];
    this.size = run.k.cell("pile");
    this.firstCulprit = run.blame(resets.map(({ changes }) => present(changes[0]).variable.symbol.name));
  }

  start(fresh: Expr): void {
    const { k } = this.run;
    k.fill(this.firedAt, () => Number.NEGATIVE_INFINITY, fresh);
    k.fill(this.rearmed, () => 1, fresh);
    k.set(this.size, 0, fresh);
  }

  /** In a pile the resets are held apart, ever further, since rounding would otherwise keep the state where it is. */
  get dwell(): Expr {
    return this.piling.length > 0 ? mul(4 * Number.EPSILON, this.size, this.run.timeScale) : ZERO;
  }

  /** Takes in the triggers that have risen on arrival at this time. */
  arrive(lanes: Expr): void {
    const { firedAt, rearmed, piling, size } = this;
    const { k, field, span, timeScale } = this.run;
    const { risen } = this.triggers;
    const [any, close] = [k.variable("any", FALSE), k.variable("close", FALSE)];
    const endless = k.vector("endless", risen.length);
    const soon = k.let("soon", mul(LEAST_INTERVAL, max(timeScale, mul(EARLIEST, span))));
    k.each(risen.length, (j) => {
      const [rose, since] = [k.let("rose", and(lanes, risen.at(j))), k.let("since", sub(field.time, firedAt.at(j)))];
      const piles = k.let("piles", and(rose, lt(since, soon)));
      const falls = and(not(rearmed.at(j)), lt(since, mul(LEAST_INTERVAL, timeScale)));
      k.set(endless.at(j), and(piles, or(falls, ge(size, LARGEST_PILE))));
      k.set(piling.at(j), piles, lanes);
      k.set(firedAt.at(j), field.time, rose);
      k.set(any, or(any, rose));
      k.set(close, or(close, piles));
    });
    k.set(size, select(close, add(size, 1), 0), any);
    k.when(close, () => this.refuse((j) => endless.at(j)));
  }

  /** Takes in the triggers as the resets have left them. */
  leave(lanes: Expr): void {
    const { k, field } = this.run;
    const { firedAt, rearmed } = this;
    k.fill(rearmed, (j) => select(eq(firedAt.at(j), field.time), not(this.triggers.held.at(j)), rearmed.at(j)), lanes);
  }

  /** Notes a fault where a reset is `endless`. */
  refuse(endless: ByReset): void {
    const { k } = this.run;
    const count = this.piling.length;
    const lanes = k.reduce("endless", count, FALSE, (soFar, j) => or(soFar, endless(j)));
    this.run.noteFault(lanes, STATUS.endlessResets, () =>
      add(
        this.firstCulprit,
        indexOfLargest(k, count, (j) => select(endless(j), 1, 0)),
      ),
    );
  }
}
