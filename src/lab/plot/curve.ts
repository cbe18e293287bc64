/** Which points of a series a line may join. */
import { extent, groups, pairs } from "d3-array";
import type { XY } from "./marks.js";

/** Fewer points than these may turn as often as they like. */
const FEWEST_IN_CLOUD = 20;

/** A line through scattered points turns at two in three of them, and a curve at few. */
function isCloud(line: readonly XY[], tolerance: number): boolean {
  const rises = pairs(line, (a, b) => b[1] - a[1]).filter((rise) => Math.abs(rise) > tolerance);
  const turns = pairs(rises).filter(([a, b]) => a > 0 !== b > 0).length;
  return line.length >= FEWEST_IN_CLOUD && turns > line.length / 3;
}

/**
 * A line of rising x. It is broken by NaN where a value is missing, and where the points of one x differ by more than
 * `tolerance`, as in alternans or a population. A cloud has no line.
 */
export function curveThrough(points: readonly XY[], tolerance: number): XY[] {
  const line = groups(points, ([x]) => x)
    .sort(([a], [b]) => a - b)
    .map(([x, shared]): XY => {
      const [low = 0, high = 0] = extent(shared, ([, y]) => y);
      const agree = shared.every(([, y]) => Number.isFinite(y)) && high - low <= tolerance;
      return [x, agree ? low / 2 + high / 2 : Number.NaN];
    });
  return isCloud(line, tolerance) ? [] : line;
}
