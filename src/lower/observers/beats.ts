/** Measures action potentials as the steps go by. docs/experiments.md defines each figure. */

import { BEAT, CURVE_DEGREE } from "../../kernel/protocol.js";
import { type Cell, realOf, type Vector } from "../../kernel/vector.js";
import { add, and, div, ge, gt, le, lt, mul, not, or, select, sub } from "../../math/arithmetic.js";
import { abs, finite, max, min, undefinedValue } from "../../math/functions.js";
import { convert, type Expr, type Operand, TRUE, ZERO } from "../../math/graph.js";
import { emissionOf, type ModelParts } from "../model/code.js";
import { emitStores } from "../model/emit.js";
import type { Channels, Outlet } from "./channel.js";
import { Curve } from "./curve.js";
import type { AcceptedStep, Observation, Observer } from "./observer.js";

/** A step is searched in this many parts, each for one turning point. */
const PARTS = 4;
/** A beat is over when the voltage is this far on its way from the threshold to rest, so that noise starts no other. */
const HYSTERESIS = 0.1;
const REPOLARISED = [
  ["apd50", 0.5],
  ["apd90", 0.9],
] as const;

/** A stimulus captures when the cell's own currents add this share of the way from rest to the threshold… */
const OWN_RISE = 0.25;
/** …or hold the voltage up for this many times as long as the stimulus lasted. */
const OWN_PLATEAU = 40;
/** An afterdepolarisation rises more slowly than this share of its beat's upstroke. */
const SLOW_RISE = 0.1;

/** The beats that one step can finish, and the last two. */
const MOST_IN_A_STEP = 2 * PARTS + 3;

/** `ready` is set once the voltage has fallen below `ending`. `lowest` and `steepest` count from then. */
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
/** Of the latest stimulus: its part of dV/dt now, how long it has lasted, and what the cell itself has risen by since. */
const PULSE = ["rate", "length", "gain"] as const;

/**
 * A beat begins where `voltage` rises through the setting `threshold`. `drive` is the part of its rate that a stimulus
 * gives. Both are in the model's symbols.
 */
export function observeBeats(voltage: Expr, drive: Expr): Observation {
  return {
    terms: [voltage, drive],
    observer: (parts, step, channels) => new Beats(parts, voltage, drive, step, channels),
  };
}

/** A beat as far as it is known. Where there is none, its time is NaN. */
type Figures = Readonly<Record<(typeof BEAT)[number], Cell>> & { readonly record: Vector };

function figuresIn(record: Vector): Figures {
  return { record, ...Object.fromEntries(BEAT.map((name, i) => [name, record.at(i)])) } as Figures;
}

class Beats implements Observer {
  readonly looksInside: Expr;
  private readonly outlet: Outlet;
  /** The latest beat, and a later rise through the threshold that has yet to prove itself one. */
  private readonly beat: Figures;
  private readonly rise: Figures;
  private readonly track: Readonly<Record<(typeof TRACK)[number], Cell>>;
  private readonly pulse: Readonly<Record<(typeof PULSE)[number], Cell>>;
  private readonly curve: Curve;

  constructor(
    private readonly parts: ModelParts,
    private readonly voltage: Expr,
    private readonly drive: Expr,
    private readonly step: AcceptedStep,
    channels: Channels,
  ) {
    const { k, field } = parts.run;
    this.looksInside = finite(field.threshold);
    this.outlet = channels.stream("beats", BEAT.length, MOST_IN_A_STEP);
    this.beat = figuresIn(k.vector("beat", BEAT.length));
    this.rise = figuresIn(k.vector("rise", BEAT.length));
    [this.track, this.pulse] = [k.cells("beat", TRACK), k.cells("pulse", PULSE)];
    this.curve = new Curve(k, step.interpolates ? CURVE_DEGREE : 1);
  }

  start(fresh: Expr): void {
    const { k, field } = this.parts.run;
    for (const { record } of [this.beat, this.rise]) k.fill(record, () => Number.NaN, fresh);
    for (const cell of [this.beat.beat, this.track.ready, ...Object.values(this.pulse)]) k.set(cell, 0, fresh);
    k.set(this.track.latest, Number.NaN, fresh);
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
    const { beat, rise, track, pulse } = this;
    const { k } = this.parts.run;
    this.adopt(k.let("open", and(lanes, gt(pulse.length, 0), ge(track.latest, rise.peak))));
    const rising = k.let("rising", and(lanes, ge(track.latest, beat.peak)));
    for (const cell of [beat.peak, beat.upstroke]) k.set(cell, Number.NaN, rising);
    this.write(lanes);
  }

  private get lanes(): Expr {
    return convert(this.track.lanes, "truth");
  }

  private write(lanes: Expr): void {
    this.outlet.write(this.beat.record, this.parts.run.k.let("beating", and(lanes, finite(this.beat.time))));
  }

  /** The rise has proved to be a beat. */
  private adopt(lanes: Expr): void {
    const { k } = this.parts.run;
    k.when(lanes, () => {
      this.write(lanes);
      k.copy(this.beat.record, this.rise.record, lanes);
      k.fill(this.rise.record, () => Number.NaN, lanes);
    });
  }

