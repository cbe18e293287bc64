/** Scales, with their ticks and labels. */
import { least, nice, tickStep, ticks } from "d3-array";
import { raised } from "../units.js";

export interface Tick {
  readonly value: number;
  readonly position: number;
  readonly label: string;
}

export interface Axis {
  /** 0 at the low end and 1 at the high end. */
  position(value: number): number;
  readonly ticks: readonly Tick[];
  /** The position at which the scale is interrupted. */
  readonly gap?: number;
}

/** A number's text as it is printed: −2×10⁻⁴ for -2e-4. */
export function typeset(number: string): string {
  return number.replace(/e([-+]?\d+)$/, (_, exponent) => `×10${raised(Number(exponent))}`).replace(/^-/, "−");
}

/** The same axis, between two positions of a longer one. */
export function narrowed({ position, ticks, gap }: Axis, from: number, to: number): Axis {
  const moved = (share: number) => from + share * (to - from);
  return {
    position: (value) => moved(position(value)),
    ticks: ticks.map((tick) => ({ ...tick, position: moved(tick.position) })),
    ...(gap !== undefined && { gap: moved(gap) }),
  };
}

/** Ranges narrower than this, relative to their values, are rounding noise and are drawn as constant. */
const NARROWEST = 1e-12;
const SMALLEST = 1e-300;

/** All labels of an axis have one notation, and just the digits that tell neighbours apart. */
function labeller(size: number, step: number): (value: number) => string {
  const exponent = (value: number) => Math.floor(Math.log10(value) + 1e-9);
  const last = exponent(step);
  if (size >= 1e-3 && size < 1e7) return (value) => value.toFixed(Math.max(0, -last));
  return (value) => (value === 0 ? "0" : value.toExponential(Math.max(0, exponent(Math.abs(value)) - last)));
}

/** An axis from exactly `low` to `high`, with about `count` round ticks. */
export function exactAxis(low: number, high: number, count: number): Axis {
  // Halves keep the difference finite over the whole range of doubles.
  const halfSpan = high / 2 - low / 2;
  if (!(halfSpan > SMALLEST))
    return { position: () => 0.5, ticks: [{ value: low, position: 0.5, label: typeset(String(low)) }] };
  const position = (value: number) => (value / 2 - low / 2) / halfSpan;
  const shrink = Number.isFinite(high - low) ? 1 : 10;
  const label = labeller(Math.max(-low, high), shrink * tickStep(low / shrink, high / shrink, count));
  const values = ticks(low / shrink, high / shrink, count).map((value) => shrink * value);
  return {
    position,
    ticks: values.map((value) => ({ value, position: position(value), label: typeset(label(value)) })),
  };
}

/** An axis with round ends that holds `low` to `high`. It has no ticks when the range is empty. */
export function roundedAxis(low: number, high: number, count: number): Axis {
  if (low > high) return { position: () => 0.5, ticks: [] };
  const size = Math.max(-low, high);
  const margin = size < 10 * SMALLEST ? 1 : high - low > Math.max(NARROWEST * size, 4 * SMALLEST) ? 0 : size / 10;
  // A gate that dips to -1e-15 should not cost a whole tick, so a fraction of a pixel may stick out.
  const slack = high / 1000 - low / 1000;
  // Rounding can lengthen the step and then round again, which one tick fewer or more often avoids.
  const tries = [count, count - 1, count + 1]
    .filter((n) => n === count || n > 2)
    .map((n) => {
      const [from, to] = nice(low - margin + slack, high + margin - slack, n);
      return { from, to, n };
    });
  const best = least(tries, ({ from, to }) => to - from);
  return best && Number.isFinite(best.to - best.from)
    ? exactAxis(best.from, best.to, best.n)
    : exactAxis(low, high, count);
}

/** A logarithmic axis from exactly `low` to `high`, which are positive, with at most about `count` ticks. */
export function logAxis(low: number, high: number, count: number): Axis {
  const [from, to] = [Math.log10(low), Math.log10(high)];
  const position = (value: number) => (to > from ? (Math.log10(value) - from) / (to - from) : 0.5);
  const [first, last] = [Math.ceil(from - 1e-9), Math.floor(to + 1e-9)];
  if (last <= first) {
    // Less than two powers of ten in view: round values serve better.
    const linear = exactAxis(low, high, Math.min(count, 4)).ticks;
    return { position, ticks: linear.map((tick) => ({ ...tick, position: position(tick.value) })) };
  }
  const stride = Math.ceil((last - first) / count);
  const exponents = Array.from({ length: last - first + 1 }, (_, i) => first + i).filter((e) => e % stride === 0);
  const tickAt = (e: number) => ({ value: 10 ** e, position: (e - from) / (to - from), label: `10${raised(e)}` });
  return { position, ticks: exponents.map(tickAt) };
}

/** A logarithmic axis that holds `low` to `high` between powers of ten. It has no ticks when the range is empty. */
export function roundedLogAxis(low: number, high: number, count: number): Axis {
  if (low > high) return { position: () => 0.5, ticks: [] };
  const [from, to] = [Math.floor(Math.log10(low) + 1e-9), Math.ceil(Math.log10(high) - 1e-9)];
  const margin = from >= to ? 1 : 0;
  const power = (exponent: number) => Math.min(Number.MAX_VALUE, Math.max(Number.MIN_VALUE, 10 ** exponent));
  return logAxis(power(from - margin), power(to + margin), count);
}
