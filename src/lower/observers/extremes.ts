/** Finds the columns whose rows do not show how far they really went. */

import type { Int } from "../../kernel/ir.js";
import { MISS } from "../../kernel/protocol.js";
import { entry, realOf, type Vector } from "../../kernel/vector.js";
import { add, and, div, eq, ge, gt, mul, sub } from "../../math/arithmetic.js";
import { abs, floor, max } from "../../math/functions.js";
import { type Expr, TRUE, ZERO } from "../../math/graph.js";
import { emissionOf, modelGraph, movePoint } from "../model/code.js";
import { emitStores, storesOf } from "../model/emit.js";
import type { Observation } from "./observer.js";

/** The rows miss something when they fall short by this share of a column's range. */
const SHARE = 0.1;
/** A range below this share of the values themselves is no feature. */
const FLAT = 1e-3;
/** Fixed steps are short and cheap, so only one in so many is looked at. */
const FIXED_STRIDE = 16;

/** It looks at the start of each step, with the model as written, so it changes no step. A column that needs a loop is left out. */
export function observeExtremes(columns: readonly Expr[]): Observation {
  return {
    observer(parts, step, channels) {
      const { k, field, state } = parts.run;
      const graph = modelGraph(parts, columns);
      const wanted = columns.map(graph.value).map((value) => (graph.loopsUnder([value]).length > 0 ? ZERO : value));
      const vector = (name: string): Vector => k.vector(name, columns.length);
      const values = vector("extreme_value");
      const sides = [1, -1].map((sign) => ({
        sign,
        seen: vector("seen"),
        when: vector("seen_at"),
        shown: vector("shown"),
      }));
      const outlet = channels.single("extremes", MISS.length);
      const each = (body: (side: (typeof sides)[number], i: Int) => void): void => {
        for (const side of sides) k.each(columns.length, (i) => body(side, i));
      };
      const look = (lanes: Expr): void => {
        movePoint(parts, state, field.time);
        parts.run.quietly(lanes, () => emitStores(graph, storesOf(values, wanted), emissionOf(parts)));
        each(({ sign, seen, when }, i) => {
          const further = k.let("further", and(lanes, gt(mul(sign, values.at(i)), seen.at(i))));
          k.set(when.at(i), field.time, further);
          k.set(seen.at(i), mul(sign, values.at(i)), further);
        });
      };
      return {
        start(fresh) {
          for (const { seen, shown } of sides)
            for (const cells of [seen, shown]) k.fill(cells, () => Number.NEGATIVE_INFINITY, fresh);
        },
        observe(accepted) {
          const due = step.fixed ? eq(mul(floor(div(field.steps, FIXED_STRIDE)), FIXED_STRIDE), field.steps) : TRUE;
          const lanes = k.let("looks", and(accepted, due, ge(field.time, field.shownFrom)));
          k.when(lanes, () => look(lanes));
        },
        row(lanes, shownAt) {
          each(({ sign, shown }, i) => k.set(shown.at(i), max(mul(sign, shownAt(i)), shown.at(i)), lanes));
        },
        finish(lanes) {
          const looped = k.table(
            "looped",
            wanted.map((value) => Number(value === ZERO)),
          );
          const worst = k.variable("worst", SHARE);
          const [high, low] = sides.map(
            ({ seen, shown }) =>
              (i: Int) =>
                max(seen.at(i), shown.at(i)),
          ) as [(i: Int) => Expr, (i: Int) => Expr];
          each(({ sign, seen, when, shown }, i) => {
            const range = k.let("range", add(high(i), low(i)));
            const share = k.let("share", div(sub(seen.at(i), shown.at(i)), range));
            const stands = gt(range, max(mul(FLAT, abs(seen.at(i))), mul(1000, field.atol)));
            const worse = k.let("worse", and(lanes, stands, gt(share, worst), eq(realOf(entry(looped, i)), 0)));
            const record = [realOf(i), mul(sign, seen.at(i)), when.at(i), mul(sign, shown.at(i))];
            for (const [n, value] of record.entries()) k.set(outlet.records.at(n), value, worse);
            k.set(worst, share, worse);
            k.set(outlet.count, 1, worse);
          });
        },
      };
    },
  };
}
