import { STATUS } from "../../kernel/protocol.js";
import type { Cell } from "../../kernel/vector.js";
import { and, div, eq, ge, le, mul, not, or, select, sub } from "../../math/arithmetic.js";
import { convert, type Expr, FALSE, TRUE, ZERO } from "../../math/graph.js";
import { BRIEF, Events } from "../events/events.js";
import { interpolate } from "../events/locate.js";
import type { Guard, Guarded } from "../guards/guard.js";
import { GUARDS } from "../guards/guards.js";
import { type ModelCode, type ModelParts, ratesOf, resetTermsOf } from "../model/code.js";
import { type AcceptedStep, Observers, termsOfAll } from "../observers/observer.js";
import { Rows } from "../observers/rows.js";
import { Stepper, takesPhi } from "../step/stepper.js";
import { LastAttempt } from "./attempt.js";
import { Control } from "./control.js";
import type { Integration, Stepping } from "./loop.js";
import { StepSize } from "./step-size.js";

/**
 * Steps under error control. Each lane goes round on its own clock: attempt a step, write the rows inside it, commit it,
 * and deal with the events at its end.
 */
export class ErrorControl implements Stepping, Guarded {
  readonly parts: ModelParts;
  readonly events: Events;
  readonly model: ModelCode;
  readonly stepper: Stepper;
  readonly size: StepSize;
  readonly control: Control;
  readonly rows: Rows;
  readonly observers: Observers;
  private readonly guards: readonly Guard[];
  private readonly last: LastAttempt;
  /** Whether the last attempt has been dealt with. Only where a lane can make the others wait is that ever in doubt. */
  private readonly committed: Cell | undefined;
  private readonly resumable: boolean;

  constructor({ parts, scheme, classes, recording, resumption }: Integration) {
    const { run } = parts;
    this.parts = parts;
    this.events = new Events(parts, termsOfAll(recording), takesPhi(scheme));
    this.model = this.events.model;
    this.stepper = new Stepper(this.model, scheme, classes, true);
    this.size = new StepSize(run, this.stepper.step);
    this.control = new Control(run, this.stepper, this.size);
    this.last = new LastAttempt(run);
    this.rows = new Rows(parts, recording, [...ratesOf(parts), ...resetTermsOf(parts)], this.events.cells.slack);
    this.observers = new Observers(parts, this.acceptedStep(), recording);
    this.guards = GUARDS.flatMap((guardOf) => guardOf(this) ?? []);
    this.resumable = resumption !== undefined;
    if (this.resumable || parts.dynamics.resets.length > 0) this.committed = run.k.cell("committed");
  }

  get rowIsDue(): Expr {
    return and(le(this.rows.time, this.last.reach), not(this.rowAwaitsCommit));
  }

  get arrived(): Expr {
    const { time, until } = this.parts.run.field;
    return this.resumable ? ge(time, until) : FALSE;
  }

  start(fresh: Expr): void {
    const { k, field } = this.parts.run;
    this.size.start(fresh);
    this.parts.tangents?.start(fresh);
    this.events.start(fresh);
    for (const guard of this.guards) guard.start?.(fresh);
    this.control.restart(fresh);
    this.restart(fresh);
    k.set(this.last.reach, field.time, fresh);
    this.standStill(fresh);
  }

  resume(lanes: Expr, changed: Expr): void {
    const { stepper, size } = this;
    const { k } = this.parts.run;
    k.set(stepper.restarted, 1, lanes);
    k.when(changed, () => {
      size.limit(mul(BRIEF, stepper.step), this.events.renew(changed));
      this.restart(changed);
    });
    this.standStill(lanes);
  }

  placeRow(): void {
    const { parts, stepper, rows, last } = this;
    const inside = div(sub(rows.time, parts.run.field.time), stepper.step);
    interpolate(parts, stepper, select(ge(rows.time, last.reach), last.fraction, inside), rows.reads);
    parts.tangents?.place(select(ge(rows.time, last.reach), 1, div(inside, last.fraction)), rows.reads);
  }

  /** A step that is never committed counts too. */
  afterRow(written: Expr): void {
    const { k, field } = this.parts.run;
    k.count(field.steps, and(written, eq(field.status, STATUS.finished), this.stepper.advanced));
  }

