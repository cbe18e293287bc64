/** Watches how fast a cell gets on, so that a run which would take for ever says so soon, and why. */

import { STATUS } from "../../kernel/protocol.js";
import type { Cell } from "../../kernel/vector.js";
import { add, and, div, eq, ge, gt, mul, select, sub } from "../../math/arithmetic.js";
import type { Expr } from "../../math/graph.js";
import type { Run } from "../run.js";
import type { Control } from "../time/control.js";
import type { Guard, Guarded } from "./guard.js";

/** More steps than the first draw a warning. At a pace that would need more than the second, a cell has stalled. */
const [TOO_MANY, HOPELESS] = [1e9, 1e12];
/** A cell that has stalled in so many windows in a row is given up. */
const PATIENCE = 50;
/** Events are to blame if there is one in so many attempts. */
const EVENTFUL = 20;

/** Where a cell starts: no step may be longer than `longest`. */
export function checkStepCount({ k, field, span }: Run, longest: Expr, fresh: Expr): void {
  k.set(field.slow, select(gt(div(span, longest), TOO_MANY), STATUS.slowByRequest, 0), fresh);
}

export const guardPace = ({ parts, control }: Guarded): Guard => new Pace(parts.run, control);

class Pace implements Guard {
  /** The attempts in a window, which are fewer for a larger model. */
  private readonly window: number;
  /** At the start of the window. */
  private readonly marks: Readonly<Record<"attempts" | "events" | "time", Cell>>;
  private readonly stalledWindows: Cell;

  constructor(
    private readonly run: Run,
    private readonly control: Control,
  ) {
    const { k, state } = run;
    this.window = Math.min(100_000, Math.max(2000, Math.round(1e6 / state.length)));
    this.marks = k.cells("window", ["attempts", "events", "time"]);
    this.stalledWindows = k.cell("stalled_windows");
  }

  start(fresh: Expr): void {
    const { k, field } = this.run;
    for (const cell of [this.marks.attempts, this.marks.events, this.stalledWindows]) k.set(cell, 0, fresh);
    k.set(this.marks.time, field.time, fresh);
    checkStepCount(this.run, field.maxStep, fresh);
  }

  learn(): void {
    const { run, marks, stalledWindows, window } = this;
    const { k, field } = run;
    const attempts = add(field.steps, field.rejections);
    const full = k.let("window_full", and(run.active, run.running, ge(sub(attempts, marks.attempts), window)));
    k.when(full, () => {
      const needed = k.let("needed", div(mul(window, sub(field.end, field.time)), sub(field.time, marks.time)));
      const byEvents = k.let("by_events", gt(mul(EVENTFUL, sub(field.events, marks.events)), window));
      const culprit = k.let("culprit", this.control.worst());
      const warns = k.let("warns", and(full, gt(needed, TOO_MANY), eq(field.slow, 0)));
      k.set(field.slow, select(byEvents, STATUS.slowByEvents, STATUS.slowByError), warns);
      k.set(field.slowCulprit, culprit, warns);
      // Steps that were asked for are no stall.
      const stalled = and(gt(needed, HOPELESS), gt(needed, div(mul(2, run.span), field.maxStep)));
      k.set(stalledWindows, select(stalled, add(stalledWindows, 1), 0), full);
      const lost = k.let("lost", and(full, ge(stalledWindows, PATIENCE)));
      k.set(field.culprit, culprit, lost);
      k.set(field.status, select(byEvents, STATUS.stalledByEvents, STATUS.stalledByError), lost);
      k.set(marks.attempts, attempts, full);
      k.set(marks.events, field.events, full);
      k.set(marks.time, field.time, full);
    });
  }
}
