/** Holds one cell's latest steps, and takes its measures from them. */

import type { Measures } from "../../compiler/measures.js";
import { present } from "../../diagnostics/error.js";
import { BEAT } from "../../kernel/protocol.js";
import { evaluator } from "../../math/evaluate.js";
import type { Sym } from "../../math/graph.js";
import type { Beat } from "../../runtime/ts/beats.js";
import type { Measured, Measurer } from "../course.js";
import { type Occasion, REDUCE } from "./reduce.js";
import { Signal } from "./signal.js";

/** A beat's span begins where its voltage last left rest by this share of the way to the threshold. */
const TAKE_OFF = 0.05;

export interface Measuring {
  readonly measures: Measures;
  readonly degree: number;
  /** Of a record of `curves`. */
  readonly termCount: number;
  readonly threshold: number;
  readonly notch: number;
}

export class CellMeasurer implements Measurer {
  private steps: Float64Array[] = [];

  /** `stimulusBefore` is known for a paced cell. */
  constructor(
    private readonly setting: Measuring,
    private readonly parameter: (symbol: Sym) => number,
    private readonly stimulusBefore: ((time: number) => number) | undefined,
  ) {}

  add(record: Float64Array): void {
    this.steps.push(record.slice());
  }

  beat(beat: Beat, previous: Beat | undefined, next: Beat | undefined): Measured {
    const [from, to] = [this.startOf(beat), next ? this.startOf(next) : Number.POSITIVE_INFINITY];
    const diastole = beat.cycleLength - (previous?.apd90 ?? Number.NaN);
    const occasion = { origin: beat.time, rest: beat.rest, diastole, notch: this.setting.notch };
    const measured = this.evaluate(
      from,
      to,
      occasion,
      BEAT.map((name) => beat[name]),
    );
    this.forgetBefore(to);
    return measured;
  }

  skip(next: Beat | undefined): void {
    if (next && this.steps.length > 0) this.forgetBefore(this.startOf(next));
  }

  private forgetBefore(time: number): void {
    this.steps = this.steps.filter((record) => (record[1] as number) > time);
  }

  window(from: number, to: number): Measured {
    return this.evaluate(from, to, { origin: from, rest: Number.NaN, diastole: Number.NaN, notch: 0 }, []);
  }

  /** So that a beat's span holds all of its upstroke, and a stimulus's charge. */
  private startOf({ time, rest }: Beat): number {
    if (this.setting.measures.terms.length === 0) return time;
    const level = rest + TAKE_OFF * (this.setting.threshold - rest);
    const voltage = this.signal(0, Number.NEGATIVE_INFINITY, time);
    const low = voltage.knots.findLastIndex(({ value }) => value <= level);
    const takeOff = low < 0 ? (voltage.knots[0]?.time ?? time) : voltage.reaches(level, 1, low);
    // A cell can also fire long after a stimulus, by itself.
    const stimulus = this.stimulusBefore?.(time) ?? Number.NaN;
    const earlier = voltage.knots.some(
      (knot) => knot.time > stimulus && knot.time < takeOff && knot.value > this.setting.threshold,
    );
    return Number.isNaN(stimulus) || earlier ? takeOff : stimulus;
  }

  private signal(term: number, from: number, to: number): Signal {
    const { degree, termCount } = this.setting;
    return new Signal(this.steps, degree, (record, node) => record[2 + node * termCount + term] as number, from, to);
  }

  private evaluate(from: number, to: number, occasion: Occasion, figures: readonly number[]): Measured {
    const { terms, reductions, columns, keep, figures: figureSymbols } = this.setting.measures;
    const signals = terms.map((_, term) => this.signal(term, from, to));
    const known = new Map([...figureSymbols].map(([symbol, index]) => [symbol, figures[index]]));
    for (const [symbol, { kind, term, share }] of reductions)
      known.set(symbol, REDUCE[kind](present(signals[term]), occasion, share));
    const evaluate = evaluator((symbol) => known.get(symbol) ?? this.parameter(symbol));
    for (const { symbol, value } of columns) known.set(symbol, evaluate(value));
    const measures = Object.fromEntries(columns.map(({ name, symbol }) => [name, present(known.get(symbol))]));
    return { measures, kept: !keep || Math.abs(evaluate(keep)) > 0 };
  }
}
