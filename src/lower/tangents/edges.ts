/**
 * The jump of the tangents at an edge whose time τ depends on the parameters. The margin m of its switch is 0 there, so
 * τ' = -(∂m/∂x·s + ∂m/∂p)/ṁ. The state at the edge has the tangent w = s + f⁻·τ', the resets act on that, and the run
 * goes on from s = w - f⁺·τ'.
 */

import { fail, present } from "../../diagnostics/error.js";
import { STATUS } from "../../kernel/protocol.js";
import { type Cell, plus, realOf, times, type Vector } from "../../kernel/vector.js";
import { add, and, div, eq, gt, le, lt, mul, ne, neg, not, or, select, sub } from "../../math/arithmetic.js";
import type { Gradient } from "../../math/differentiate.js";
import { abs, finite, max } from "../../math/functions.js";
import { type Expr, FALSE, ONE, TRUE, ZERO } from "../../math/graph.js";
import type { Events } from "../events/events.js";
import type { Attempt } from "../guards/guard.js";
import { movePoint } from "../model/code.js";
import { storesOf } from "../model/emit.js";
import { marginsOf } from "../model/switches.js";
import { strictGradients, type Tangents } from "./tangents.js";

/** Edges are at one moment if they are no further apart than this share of the time. */
const SIMULTANEOUS = 1e-12;
/** A step that passes an edge with live switches may be this many times that long. */
const LIVE = 100;
/** Edges move together if their τ' differ by no more than this share. */
const TOGETHER = 1e-6;
/** An edge that was passed earlier than this share of the step ago has been put off, to stop it from chattering. */
const LATE = 1e-3;

export class MovingEdges {
  /** τ' of the edge at which the last attempt ends, or 0. */
  private readonly shifts: Vector;
  /** The STATUS that says why that has no τ', or 0, and in which direction. It matters only if something jumps there. */
  private readonly doubt: Readonly<Record<"status" | "direction", Cell>>;
  private readonly before: Vector;
  private readonly margins: readonly Expr[];

  constructor(
    private readonly events: Pick<Events, "model" | "switches" | "watch" | "pause" | "cells" | "sliding" | "ahead">,
    private readonly tangents: Tangents,
  ) {
    const { model, switches, watch } = events;
    const { k, state } = model.parts.run;
    if (switches.decidesOwnLoop) {
      fail("--sensitivity does not work with a condition on an unknown of the loop that it is in", {
        cause: "the edges of such a condition are not located",
        remedy: "Write it with min, max or abs, if it is continuous",
      });
    }
    this.shifts = k.vector("edge_shift", tangents.count);
    this.doubt = k.cells("edge", ["status", "direction"]);
    this.before = k.vector("rates_before", state.length);
    this.margins = [...watch.timed, ...watch.switches].flatMap(marginsOf).map(switches.withModes);
  }

  /** τ' for an observer. It is NaN where there is none. */
  shiftIn(direction: number): Expr {
    return select(this.doubt.status, Number.NaN, this.shifts.at(direction));
  }

  clear(lanes: Expr): void {
    const { k } = this.events.model.parts.run;
    k.fill(this.shifts, () => 0, lanes);
    k.set(this.doubt.status, 0, lanes);
  }

  /** Finds τ' where an attempt ends at an edge. `place` sets the model's point to a fraction of what counts of it. */
  find(attempt: Attempt, place: (fraction: number) => void, step: Expr): void {
    const { reach } = attempt;
    const { model, pause, cells, ahead } = this.events;
    const { run } = model.parts;
    const { k } = run;
    this.clear(run.active);
    if (this.margins.length === 0) return;
    const moment = k.let("moment", mul(SIMULTANEOUS, max(max(run.timeScale, abs(reach)), mul(1e-3, run.span))));
    // Such a step is not cut at its edge, so it must close in on that.
    attempt.refuse(
      k.let("passed", and(attempt.accepted, ahead, cells.live, gt(step, mul(LIVE, moment)))),
      div(step, 4),
    );
    const lanes = k.let("at_edge", and(attempt.accepted, or(ahead, pause.atEdge(reach))));
    k.when(lanes, () =>
      run.within(lanes, () => {
        place(1);
        this.tangents.place(ONE);
        model.evaluate({ rates: this.before }, lanes);
        this.choose(lanes, moment, max(mul(LATE, step), mul(2 * LIVE, moment)));
      }),
    );
  }

