/** One term of the channel `curves` over a stretch of time, as a polynomial in each step. */
import { curveNodes } from "../../kernel/protocol.js";
import { lagrange } from "../../math/lagrange.js";

/** Each step is searched in this many parts, each for one turning point. */
const PARTS = 4;
const HALVINGS = 50;

interface Piece {
  readonly start: number;
  readonly span: number;
  /** By the fraction of the step. */
  readonly coefficients: readonly number[];
}

/** The signal only rises or only falls from one to the next. Two at one time make a jump. */
export interface Knot {
  readonly time: number;
  readonly value: number;
  readonly piece: Piece;
}

const horner = (coefficients: readonly number[], x: number): number =>
  coefficients.reduceRight((sum, c) => sum * x + c, 0);

const valueAt = ({ start, span, coefficients }: Piece, time: number): number =>
  horner(coefficients, (time - start) / span);

/** The first place from `low` on at which `holds`, given that it does at `high`. */
function bisect(low: number, high: number, holds: (x: number) => boolean): number {
  let [before, after] = [low, high];
  for (let n = 0; n < HALVINGS; n++) {
    const middle = (before + after) / 2;
    if (holds(middle)) after = middle;
    else before = middle;
  }
  return after;
}

function knotsIn(piece: Piece, from: number, to: number): Knot[] {
  const slope = { ...piece, coefficients: piece.coefficients.slice(1).map((c, n) => (n + 1) * c) };
  const times = [from];
  for (let part = 1; part <= PARTS && piece.coefficients.length > 2; part++) {
    const [low, high] = [from + ((to - from) * (part - 1)) / PARTS, from + ((to - from) * part) / PARTS];
    const ending = valueAt(slope, high);
    if (ending * valueAt(slope, low) < 0) times.push(bisect(low, high, (time) => ending * valueAt(slope, time) > 0));
  }
  return [...times, to].map((time) => ({ time, value: valueAt(piece, time), piece }));
}

const BASES = new Map<number, number[][]>();

function basesOf(degree: number): number[][] {
  const nodes = curveNodes(degree);
  const bases = BASES.get(degree) ?? nodes.map((_, j) => lagrange(nodes, j));
  BASES.set(degree, bases);
  return bases;
}

export interface Sampler {
  /** A term's value at a node of a record. */
  value(record: Float64Array, node: number): number;
  /** How far the end of a step is moved. */
  shift(record: Float64Array | undefined): number;
}

export class Signal {
  readonly knots: Knot[] = [];

  /** `steps` are records of `curves`, in order. */
  constructor(steps: readonly Float64Array[], degree: number, sample: Sampler, from: number, to: number) {
    const bases = basesOf(degree);
    for (const [i, record] of steps.entries()) {
      const [start, end] = [record[0] as number, record[1] as number];
      const [low, high] = [
        Math.max(start + sample.shift(steps[i - 1]), from),
        Math.min(end + sample.shift(record), to),
      ];
      // What only rounding puts inside may lie across an edge.
      if (high - low <= 1e-12 * Math.max(Math.abs(low), Math.abs(high)) && (start < from || end > to || end === start))
        continue;
      // Differences from the first value keep a constant exactly constant.
      const first = sample.value(record, 0);
      const coefficients = bases.map((_, n) => (n === 0 ? first : 0));
      for (const [node, basis] of bases.entries()) {
        const rise = sample.value(record, node) - first;
        for (let n = 1; n <= degree; n++) (coefficients[n] as number) += rise * (basis[n] as number);
      }
      this.knots.push(...knotsIn({ start, span: end - start, coefficients }, low, high));
    }
  }

  /** The index of the first knot with the highest value, or with `sign` -1 the lowest. */
  extreme(sign: number, from = 0, to = this.knots.length): number {
    let best = from;
    for (let i = from + 1; i < to; i++)
      if (sign * (this.value(i) - this.value(best)) > 0 || Number.isNaN(this.value(i))) best = i;
    return best;
  }

  value(index: number): number {
    return this.knots.at(index)?.value ?? Number.NaN;
  }

  time(index: number): number {
    return this.knots.at(index)?.time ?? Number.NaN;
  }

  /** When it first comes to `level` after a knot, going up or, with `sign` -1, down. NaN if it never does. */
  reaches(level: number, sign: number, after: number): number {
    const holds = (value: number): boolean => sign * (value - level) >= 0;
    const index = this.knots.findIndex(({ value }, i) => i > after && holds(value));
    const knot = this.knots[index];
    return knot ? bisect(this.time(index - 1), knot.time, (time) => holds(valueAt(knot.piece, time))) : Number.NaN;
  }

  integral(): number {
    let sum = this.knots.length > 0 ? 0 : Number.NaN;
    for (const [i, { piece, time }] of this.knots.entries()) {
      if (this.knots[i - 1]?.piece !== piece) continue;
      const primitive = {
        ...piece,
        coefficients: [0, ...piece.coefficients.map((c, n) => (c * piece.span) / (n + 1))],
      };
      sum += valueAt(primitive, time) - valueAt(primitive, this.time(i - 1));
    }
    return sum;
  }
}
