/**
 * Holds one cell's latest steps, and takes its measures from them. A measure's sensitivity is its change when every term
 * moves a little along its own, and every edge by its own shift. That needs no formula for each kind of measure.
 */

import type { Measures } from "../../compiler/measures.js";
import { present } from "../../diagnostics/error.js";
import { BEAT, BEAT_HEADINGS, sensitivityName } from "../../kernel/protocol.js";
import { evaluator } from "../../math/evaluate.js";
import type { Sym } from "../../math/graph.js";
import type { Beat } from "../../runtime/ts/beats.js";
import type { Measured, Measurer } from "../course.js";
import { type Occasion, REDUCE } from "./reduce.js";
import { type Sampler, Signal } from "./signal.js";

/** A beat's span begins where its voltage last left rest by this share of the way to the threshold. */
const TAKE_OFF = 0.05;
/** How far the terms are moved, as a share of their sizes. The differences are central. */
const NUDGE = 1e-5;
const ALWAYS = Number.POSITIVE_INFINITY;

/** The figures of a beat that have sensitivities. */
export const SENSITIVE = ["time", "rest", "peak", "apd50", "apd90", "cycleLength"] as const;

export interface Measuring {
  readonly measures: Measures;
  /** The names of the sensitivities. In `curves`, the terms' tangents for each follow the terms. */
  readonly directions: readonly { readonly name: string; readonly symbol: Sym; readonly scale: number }[];
  readonly degree: number;
  /** Of a record of `curves`. */
  readonly termCount: number;
  readonly threshold: number;
  readonly notch: number;
}

/** A move along one direction, in the units of its name. */
export interface Nudge {
  readonly direction: number;
  readonly size: number;
}

type Figures = Pick<Beat, (typeof BEAT)[number]>;

export class CellMeasurer implements Measurer {
  private steps: Float64Array[] = [];
  /** By direction, the slopes of the previous beat's figures. */
  private slopes: Partial<Figures>[] = [];

  /** `stimulusBefore` is known for a paced cell. */
  constructor(
    private readonly setting: Measuring,
    private readonly parameters: (nudge: Nudge | undefined) => (symbol: Sym) => number,
    private readonly stimulusBefore: ((time: number) => number) | undefined,
  ) {}

  add(record: Float64Array): void {
    this.steps.push(record.slice());
  }

  beat(beat: Beat, previous: Beat | undefined, next: Beat | undefined): Measured {
    const measure = (nudge?: Nudge): Measured & { figures: Figures } => {
      const figures = nudge ? this.nudged(beat, previous, next, nudge) : beat;
      const apdBefore =
        (previous?.apd90 ?? Number.NaN) + (nudge ? nudge.size * (this.slopes[nudge.direction]?.apd90 ?? 0) : 0);
      const occasion = {
        origin: figures.time,
        rest: figures.rest,
        diastole: figures.cycleLength - apdBefore,
        notch: this.setting.notch,
      };
      const span = [
        this.startOf(figures, nudge),
        next ? this.startOf(nudge ? this.rise(next, beat, nudge) : next, nudge) : ALWAYS,
      ] as const;
      return { ...this.evaluate(span, occasion, figures, nudge), figures };
    };
    const measured = this.withSlopes(measure);
    // A figure's sensitivity needs the rest before its beat.
    this.forgetBefore(this.setting.directions.length > 0 ? beat.time : next ? this.startOf(next) : ALWAYS);
    return measured;
  }

  skip(beat: Beat, previous: Beat | undefined, next: Beat | undefined): void {
    if (this.setting.directions.length > 0) this.beat(beat, previous, next);
    else if (next && this.steps.length > 0) this.forgetBefore(this.startOf(next));
  }

  window(from: number, to: number): Measured {
    const occasion = { origin: from, rest: Number.NaN, diastole: Number.NaN, notch: 0 };
    return this.withSlopes((nudge) => this.evaluate([from, to], occasion, undefined, nudge));
  }

  private forgetBefore(time: number): void {
    this.steps = this.steps.filter((record) => (record[1] as number) > time);
  }

  private withSlopes(measure: (nudge?: Nudge) => Measured & { figures?: Figures }): Measured {
    const { measures, kept, figures } = measure();
    const all = { ...measures };
    this.slopes = this.setting.directions.map(({ name: by }, direction) => {
      const size = this.nudgeSize(direction);
      const [up, down] = [measure({ direction, size }), measure({ direction, size: -size })];
      const slope = (value: number, above = Number.NaN, below = Number.NaN): number =>
        Number.isNaN(value) ? value : (above - below) / (2 * size);
      const slopes = figures
        ? SENSITIVE.map((name) => [name, slope(figures[name], up.figures?.[name], down.figures?.[name])] as const)
        : [];
      for (const [name, value] of slopes) all[sensitivityName(present(BEAT_HEADINGS[BEAT.indexOf(name)]), by)] = value;
      for (const [name, value] of Object.entries(measures))
        all[sensitivityName(name, by)] = slope(value, up.measures[name], down.measures[name]);
      return Object.fromEntries(slopes);
    });
    return { measures: all, kept };
  }

