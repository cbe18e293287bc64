/** Measures action potentials as the steps go by. docs/experiments.md defines each figure. */

import { BEAT } from "../../kernel/protocol.js";
import { type Cell, realOf, type Vector } from "../../kernel/vector.js";
import { add, and, div, ge, gt, le, lt, mul, not, or, select, sub } from "../../math/arithmetic.js";
import { abs, finite, max, min, undefinedValue } from "../../math/functions.js";
import { convert, type Expr, type Operand } from "../../math/graph.js";
import { emissionOf, type ModelParts } from "../model/code.js";
import { emitStores } from "../model/emit.js";
import type { Channels, Outlet } from "./channel.js";
import { Curve } from "./curve.js";
import type { AcceptedStep, Observation, Observer } from "./observer.js";

/** No bundled interpolant has a higher degree, so a voltage that is a state is reproduced exactly. */
const DEGREE = 5;
/** A step is searched in this many parts, each for one turning point. */
const PARTS = 4;
/** A beat is over when the voltage is this far on its way from the threshold to rest, so that noise starts no other. */
const HYSTERESIS = 0.1;
const REPOLARISED = [
  ["apd50", 0.5],
  ["apd90", 0.9],
] as const;

/** The beats that one step can finish, and the last. */
const MOST_IN_A_STEP = 2 * PARTS + 2;

const TRACK = [
  "lanes",
  "from",
  "to",
  "fraction",
  "voltage",
  "latest",
  "ready",
  "ending",
  "lowest",
  "steepest",
] as const;

/** `voltage` is in the model's symbols. A beat begins where it rises through the setting `threshold`. */
export function observeBeats(voltage: Expr): Observation {
  return { terms: [voltage], observer: (parts, step, channels) => new Beats(parts, voltage, step, channels) };
}

class Beats implements Observer {
  readonly looksInside: Expr;
  private readonly outlet: Outlet;
  private readonly record: Vector;
  /** The latest beat, as far as it is known. Before the first its time is NaN. */
  private readonly beat: Readonly<Record<(typeof BEAT)[number], Cell>>;
  /** `ready` is set once the voltage has fallen below `ending`. `lowest` and `steepest` count from then. */
  private readonly track: Readonly<Record<(typeof TRACK)[number], Cell>>;
  private readonly curve: Curve;

  constructor(
    private readonly parts: ModelParts,
    private readonly voltage: Expr,
    private readonly step: AcceptedStep,
    channels: Channels,
  ) {
    const { k, field } = parts.run;
    this.looksInside = finite(field.threshold);
    this.outlet = channels.stream("beats", BEAT.length, MOST_IN_A_STEP);
    this.record = k.vector("beat", BEAT.length);
    this.beat = Object.fromEntries(BEAT.map((name, i) => [name, this.record.at(i)])) as typeof this.beat;
    this.track = k.cells("beat", TRACK);
    this.curve = new Curve(k, step.interpolates ? DEGREE : 1);
  }

  start(fresh: Expr): void {
    const { k, field } = this.parts.run;
    k.fill(this.record, () => Number.NaN, fresh);
    for (const cell of [this.beat.beat, this.track.ready]) k.set(cell, 0, fresh);
    k.set(this.track.ending, field.threshold, fresh);
  }

  observe(lanes: Expr): void {
    const { run } = this.parts;
    const { k } = run;
    const measure = k.procedure("measure_beats", "Follows the voltage through a step.", () => this.measure());
    k.set(this.track.lanes, and(lanes, this.looksInside));
    k.when(this.lanes, () => run.within(this.lanes, measure));
  }

  /** Writes the last beat. If the voltage has not begun to fall, its peak is unknown. */
  finish(lanes: Expr): void {
    const { k } = this.parts.run;
    const rising = k.let("rising", and(lanes, ge(this.track.latest, this.beat.peak)));
    for (const cell of [this.beat.peak, this.beat.upstroke]) k.set(cell, Number.NaN, rising);
    this.write(lanes);
  }

  private get lanes(): Expr {
    return convert(this.track.lanes, "truth");
  }

  private write(lanes: Expr): void {
    this.outlet.write(this.record, this.parts.run.k.let("beating", and(lanes, finite(this.beat.time))));
  }

