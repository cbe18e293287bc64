/** The numbers that sum up a signal. docs/studies.md defines each. */
import type { Reduction } from "../../compiler/measures.js";
import type { Signal } from "./signal.js";

/** What a signal is measured in. */
export interface Occasion {
  /** Times count from this: a beat's activation, or the start of a window. */
  readonly origin: number;
  /** Of a beat, and otherwise NaN. */
  readonly rest: number;
  readonly diastole: number;
  /** A dip that comes within this time of the activation is the notch before a dome. */
  readonly notch: number;
}

/** An afterdepolarisation rises by at least this share of its beat's amplitude. */
const LEAST_EAD = 0.01;

/** Until it has come back by `share` of its way from `base` to its extreme. */
function recovery(signal: Signal, base: number, sign: number, share: number): number {
  const peak = signal.extreme(sign);
  return signal.reaches(signal.value(peak) - share * (signal.value(peak) - base), -sign, peak);
}

function afterdepolarisations(signal: Signal, { origin, rest, notch }: Occasion): number {
  const height = signal.value(signal.extreme(1)) - rest;
  let [count, turn, rising] = [0, { time: origin, value: rest }, true];
  for (const knot of signal.knots) {
    if (knot.time < origin) continue;
    if (!rising && knot.value <= rest + 0.1 * height) break;
    const onward = (rising ? 1 : -1) * (knot.value - turn.value);
    if (onward > -LEAST_EAD * height && onward <= 0) continue;
    if (onward < 0 && !rising && turn.time - origin > notch) count++;
    if (onward < 0) rising = !rising;
    turn = knot;
  }
  return Number.isNaN(height) ? Number.NaN : count;
}

export const REDUCE: Readonly<
  Record<Reduction["kind"], (signal: Signal, occasion: Occasion, share: number) => number>
> = {
  min: (signal) => signal.value(signal.extreme(-1)),
  max: (signal) => signal.value(signal.extreme(1)),
  time_of_min: (signal, { origin }) => signal.time(signal.extreme(-1)) - origin,
  time_of_max: (signal, { origin }) => signal.time(signal.extreme(1)) - origin,
  amplitude: (signal) => signal.value(signal.extreme(1)) - signal.value(signal.extreme(-1)),
  integral: (signal) => signal.integral(),
  mean: (signal) => signal.integral() / (signal.time(-1) - signal.time(0)),
  first: (signal) => signal.value(0),
  last: (signal) => signal.value(-1),
  duration(signal, { origin }, share) {
    const reach = (sign: number): number => sign * (signal.value(signal.extreme(sign)) - signal.value(0));
    const sign = reach(1) >= reach(-1) ? 1 : -1;
    const base = signal.value(signal.extreme(-sign, 0, signal.extreme(sign) + 1));
    return reach(sign) > 0 ? recovery(signal, base, sign, share) - origin : Number.NaN;
  },
  apd: (signal, { origin, rest }, share) => recovery(signal, rest, 1, share) - origin,
  eads: afterdepolarisations,
  di: (_signal, { diastole }) => diastole,
};
