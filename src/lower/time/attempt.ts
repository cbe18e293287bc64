import { STATUS } from "../../kernel/protocol.js";
import type { Cell } from "../../kernel/vector.js";
import { add, and, eq, ge, lt, mul, not, select } from "../../math/arithmetic.js";
import { finite, max, min } from "../../math/functions.js";
import type { Expr } from "../../math/graph.js";
import type { Attempt, Guard, Guarded } from "../guards/guard.js";
import type { Run } from "../run.js";
import type { Stepper } from "../step/stepper.js";
import type { Verdict } from "./control.js";
import { type Sizing, UNSTRETCHED } from "./step-size.js";

/** The last attempt of each lane. Where it was accepted, the stepper has `advanced`. */
export class LastAttempt {
  /** How much of it counts, and the time there. */
  readonly fraction: Cell;
  readonly reach: Cell;

  constructor(private readonly run: Run) {
    [this.fraction, this.reach] = [run.k.cell("fraction"), run.k.cell("reach")];
  }

  /** Attempts one step in every running lane, and has it judged by the scheme's estimate and then by the guards. */
  make(guarded: Guarded, guards: readonly Guard[]): void {
    const { stepper, control, size, events, rows, observers } = guarded;
    const { run } = this;
    const { k, field, active } = run;
    k.set(run.activeFlag, run.running);

    const sizing = size.choose(
      k.let("stop", min(events.schedule.nextEdge, stepper.interpolates ? field.until : rows.time)),
    );
    stepper.attempt();
    k.set(stepper.restarted, 0);
    run.checkFinite(stepper.output, active, STATUS.nonFinite);

    const verdict = control.judge();
    const sound = and(eq(run.fault, 0), finite(verdict.next));
    const accepted = k.variable("accepted", and(active, sound, verdict.accept));
    size.propose(nextSize(stepper, sizing, verdict, accepted));
    const attempt = this.open(guarded, sizing.end, accepted);
    for (const guard of guards) guard.check?.(attempt);

    // The model may have failed under a guard too.
    const broken = k.let("broken", and(active, not(sound)));
    k.set(accepted, and(accepted, not(broken)));
    observers.observe(accepted);
    k.set(events.cells.live, 0, accepted);
    k.when(broken, () => events.recover(broken, stepper, size));

    const rejected = k.let("rejected", and(active, not(accepted)));
    const stuck = k.let("stuck", and(rejected, sizing.isLeast, not(stepper.restarted)));
    k.count(field.rejections, rejected);
    for (const guard of guards) guard.learn?.(accepted, stuck);
    verdict.conclude(accepted);
    run.noteFault(stuck, STATUS.stepTooSmall, () => control.worst());
    stepper.traceFault(stuck);
    run.stopFaulty(stuck);
    k.set(run.fault, 0);
    k.set(this.reach, field.time, rejected);
    k.set(stepper.advanced, accepted);
  }

  private open({ stepper, size }: Guarded, end: Expr, accepted: Cell): Attempt {
    const { fraction, reach } = this;
    const { k, field } = this.run;
    k.set(reach, end);
    k.set(fraction, 1);
    return {
      end,
      accepted,
      fraction,
      reach,
      refuse(lanes, retry) {
        size.propose(retry, lanes);
        k.set(accepted, and(accepted, not(lanes)));
      },
      cut(lanes, share) {
        k.set(fraction, share, lanes);
        k.set(reach, add(field.time, mul(share, stepper.step)), and(lanes, lt(share, 1)));
      },
    };
  }
}

function nextSize({ step, history }: Stepper, { lands, wanted }: Sizing, { next }: Verdict, accepted: Expr): Expr {
  // A step that was cut short for a stop says little against the size that was wanted.
  const keeps = and(lands, accepted, ge(next, step), history.depth === 0 ? 1 : 0);
  const retry = min(next, mul(select(lands, UNSTRETCHED, 0.999), step));
  return select(keeps, max(next, wanted), select(accepted, next, retry));
}