  private measure(): void {
    const { parts, curve, track, step } = this;
    const graph = step.graph();
    const { k, field } = parts.run;
    const voltage = graph.value(this.voltage);
    const sample = k.procedure("sample_voltage", "The voltage at a fraction of the step.", () => {
      step.place(track.fraction, graph.elementsRead([voltage], parts.point));
      k.set(parts.time, add(field.time, mul(track.fraction, step.span)));
      emitStores(graph, [[track.voltage, voltage]], emissionOf(parts));
    });
    curve.fit((fraction) => {
      k.set(track.fraction, fraction);
      sample();
      return track.voltage;
    });

    const stretch = k.procedure("follow_voltage", "Follows the voltage while it only rises or only falls.", () =>
      this.follow(),
    );
    const moveTo = (fraction: Operand): void => {
      k.set(track.from, track.to);
      k.set(track.to, fraction);
      stretch();
    };
    // A stretch of no length takes in a jump between two steps.
    k.set(track.to, 0);
    moveTo(0);
    if (!step.interpolates) {
      moveTo(1);
      return;
    }
    k.each(PARTS, (n) => {
      const end = k.let("end", div(add(realOf(n), 1), PARTS));
      const slope = k.let("slope", curve.at(end, 1));
      const turns = k.let("turns", and(this.lanes, lt(mul(slope, curve.at(track.to, 1)), 0)));
      const turn = k.variable("turn", end);
      k.when(turns, () => {
        const found = curve.bisect(track.to, end, (s) => gt(mul(slope, curve.at(s, 1)), 0));
        k.set(turn, found, turns);
      });
      moveTo(turn);
      moveTo(end);
    });
  }

  /** The largest slope in the stretch, or 0 where rounding would decide it. */
  private steepest(): Expr {
    const { curve, track, step } = this;
    const { run } = this.parts;
    const { k } = run;
    const slope = k.variable("slope", max(curve.at(track.from, 1), curve.at(track.to, 1)));
    const bends = and(this.lanes, gt(slope, 0), gt(curve.at(track.from, 2), 0), lt(curve.at(track.to, 2), 0));
    const inside = k.let("inside", bends);
    k.when(inside, () => {
      const at = curve.bisect(track.from, track.to, (s) => lt(curve.at(s, 2), 0));
      k.set(slope, max(curve.at(at, 1), slope), inside);
    });
    const resolved = and(gt(slope, mul(1e-8, abs(curve.at(0)))), gt(step.span, mul(1e-11, run.timeScale)));
    return select(resolved, div(slope, step.span), 0);
  }

  private follow(): void {
    const { curve, track, beat, lanes } = this;
    const { k, field } = this.parts.run;
    const { threshold } = field;
    const timeWhen = (holds: (voltage: Expr) => Expr): Expr => {
      const fraction = curve.bisect(track.from, track.to, (s) => holds(curve.at(s)));
      return k.let("moment", add(field.time, mul(fraction, this.step.span)));
    };
    const v = k.let("voltage", curve.at(track.to));
    k.set(track.latest, v, lanes);
    k.set(track.steepest, max(this.steepest(), track.steepest), lanes);

    for (const [name, share] of REPOLARISED) {
      const level = k.let("level", sub(beat.peak, mul(share, sub(beat.peak, beat.rest))));
      const reached = k.let("reached", and(lanes, undefinedValue(beat[name]), le(v, level)));
      k.when(reached, () => {
        const moment = timeWhen((voltage) => le(voltage, level));
        k.set(beat[name], sub(moment, beat.time), reached);
      });
    }

    const over = k.let("over", and(lanes, not(track.ready), lt(v, track.ending)));
    k.set(track.ready, 1, over);
    k.set(track.steepest, 0, over);
    k.set(track.lowest, select(over, v, min(v, track.lowest)), lanes);

    const begins = k.let("begins", and(lanes, track.ready, ge(v, threshold)));
    k.when(begins, () => {
      this.write(begins);
      const moment = timeWhen((voltage) => ge(voltage, threshold));
      k.set(beat.cycleLength, sub(moment, beat.time), begins);
      k.set(beat.time, moment, begins);
      k.count(beat.beat, begins);
      k.set(beat.rest, track.lowest, begins);
      k.set(track.ending, sub(threshold, mul(HYSTERESIS, sub(threshold, track.lowest))), begins);
      k.set(track.ready, 0, begins);
    });

    const higher = k.let("higher", or(begins, and(lanes, gt(v, beat.peak))));
    k.set(beat.peak, v, higher);
    k.set(beat.upstroke, track.steepest, higher);
    for (const [name] of REPOLARISED) k.set(beat[name], Number.NaN, higher);
  }
}
