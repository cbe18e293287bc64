/**
 * A saturating rate u/(K + u) is flat on both sides of u = 0, so with a small K a step passes from one side to the other
 * with no error to show. The true solution stops at that barrier. So a step is refused if it ends on the far side of a
 * barrier, where the flow leads on, although at the barrier itself it does not. A state may still stray over within its
 * tolerance, where the flow leads back, so the side that it belongs on is remembered.
 */

import { present } from "../../diagnostics/error.js";
import type { Int } from "../../kernel/ir.js";
import type { Store } from "../../kernel/section.js";
import { realOf, type Vector } from "../../kernel/vector.js";
import { and, div, eq, gt, lt, mul, ne, or, select, sub, sum } from "../../math/arithmetic.js";
import { abs, min, signOf } from "../../math/functions.js";
import { type Expr, FALSE } from "../../math/graph.js";
import { replacer } from "../../math/traverse.js";
import { barriersOf } from "../model/barriers.js";
import type { ModelCode } from "../model/code.js";
import { storesOf } from "../model/emit.js";
import type { Attempt, Guard, Guarded } from "./guard.js";

/** A flow this much slower at a barrier than beyond it does not cross. Rounding keeps it from being just 0. */
const STANDSTILL = 1e-2;
/** A step that changes u by less than this share began where it ends, so the state had crossed by right before. */
const SETTLED = 1e-6;
/** Below this share of its terms, the sign of a sum is rounding. */
const ROUNDING = 16 * Number.EPSILON;

/** Routines on the barriers as planes in the space of the states. */
function geometryOf(model: ModelCode, barriers: readonly Expr[]) {
  const { run, point } = model.parts;
  const { k } = run;
  const emit = (stores: readonly Store[]): void => k.section({ stores, labels: new Map() });
  const normals = model.graph.gradients(barriers, point.cells()).map((gradient) => [...gradient]);
  const [rates, speeds] = [k.vector("barrier_rates", point.length), k.vector("barrier_speed", barriers.length)];
  const gaps = k.vector("barrier_gap", barriers.length);

  const roundingAt = (place: Vector, values: Vector): void => {
    const sizes = normals.map((normal) => sum(normal.map(([i, slope]) => abs(mul(ROUNDING, slope, place.at(i))))));
    emit(storesOf(values, sizes));
  };
  const valuesAt = (place: Vector, values: Vector): void =>
    emit(storesOf(values, barriers.map(replacer(point.cells().map((cell, i) => [cell, place.at(i)])))));
  const measure = k.procedure("barrier_speeds", "How fast the flow at the point moves each barrier's u.", () => {
    model.evaluate({ rates }, run.active);
    const values = normals.map((normal) => sum(normal.map(([i, slope]) => mul(slope, rates.at(i)))));
    emit(storesOf(speeds, values));
  });
  /** Sets the point to the nearest to `place` on barrier b, with each state measured by its peak. */
  const project = (place: Vector, b: Int, value: Expr): void => {
    k.fill(gaps, (other) => select(eq(realOf(other), realOf(b)), value, 0));
    const shifts = point.cells().map((): Expr[] => []);
    for (const [n, normal] of normals.entries()) {
      const weights = normal.map(([i, slope]) => mul(slope, run.peak.at(i), slope, run.peak.at(i)));
      const total = sum(weights);
      for (const [j, [i, slope]] of normal.entries()) {
        const share = normal.length > 1 ? div(present(weights[j]), total) : 1;
        shifts[i]?.push(select(ne(slope, 0), div(mul(share, gaps.at(n)), slope), 0));
      }
    }
    k.copy(point, place);
    emit(
      shifts.flatMap((terms, i): Store[] => (terms.length > 0 ? [[point.at(i), sub(place.at(i), sum(terms))]] : [])),
    );
  };
  return { valuesAt, roundingAt, measure, speeds, project };
}

export function guardBarriers({ parts, model, stepper, size }: Guarded): Guard | undefined {
  const { run } = parts;
  const { output, step } = stepper;
  const { k } = run;
  const barriers = barriersOf(model, parts.constants.isSteady);
  const count = barriers.length;
  if (count === 0) return undefined;
  const { valuesAt, roundingAt, measure, speeds, project } = geometryOf(model, barriers);
  const vector = (name: string): Vector => k.vector(`barrier_${name}`, count);
  const [before, after, left] = [vector("before"), vector("after"), vector("left")];
  const [side, nextSide] = [vector("side"), vector("next_side")];
  const isOver = (b: Int): Expr => lt(mul(nextSide.at(b), after.at(b)), 0);
  const onward = (b: Int): Expr => mul(signOf(after.at(b)), speeds.at(b));

  const refuseBarred = (attempt: Attempt, doubtful: Expr): void => {
    k.copy(parts.point, output);
    k.set(parts.time, attempt.end);
    run.within(doubtful, measure);
    const [beyond, rounding] = [vector("beyond"), vector("rounding")];
    k.fill(beyond, onward);
    roundingAt(output, rounding);
    k.each(count, (b) => {
      const leaving = k.let("leaving", and(doubtful, attempt.accepted, isOver(b), gt(beyond.at(b), 0)));
      k.when(leaving, () => {
        project(output, b, after.at(b));
        run.within(leaving, measure);
        const stands = lt(onward(b), mul(STANDSTILL, beyond.at(b)));
        const moved = gt(abs(sub(after.at(b), before.at(b))), mul(SETTLED, abs(before.at(b))));
        attempt.refuse(k.let("barred", and(leaving, stands, moved)), min(size.next, mul(0.25, step)));
        k.set(nextSide.at(b), signOf(after.at(b)), and(leaving, gt(abs(after.at(b)), rounding.at(b))));
      });
    });
  };

  return {
    check(attempt) {
      valuesAt(run.state, before);
      valuesAt(output, after);
      // A state that is not on the side where the last step left it was put there, as by a reset.
      k.fill(nextSide, (b) => {
        const sign = k.let("sign", signOf(before.at(b)));
        return select(and(gt(run.field.steps, 0), eq(sign, left.at(b)), ne(side.at(b), 0)), side.at(b), sign);
      });
      const anyOver = k.reduce("over", count, FALSE, (soFar, b) => or(soFar, isOver(b)));
      const doubtful = k.let("doubtful", and(attempt.accepted, anyOver));
      // The model need not have a solution at a barrier, and the step is none the worse for that.
      k.when(doubtful, () => run.quietly(doubtful, () => refuseBarred(attempt, doubtful)));
    },
    learn(accepted) {
      k.copy(side, nextSide, accepted);
      k.fill(left, (b) => signOf(after.at(b)), accepted);
    },
  };
}
