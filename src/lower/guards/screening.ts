/** The quick look that every step gets, which tells whether it needs a closer one. */
import { add, all, and, eq, gt, mul, neg, not, or, select } from "../../math/arithmetic.js";
import { max } from "../../math/functions.js";
import { type Expr, FALSE } from "../../math/graph.js";
import type { ModelParts } from "../model/code.js";
import { LONGEST } from "../model/features.js";
import { type Bound, highest, lowest, PARABOLA, QUARTIC, Samples, variation } from "./samples.js";
import { type Attempted, CROSSING, crossings, EVENT, isMonotone, type Surveyed, TRAVEL } from "./survey.js";

/** A parabola may be off by this share of the change over the step. */
const LEEWAY = 0.25;

export interface Screened {
  /** Where an event may lie in the step. */
  readonly near: Expr;
  /** Where a feature may travel too far. */
  readonly doubtful: Expr;
}

export function screen(parts: ModelParts, surveyed: Surveyed, attempted: Attempted): Screened {
  const { k, field, active } = parts.run;
  const { graph, always } = surveyed;
  const { kinks, margins } = surveyed.features;
  const samples = new Samples(parts, graph, "screen", PARABOLA, { ...surveyed.screen, kinks, margins });
  if (samples.count === 0) return { near: FALSE, doubtful: FALSE };
  const [near, doubtful] = [k.variable("near", always), k.variable("doubtful", always)];
  const bends = k.variable("bends", select(attempted.afterEvent, EVENT, 0));
  const doubt = (condition: Expr): void => k.set(doubtful, or(doubtful, condition));
  const isLarge = ({ weight, polygon }: Bound, size: Expr): Expr => gt(variation(polygon), mul(weight, size));
  const sizeOf = ({ polygon }: Bound): Expr => max(lowest(polygon), neg(highest(polygon)));

  // Only what was sampled in an active lane is known.
  const [start, end] = [k.cell("screened_start"), k.cell("screened_end")];
  const wasAt = (time: Expr): Expr => k.let("known", and(eq(time, field.time), not(attempted.afterEvent)));
  const origin = { oldStart: wasAt(start), oldEnd: wasAt(end) };
  samples.takeWhole(origin, attempted.place);
  k.set(start, select(or(active, origin.oldStart, origin.oldEnd), field.time, Number.NaN));
  k.set(end, select(active, attempted.end, Number.NaN));
  const travelsFar = ({ weight, polygon }: Bound): Expr => gt(mul(weight, variation(polygon)), LONGEST);
  const whenFar = (bound: Bound, body: (isFar: Expr) => void): void =>
    k.when(travelsFar(bound), () => body(k.let("far", gt(TRAVEL.exponents(bound.polygon, bound.weight), LONGEST))));
  samples.each("terms", (bound) => doubt(travelsFar(bound)));
  samples.each("steep", (bound) => whenFar(bound, doubt));
  samples.each("edges", (bound) =>
    whenFar(bound, (isFar) => {
      doubt(and(isFar, not(isMonotone(bound.polygon))));
      k.set(bends, add(bends, select(isFar, CROSSING, 0)));
    }),
  );
  samples.each("positives", (bound) => doubt(isLarge(bound, lowest(bound.polygon))));
  samples.each("factors", (bound) => doubt(isLarge(bound, sizeOf(bound))));
  samples.each("sums", (bound) => doubt(and(isLarge(bound, sizeOf(bound)), not(isMonotone(bound.polygon)))));
  samples.each("kinks", ({ weight, polygon }) => k.set(bends, add(bends, mul(weight, crossings(polygon)))));
  doubt(gt(bends, LONGEST));
  samples.each("margins", ({ polygon }) => {
    const leeway = k.let("leeway", mul(LEEWAY, variation(polygon)));
    k.set(near, or(near, not(all(polygon.map((value) => gt(value, leeway))))));
  });

  k.when(margins.length > 0 ? near : FALSE, () => {
    const closer = new Samples(parts, graph, "margins", QUARTIC, { margins });
    closer.take(0, 1, attempted.place);
    closer.each("margins", ({ polygon }) => doubt(and(near, gt(crossings(polygon), LONGEST))));
  });
  return { near, doubtful };
}