  step(spend: () => Expr): void {
    const { committed, events } = this;
    const { run } = this.parts;
    const { k } = run;
    const attempt = k.procedure("attempt", "Attempts one step in every running lane.", () =>
      this.last.make(this, this.guards),
    );
    k.procedure("commit", "Moves to the end of the accepted steps.", () => this.commit())();
    if (!committed) attempt();
    else {
      // An attempt spoils what a lane holds, so there is none while one pauses or has arrived.
      k.loop(() => {
        k.exit("any", or(events.pause.paused, and(run.running, this.arrived)));
        attempt();
        k.set(committed, 0);
        k.exit("any", TRUE);
      });
    }
    spend();
  }

  /** Moves to the end of each accepted step, deals with the events there, and lets the guards bound the next. */
  private commit(): void {
    const { stepper, events, last } = this;
    const { run } = this.parts;
    const { k } = run;
    const accepted = k.let("accepted", and(run.running, convert(stepper.advanced, "truth"), this.uncommitted));
    const arrival = {
      accepted,
      atEvent: k.let("at_event", and(accepted, events.ahead)),
      afterEvent: k.let("after_event", events.justNow),
      unpaused: k.let("unpaused", events.pause.paused),
      fraction: last.fraction,
    };
    const moved = or(accepted, arrival.unpaused);
    k.set(run.activeFlag, moved);

    this.moveOn(accepted, arrival.atEvent);
    const changed = events.settle(arrival, stepper, this.size, (lanes) => this.restart(lanes));
    if (this.committed) k.set(this.committed, 1, run.running);
    k.when(events.pause.paused, () => this.stay(events.pause.paused));
    for (const guard of this.guards) guard.bound?.(moved, changed);
    run.stopFaulty(moved);
  }

  /** Takes over the state and the time at the end of the step, or at the event inside it. */
  private moveOn(accepted: Expr, atEvent: Expr): void {
    const { parts, stepper, last, rows } = this;
    const { run } = parts;
    const { k, field } = run;
    if (stepper.scheme.family) k.set(stepper.order, stepper.nextOrder, run.running);
    k.when(atEvent, () => {
      interpolate(parts, stepper, last.fraction);
      k.copy(run.state, parts.point, atEvent);
    });
    k.copy(run.state, stepper.output, and(accepted, not(atEvent)));
    parts.tangents?.moveOn(accepted);
    stepper.history.push(accepted);
    run.raisePeaks(this.uncommitted);
    // A row that only rounding parts from the edge gives it its time.
    k.set(last.reach, rows.time, and(accepted, this.rowAwaitsCommit));
    k.set(field.time, last.reach, accepted);
    k.count(field.steps, accepted);
  }

  /** After a jump, nothing that the scheme knows of the past holds. */
  private restart(lanes: Expr): void {
    const { stepper, size } = this;
    const { k } = this.parts.run;
    k.set(stepper.restarted, 1, lanes);
    if (stepper.history.depth === 0) return;
    k.when(lanes, () => {
      // A starter without an error estimate is safe only with steps that are far too short.
      if (stepper.starter && !stepper.starter.error) size.creep(lanes);
      stepper.history.clear(size.next, lanes);
      this.control.restart(lanes);
    });
  }

  /** For lanes with no attempt behind them. */
  private standStill(lanes: Expr): void {
    const { k } = this.parts.run;
    k.set(this.stepper.advanced, 0, lanes);
    if (this.committed) k.set(this.committed, 1, lanes);
    this.stay(lanes);
  }

  /** A row at the current time is written as the end of a step of no length. */
  private stay(lanes: Expr): void {
    const { k, state } = this.parts.run;
    k.copy(this.stepper.output, state, lanes);
    this.parts.tangents?.stay(lanes);
    k.set(this.last.fraction, 1, lanes);
  }

  private get uncommitted(): Expr {
    return this.committed ? not(this.committed) : TRUE;
  }

  private get rowAwaitsCommit(): Expr {
    return and(this.uncommitted, this.events.pause.awaits(this.rows.time, this.last.reach));
  }

  private acceptedStep(): AcceptedStep {
    const { parts, stepper, last } = this;
    return {
      span: mul(last.fraction, stepper.step),
      end: last.reach,
      fixed: false,
      interpolates: stepper.interpolates,
      place(fraction, reads) {
        interpolate(parts, stepper, mul(fraction, last.fraction), reads);
        parts.tangents?.place(fraction, reads);
      },
      edgeShift: (direction) => this.events.edges?.shiftIn(direction) ?? ZERO,
      graph: () => this.model.graph,
    };
  }
}