  private nudgeSize(direction: number): number {
    const { measures, degree } = this.setting;
    const { symbol, scale } = present(this.setting.directions[direction]);
    let size = NUDGE * (Math.abs(scale * this.parameters(undefined)(symbol)) || 1);
    for (const term of measures.terms.keys()) {
      const [value, tangent] = [this.sampler(term), this.sampler((direction + 1) * measures.terms.length + term)];
      let [largest, steepest] = [0, 0];
      for (const record of this.steps) {
        largest = Math.max(largest, Math.abs(value.value(record, degree)));
        steepest = Math.max(steepest, Math.abs(tangent.value(record, degree)));
      }
      if (largest > 0) size = Math.min(size, (NUDGE * largest) / steepest);
    }
    return size;
  }

  /** The activation and the rest of a beat, in the voltage as it is moved. */
  private rise(beat: Beat, previous: Beat | undefined, nudge: Nudge): Pick<Beat, "time" | "rest"> {
    const voltage = this.signal(0, [previous?.time ?? -ALWAYS, ALWAYS], nudge);
    const { threshold } = this.setting;
    const below = voltage.knots.findLastIndex(
      ({ time, value }, i) => value < threshold && (time <= beat.time || voltage.time(i - 1) < beat.time),
    );
    return { time: voltage.reaches(threshold, 1, below), rest: voltage.value(voltage.extreme(-1, 0, below + 1)) };
  }

  private nudged(beat: Beat, previous: Beat | undefined, next: Beat | undefined, nudge: Nudge): Figures {
    const { time, rest } = this.rise(beat, previous, nudge);
    const voltage = this.signal(0, [time, next?.time ?? ALWAYS], nudge);
    const occasion = { origin: time, rest, diastole: Number.NaN, notch: 0 };
    const before = (previous?.time ?? Number.NaN) + nudge.size * (this.slopes[nudge.direction]?.time ?? 0);
    const [apd50, apd90] = [REDUCE.apd(voltage, occasion, 0.5), REDUCE.apd(voltage, occasion, 0.9)];
    const peak = REDUCE.max(voltage, occasion, 0);
    return { beat: beat.beat, time, rest, peak, upstroke: Number.NaN, apd50, apd90, cycleLength: time - before };
  }

  /** So that a beat's span holds all of its upstroke, and a stimulus's charge. */
  private startOf({ time, rest }: Pick<Beat, "time" | "rest">, nudge?: Nudge): number {
    const { measures, threshold } = this.setting;
    if (measures.terms.length === 0) return time;
    const level = rest + TAKE_OFF * (threshold - rest);
    const voltage = this.signal(0, [-ALWAYS, time], nudge);
    const low = voltage.knots.findLastIndex(({ value }) => value <= level);
    const takeOff = low < 0 ? (voltage.knots[0]?.time ?? time) : voltage.reaches(level, 1, low);
    // A cell can also fire by itself, after the beat of a stimulus.
    const stimulus = this.stimulusBefore?.(time) ?? Number.NaN;
    const earlier = voltage.knots.some((knot) => knot.time > stimulus && knot.time < takeOff && knot.value > threshold);
    return Number.isNaN(stimulus) || earlier ? takeOff : stimulus;
  }

  private sampler(term: number, nudge?: Nudge): Sampler {
    const { measures, directions, termCount } = this.setting;
    const at = (record: Float64Array, node: number, index: number): number =>
      record[2 + node * termCount + index] as number;
    if (!nudge) return { value: (record, node) => at(record, node, term), shift: () => 0 };
    const { direction, size } = nudge;
    const tangent = (direction + 1) * measures.terms.length + term;
    return {
      value: (record, node) => at(record, node, term) + size * at(record, node, tangent),
      shift: (record) => size * (record?.at(direction - directions.length) ?? 0),
    };
  }

  private signal(term: number, [from, to]: readonly [number, number], nudge: Nudge | undefined): Signal {
    return new Signal(this.steps, this.setting.degree, this.sampler(term, nudge), from, to);
  }

  private evaluate(
    span: readonly [number, number],
    occasion: Occasion,
    figures: Figures | undefined,
    nudge: Nudge | undefined,
  ): Measured {
    const { terms, reductions, columns, keep, figures: figureSymbols } = this.setting.measures;
    const signals = reductions.size > 0 ? terms.map((_, term) => this.signal(term, span, nudge)) : [];
    const known = new Map([...figureSymbols].map(([symbol, index]) => [symbol, figures?.[present(BEAT[index])]]));
    for (const [symbol, { kind, term, share }] of reductions)
      known.set(symbol, REDUCE[kind](present(signals[term]), occasion, share));
    const parameter = this.parameters(nudge);
    const evaluate = evaluator((symbol) => known.get(symbol) ?? parameter(symbol));
    for (const { symbol, value } of columns) known.set(symbol, evaluate(value));
    const measures = Object.fromEntries(columns.map(({ name, symbol }) => [name, present(known.get(symbol))]));
    return { measures, kept: !keep || Math.abs(evaluate(keep)) > 0 };
  }
}