  /** Emits `settle`, which renews the modes and gives where it applied a reset, and takes the tangents through that. */
  around(lanes: Expr, settle: () => Expr): Expr {
    const { tangents, shifts, before, doubt } = this;
    const { model, sliding } = this.events;
    const { run } = model.parts;
    const { k, state, field } = run;
    const { current, clock } = tangents;
    const after = k.vector("rates_after", state.length);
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
        k.set(s, add(s, mul(before.at(i), shifts.at(p))), moves);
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
        k.set(w, select(eq(w, tangents.element(carried, p, i)), kept, sub(w, mul(after.at(i), shifts.at(p)))), moves);
      });
      const jumps = k.reduce("jumps", state.length, applied, (soFar, i) =>
        or(soFar, gt(abs(sub(before.at(i), after.at(i))), mul(1e-9, abs(before.at(i))))),
      );
      for (const status of [STATUS.edgesPart, STATUS.tangentSlides])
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

  /** Takes τ' from the margins that are running out, within a `moment`. Any others flip only because those do. */
  private choose(lanes: Expr, moment: Expr, late: Expr): void {
    const { tangents, shifts, doubt, margins } = this;
    const { k } = this.events.model.parts.run;
    const width = tangents.count + 2;
    const table = k.vector("edge_margin", margins.length * width);
    this.events.model.emit(storesOf(table, this.marginRows()));
    const found = k.variable("found", FALSE);
    k.each(margins.length, (m) => {
      const row = table.slice(times(m, width), width);
      const [margin, fall] = [row.at(0), k.let("fall", neg(row.at(1)))];
      const here = k.let("here", and(lanes, gt(fall, 0), le(margin, mul(moment, fall))));
      k.when(here, () => {
        k.each(tangents.count, (p) => {
          const [shift, first] = [k.let("shift", div(row.at(plus(2, p)), fall)), shifts.at(p)];
          // An edge that moves by less than a moment when p doubles stands still.
          const slack = add(mul(TOGETHER, abs(shift)), div(moment, max(tangents.sizes.at(p), 1)));
          const parts = k.let("parts", and(here, found, gt(abs(sub(shift, first)), slack)));
          const putOff = k.let("put_off", and(here, lt(margin, neg(mul(late, fall))), ne(shift, 0)));
          k.set(doubt.status, select(putOff, STATUS.tangentSlides, STATUS.edgesPart), or(parts, putOff));
          k.set(doubt.direction, realOf(p), or(parts, putOff));
          k.set(first, shift, and(here, not(found)));
        });
        k.set(found, or(found, here));
      });
    });
  }

  /** For each margin: its value, its rate, and its tangents. */
  private marginRows(): Expr[] {
    const { tangents, before } = this;
    const { graph, parts } = this.events.model;
    const rates = new Map<Expr, Expr>(parts.point.cells().map((cell, i) => [cell, before.at(i)]));
    rates.set(parts.time, ONE);
    const gradientOf = strictGradients(graph, (cell): Gradient => {
      const own = cell === parts.time ? [] : tangents.total(cell);
      return new Map([...own, ...(rates.has(cell) ? [[-1, present(rates.get(cell))] as const] : [])]);
    });
    return this.margins.flatMap((margin) => [
      margin,
      ...[-1, ...tangents.byDirection((p) => p)].map((key) => gradientOf(margin).get(key) ?? ZERO),
    ]);
  }
}
