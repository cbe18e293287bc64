/** An axis for the values that a study chose, such as doses or periods. */

import { mean, range } from "d3-array";
import { unitsText } from "../units.js";
import { type Axis, exactAxis, logAxis, narrowed, roundedAxis } from "./axis.js";

/** The share of a logarithmic axis that sets a zero apart from the other values. */
const ZERO_ROOM = 0.14;

/** The finite values, rising and each once. */
export function levelsOf(values: ArrayLike<number>): number[] {
  return [...new Set(Array.from(values))].filter(Number.isFinite).sort((a, b) => a - b);
}

/** Whether the levels span a factor of ten, and crowd less towards one end on a logarithmic axis. */
export function suitsLog(levels: readonly number[], units = ""): boolean {
  // Restitution is read by its slope, which only a linear axis shows.
  if (["ms", "s"].includes(unitsText(units))) return false;
  const positive = levels.filter((level) => level > 0);
  const [first = 0, low = 1, high = 1] = [levels[0], positive[0], positive.at(-1)];
  if (levels.length < 3 || first < 0 || high < 10 * low) return false;
  const crowding = (values: readonly number[], { position }: Axis) => Math.abs((mean(values, position) ?? 0) - 0.5);
  return crowding(positive, logAxis(low, high, 1)) < crowding(levels, exactAxis(first, high, 1)) - 1e-9;
}

/** Doses read better as 0.3, 1 and 3 than as powers of ten. */
function plainLogAxis(low: number, high: number, count: number): Axis {
  const axis = logAxis(low, high, count);
  if (low < 1e-3 || high >= 1e6) return axis;
  const values = [[1, 2, 3, 5], [1, 2, 5], [1, 3], [1]]
    .map((digits) => range(-3, 6).flatMap((exponent) => digits.map((digit) => Number(`${digit}e${exponent}`))))
    .map((all) => all.filter((value) => value > 0.999 * low && value < 1.001 * high))
    .find(({ length }) => length <= count + 2);
  const ticks = values?.map((value) => ({ value, position: axis.position(value), label: String(value) }));
  return ticks ? { ...axis, ticks } : axis;
}

/** Holds the levels, which rise. A linear axis has round ends, unless it is to be `exact`. */
export function valueAxis(levels: readonly number[], count: number, exact = false, units = ""): Axis {
  const [low = 1, second = 1, high = 0] = [levels[0], levels[1], levels.at(-1)];
  if (!suitsLog(levels, units)) {
    const most = levels.every(Number.isInteger) ? Math.min(count, Math.max(1, high - low)) : count;
    return (exact || low === high ? exactAxis : roundedAxis)(low, high, most);
  }
  if (low > 0) return plainLogAxis(low, high, count);
  const rest = narrowed(plainLogAxis(second, high, count), ZERO_ROOM, 1);
  return {
    position: (value) => (value === 0 ? 0 : rest.position(value)),
    ticks: [{ value: 0, position: 0, label: "0" }, ...rest.ticks],
    gap: ZERO_ROOM / 2,
  };
}
