/**
 * A solution that slides along a switch, and has no sliding rate, would flip its mode without end. That shows as a long
 * burst of events, between which the state hardly moves. Each mode is then held for a dwell time.
 */
import { type Cell, entry } from "../../kernel/vector.js";
import { add, and, div, ge, gt, le, mul, not, or, select, sub } from "../../math/arithmetic.js";
import { abs, max, min } from "../../math/functions.js";
import type { Expr } from "../../math/graph.js";
import type { Run } from "../run.js";
import type { Stepper } from "../step/stepper.js";
import type { StepSize } from "../time/step-size.js";

/** Events with no more than this many steps between them belong to one burst, which is long from a count on. */
const [QUIET_STEPS, LONG_BURST] = [12, 20];
/** A burst of length T is held to at most this many switchings for each factor e in T. */
const SWITCHINGS = 50_000;
/** In a long burst, a step is at most this many times the time between events. */
const LONGEST_IN_BURST = 2000;
/** An oscillation makes a burst too. It is chatter only once so many events in a row have been hasty. */
const HASTY_IN_A_ROW = 8;
/** However far the state moves, an event is hasty after less than this share of its burst. */
const BRIEFEST = 1e-6;
/** A dwell in which the state moves by so many tolerances draws a warning. */
const INACCURATE = 100;

/** An event that was located in the last attempt. */
export interface Located {
  readonly fraction: Expr;
  /** Whether a solution could slide along it, and whether a reset is due there. */
  readonly slippery: Expr;
  readonly due: Expr;
}

export class Chatter {
  /** Of the last attempt's event. One that a clock sets off is no `suspect`, however regularly it comes. */
  private readonly event: Readonly<Record<"suspect" | "hasty", Cell>>;
  /** `streak` counts hasty events in a row. Once that is enough, it stays for the burst. */
  private readonly burst: Readonly<Record<"start" | "events" | "streak" | "lastTime" | "lastStep", Cell>>;

  /** `watched` lists the states that the switches read. */
  constructor(
    private readonly run: Run,
    private readonly watched: readonly number[],
  ) {
    this.event = run.k.cells("event", ["suspect", "hasty"]);
    this.burst = run.k.cells("burst", ["start", "events", "streak", "lastTime", "lastStep"]);
  }

  start(fresh: Expr): void {
    const { k, field } = this.run;
    const { start, events, streak, lastTime, lastStep } = this.burst;
    for (const count of [events, streak, lastStep]) k.set(count, 0, fresh);
    for (const time of [start, lastTime]) k.set(time, field.time, fresh);
  }

  /** Begins the look into an attempt. */
  clear(): void {
    this.run.k.set(this.event.suspect, 1);
    this.run.k.set(this.event.hasty, 0);
  }

  /** The fraction of the step at which the mode may flip, and the dwell time, or 0. */
  hold(lanes: Expr, { fraction, slippery, due }: Located, stepper: Stepper): { held: Expr; dwell: Expr } {
    const { run, burst, event } = this;
    const { k, field } = run;
    const { step } = stepper;
    k.set(event.suspect, slippery, lanes);
    const bursting = k.let(
      "bursting",
      and(lanes, slippery, not(due), this.continues(stepper), ge(burst.events, LONG_BURST)),
    );
    const [held, dwell] = [k.variable("held", fraction), k.variable("dwell", 0)];
    k.when(bursting, () => {
      const travel = this.travelOf(stepper);
      const age = sub(field.time, burst.start);
      const interval = sub(add(field.time, mul(fraction, step)), burst.lastTime);
      const hardlyAny = max(max(div(step, travel), mul(BRIEFEST, age)), mul(1e-11, run.timeScale));
      k.set(event.hasty, le(interval, hardlyAny), bursting);

      // As long as the state takes to move by its tolerance; longer if the burst, or rounding, would stop the clock.
      const chattering = k.let("chattering", and(bursting, this.chatters));
      const [accurate, affordable] = [div(step, max(travel, 1000)), div(age, SWITCHINGS)];
      k.set(dwell, max(max(accurate, affordable), mul(4 * Number.EPSILON, run.timeScale)), chattering);

      const earliest = k.let("earliest", div(sub(add(burst.lastTime, dwell), field.time), step));
      const delayed = k.let("delayed", and(chattering, gt(earliest, fraction)));
      k.set(held, min(earliest, 1), delayed);
      this.warn(and(delayed, gt(mul(travel, div(affordable, step)), INACCURATE)));
    });
    return { held, dwell };
  }

  /** Adds the events at the current time to their bursts. */
  count(events: Expr, stepper: Stepper, size: StepSize): void {
    const { run, burst, event } = this;
    const { k, field } = run;
    const suspects = k.let("suspects", and(events, event.suspect));
    const continues = k.let("continues", and(this.continues(stepper), gt(burst.events, 0)));
    k.set(burst.start, field.time, and(suspects, not(continues)));
    k.set(burst.events, select(continues, add(burst.events, 1), 1), suspects);

    const undecided = k.let("undecided", and(suspects, not(and(continues, this.chatters))));
    k.set(burst.streak, select(and(continues, event.hasty), add(burst.streak, 1), 0), undecided);
    // What took so long to look like chatter may be an oscillation after all.
    this.warn(and(undecided, this.chatters, ge(burst.events, SWITCHINGS)));

    // Steps that events cut short go on growing, until one would pass over the way out and back in.
    const interval = max(sub(field.time, burst.lastTime), mul(1e-12, run.timeScale));
    size.limit(mul(LONGEST_IN_BURST, interval), and(suspects, gt(burst.events, LONG_BURST)));

    k.set(burst.lastTime, field.time, suspects);
    // Other events cut steps short, and those steps are no sign that a burst is over.
    k.set(burst.lastStep, field.steps, and(events, or(suspects, continues)));
  }

  private get chatters(): Expr {
    return ge(this.burst.streak, HASTY_IN_A_ROW);
  }

  /** Whether an event now would belong to the last burst. */
  private continues({ interpolates }: Stepper): Expr {
    const { steps, time } = this.run.field;
    const { start, events, lastTime, lastStep } = this.burst;
    // Without an interpolant it takes further steps to close in on each event.
    const soon = le(sub(steps, lastStep), QUIET_STEPS * (interpolates ? 1 : 4));
    // As sliding nears its end, the way back to the switch takes ever more steps.
    const brief = le(sub(time, lastTime), mul(0.1, sub(lastTime, start)));
    return or(soon, and(brief, ge(events, SWITCHINGS)));
  }

  /** The largest move of a watched state in the last attempt, in tolerances. */
  private travelOf({ output }: Stepper): Expr {
    const { run, watched } = this;
    const indices = run.k.table("watched", watched);
    return run.k.reduce("travel", watched.length, 1e-300, (soFar, n) => {
      const i = entry(indices, n);
      return max(div(abs(sub(output.at(i), run.state.at(i))), run.resolution(i)), soFar);
    });
  }

  private warn(lanes: Expr): void {
    const { k, field } = this.run;
    const first = k.let("first", and(lanes, not(field.slid)));
    k.set(field.slidAt, this.burst.start, first);
    k.set(field.slid, 1, first);
  }
}
