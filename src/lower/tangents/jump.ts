/**
 * The jump of the tangents at an edge whose time has the tangent τ'. The state at the edge has the tangent w = s + f⁻·τ',
 * the resets act on that, and the run goes on from s = w - f⁺·τ'.
 */

import { STATUS } from "../../kernel/protocol.js";
import { realOf, type Vector } from "../../kernel/vector.js";
import { add, and, eq, gt, mul, ne, not, or, select, sub } from "../../math/arithmetic.js";
import { abs, finite } from "../../math/functions.js";
import { type Expr, FALSE, TRUE } from "../../math/graph.js";
import { movePoint } from "../model/code.js";
import type { MovingEdges } from "./edges.js";

/** Emits `settle`, which renews the modes and gives where it applied a reset, and takes the tangents through that. */
export function acrossEdge(edges: MovingEdges, lanes: Expr, settle: () => Expr): Expr {
  const { tangents, shifts, doubt } = edges;
  const { model, sliding } = edges.events;
  const { run } = model.parts;
  const { k, state, field } = run;
  const { current, clock } = tangents;
  const [before, after] = [k.vector("rates_before", state.length), k.vector("rates_after", state.length)];
  const [old, carried] = [tangents.vector("before"), tangents.vector("carried")];
  const shifted = k.reduce("shifted", shifts.length, FALSE, (soFar, p) => or(soFar, ne(shifts.at(p), 0)));
  const moves = k.let("moves", and(lanes, or(shifted, doubt.status)));
  const ratesInto = (rates: Vector): void => {
    movePoint(model.parts, state, field.time);
    run.within(moves, () => model.evaluate({ rates }, moves));
  };

  k.when(moves, () => {
    ratesInto(before);
    k.copy(old, current);
    tangents.each((p, i) => {
      const s = tangents.element(current, p, i);
      k.set(s, add(s, mul(edges.velocity(before, i), shifts.at(p))), moves);
    });
    k.copy(carried, current);
  });
  k.fill(clock, (p) => select(moves, shifts.at(p), 0));
  const applied = settle();
  k.fill(clock, () => 0);
  k.when(moves, () => {
    ratesInto(after);
    tangents.each((p, i) => {
      const [w, s] = [tangents.element(current, p, i), tangents.element(old, p, i)];
      // What no reset has touched is spared the rounding of a large f·τ'.
      const kept = add(s, mul(sub(before.at(i), after.at(i)), shifts.at(p)));
      k.set(
        w,
        select(eq(w, tangents.element(carried, p, i)), kept, sub(w, mul(edges.velocity(after, i), shifts.at(p)))),
        moves,
      );
    });
    const jumps = k.reduce("jumps", state.length, applied, (soFar, i) =>
      or(soFar, gt(mul(abs(sub(before.at(i), after.at(i))), run.span), run.resolution(i))),
    );
    for (const status of [STATUS.edgesPart, STATUS.tangentSlides, STATUS.edgeUnclear])
      tangents.noteFault(and(moves, jumps, eq(doubt.status, status)), status, doubt.direction);
    k.each(tangents.count, (p) => {
      const sound = k.reduce("sound", state.length, TRUE, (soFar, i) =>
        and(soFar, finite(tangents.element(current, p, i))),
      );
      tangents.noteFault(and(moves, not(sound)), STATUS.tangentUnbounded, realOf(p));
    });
  });
  if (sliding) tangents.noteFault(and(lanes, sliding.slides), STATUS.tangentSlides, 0);
  return applied;
}