  private measure(): void {
    const { parts, curve, track, pulse, step } = this;
    const graph = step.graph();
    const { k, field } = parts.run;
    const sampler = (name: string, term: Expr): ((fraction: number) => Expr) => {
      const value = graph.value(term);
      const sample = k.procedure(`sample_${name}`, `The ${name} at a fraction of the step.`, () => {
        step.place(track.fraction, graph.elementsRead([value], parts.point));
        k.set(parts.time, add(field.time, mul(track.fraction, step.span)));
        emitStores(graph, [[track.voltage, value]], emissionOf(parts));
      });
      return (fraction) => {
        k.set(track.fraction, fraction);
        sample();
        return track.voltage;
      };
    };
    if (this.drive !== ZERO) {
      const rate = k.let("drive", sampler("stimulus", this.drive)(step.interpolates ? 0.5 : 0));
      const begins = k.let("begins", and(this.lanes, gt(rate, 0), not(gt(pulse.rate, 0))));
      for (const cell of [pulse.length, pulse.gain]) k.set(cell, 0, begins);
      k.set(pulse.length, add(pulse.length, step.span), and(this.lanes, gt(rate, 0)));
      k.set(pulse.rate, max(rate, 0), this.lanes);
    }
    curve.fit(sampler("voltage", this.voltage));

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

  private timeWhen(holds: (voltage: Expr) => Expr): Expr {
    const { curve, track } = this;
    const { k, field } = this.parts.run;
    const fraction = curve.bisect(track.from, track.to, (s) => holds(curve.at(s)));
    return k.let("moment", add(field.time, mul(fraction, this.step.span)));
  }

  /** Notes the levels of repolarisation that the voltage `v` has come down to, and a new peak where one `mayRise`. */
  private update(figures: Figures, v: Expr, mayRise: Expr): void {
    const { k } = this.parts.run;
    for (const [name, share] of REPOLARISED) {
      const level = k.let("level", sub(figures.peak, mul(share, sub(figures.peak, figures.rest))));
      const reached = k.let("reached", and(this.lanes, undefinedValue(figures[name]), le(v, level)));
      k.when(reached, () =>
        k.set(
          figures[name],
          sub(
            this.timeWhen((voltage) => le(voltage, level)),
            figures.time,
          ),
          reached,
        ),
      );
    }
    const higher = k.let("higher", and(this.lanes, mayRise, gt(v, figures.peak)));
    k.set(figures.peak, v, higher);
    k.set(figures.upstroke, this.track.steepest, higher);
    for (const [name] of REPOLARISED) k.set(figures[name], Number.NaN, higher);
  }

  /** A rise is a beat unless it is the stimulus's own doing, or an afterdepolarisation of the beat before. */
  private isBeat(falls: Expr): Expr {
    const { beat, rise, track, pulse, step } = this;
    const { field } = this.parts.run;
    const ownRise = ge(pulse.gain, mul(OWN_RISE, sub(field.threshold, min(beat.rest, rise.rest))));
    const ownPlateau = gt(sub(add(field.time, mul(track.to, step.span)), rise.time), mul(OWN_PLATEAU, pulse.length));
    const ownFall = and(falls, gt(pulse.rate, 0));
    const early = and(undefinedValue(beat.apd90), lt(track.steepest, mul(SLOW_RISE, beat.upstroke)));
    return select(gt(pulse.length, 0), or(ownRise, ownPlateau, ownFall), not(early));
  }

  private follow(): void {
    const { curve, track, beat, rise, pulse, lanes } = this;
    const { k, field } = this.parts.run;
    const { threshold } = field;
    const v = k.let("voltage", curve.at(track.to));
    const change = k.let("change", sub(v, track.latest));
    const forced = mul(pulse.rate, sub(track.to, track.from), this.step.span);
    k.set(pulse.gain, add(pulse.gain, max(sub(change, forced), 0)), lanes);
    k.set(track.latest, v, lanes);
    k.set(track.steepest, max(this.steepest(), track.steepest), lanes);
    this.update(beat, v, not(track.ready));

    const begins = k.let("begins", and(lanes, track.ready, undefinedValue(rise.time), ge(v, threshold)));
    k.when(begins, () => {
      const time = this.timeWhen((voltage) => ge(voltage, threshold));
      const known = { beat: add(beat.beat, 1), time, rest: track.lowest, peak: v, upstroke: track.steepest };
      for (const [name, value] of Object.entries(known)) k.set(rise[name as keyof typeof known], value, begins);
      k.set(rise.cycleLength, sub(time, beat.time), begins);
      k.set(track.ending, sub(threshold, mul(HYSTERESIS, sub(threshold, track.lowest))), begins);
    });
    const pending = k.let("pending", and(lanes, finite(rise.time)));
    const falls = k.let("falls", and(lanes, lt(v, track.ending)));
    k.when(pending, () => {
      this.update(rise, v, TRUE);
      const proved = k.let("proved", and(pending, this.isBeat(falls)));
      this.adopt(proved);
      k.set(track.ready, 0, proved);
      k.fill(rise.record, () => Number.NaN, falls);
      k.set(track.steepest, 0, and(pending, falls));
    });

    const over = k.let("over", and(falls, not(track.ready)));
    k.set(track.ready, 1, over);
    k.set(track.steepest, 0, over);
    k.set(track.lowest, select(over, v, min(v, track.lowest)), lanes);
    // A stimulus is forgotten once it has passed, and the voltage falls below the threshold.
    k.set(pulse.length, 0, and(falls, lt(change, 0), not(gt(pulse.rate, 0))));
  }
}
