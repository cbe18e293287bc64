/**
 * How the time τ of an edge moves with the parameters. The margin m of its switch is 0 there, so
 * τ' = -(∂m/∂x·s + ∂m/∂p)/ṁ.
 */

import { fail, present } from "../../diagnostics/error.js";
import type { Int } from "../../kernel/ir.js";
import { STATUS } from "../../kernel/protocol.js";
import { type Cell, listed, plus, realOf, times, type Vector } from "../../kernel/vector.js";
import { add, and, div, eq, gt, le, lt, mul, ne, neg, not, or, select, sub, sum } from "../../math/arithmetic.js";
import { FLAT } from "../../math/differentiate.js";
import { abs, max, min } from "../../math/functions.js";
import { type Expr, FALSE, ONE, ZERO } from "../../math/graph.js";
import type { Events } from "../events/events.js";
import type { Attempt } from "../guards/guard.js";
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
/**
 * The error of a stiff state can take it back across an edge. So a switch that flips again within this many tolerances is
 * still at the same edge, and with the same τ' the jumps to and fro cancel.
 */
const BLURRED = 30;
/** The share of its rate by which a margin's may be in doubt. */
const NOISY = 0.1;
/** The numbers of a margin that come before its tangents. */
const MEASURES = 4;

/** The end of what counts of an attempt. */
export interface Ending {
  /** The size of the whole attempt. */
  readonly step: Expr;
  /** Puts it in the model's point. */
  place(): void;
  /** What to add to the rates there, to have the solution's velocity. */
  correction(rates: Vector): (state: Int) => Expr;
}

export class MovingEdges {
  /** τ' of the edge at which the last attempt ends, or 0. */
  readonly shifts: Vector;
  /** The STATUS that says why that has no τ', or 0, and in which direction. It matters only if something jumps there. */
  readonly doubt: Readonly<Record<"status" | "direction", Cell>>;
  private readonly rates: Vector;
  private readonly corrections: Vector;
  /** The switches' margins, and for each the number of its switch. */
  private readonly margins: readonly Expr[];
  private readonly owners: readonly number[];
  /** The latest edge: its time, how fast its margin fell, its switch, and its τ'. */
  private readonly last: Readonly<Record<"time" | "fall" | "owner", Cell>>;
  private readonly lastShifts: Vector;

  constructor(
    readonly events: Pick<Events, "model" | "switches" | "watch" | "pause" | "cells" | "sliding" | "ahead">,
    readonly tangents: Tangents,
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
    this.rates = k.vector("edge_rates", state.length);
    this.corrections = k.vector("rate_correction", state.length);
    const all = [...watch.timed, ...watch.switches];
    this.margins = all.flatMap(marginsOf).map(switches.withModes);
    this.owners = all.flatMap((one) => marginsOf(one).map(() => one.index));
    this.last = k.cells("last_edge", ["time", "fall", "owner"]);
    this.lastShifts = k.vector("last_edge_shift", tangents.count);
  }

  /** τ' for an observer. It is NaN where there is none. */
  shiftIn(direction: number): Expr {
    return select(this.doubt.status, Number.NaN, this.shifts.at(direction));
  }

  start(fresh: Expr): void {
    this.events.model.parts.run.k.set(this.last.owner, -1, fresh);
    this.clear(fresh);
  }

  private clear(lanes: Expr): void {
    const { k } = this.events.model.parts.run;
    k.fill(this.shifts, () => 0, lanes);
    k.set(this.doubt.status, 0, lanes);
  }

  /** Finds τ' where an attempt ends at an edge. */
  find(attempt: Attempt, { step, place, correction }: Ending): void {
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
        place();
        this.tangents.place(ONE);
        model.evaluate({ rates: this.rates }, lanes);
        if (this.rates.length > 0) {
          const correctionOf = correction(this.rates);
          k.each(this.rates.length, (i) => k.set(this.corrections.at(i), correctionOf(i), lanes));
        }
        this.choose(lanes, { reach, moment, step });
      }),
    );
  }

  /** The solution's velocity at the edge, from the rates on either side of it. */
  velocity(rates: Vector, state: Int): Expr {
    return add(rates.at(state), this.corrections.at(state));
  }

  /** Takes τ' from the margins that are running out, within a `moment`. Any others flip only because those do. */
  private choose(lanes: Expr, { reach, moment, step }: Record<"reach" | "moment" | "step", Expr>): void {
    const { tangents, shifts, margins, last } = this;
    const { k } = this.events.model.parts.run;
    const width = tangents.count + MEASURES;
    const table = k.vector("edge_margin", margins.length * width);
    this.events.model.emit(storesOf(table, this.marginRows()));
    const late = max(mul(LATE, step), mul(2 * LIVE, moment));
    const owner = listed(k, "margin_switch", this.owners);
    const [found, again] = [k.variable("found", FALSE), k.variable("again", FALSE)];
    k.each(margins.length, (m) => {
      const row = table.slice(times(m, width), width);
      const [margin, fall, blur] = [row.at(0), k.let("fall", neg(row.at(1))), row.at(2)];
      const here = k.let("here", and(lanes, not(again), gt(fall, 0), le(margin, mul(moment, fall))));
      k.when(here, () => {
        const first = k.let("first", and(here, not(found)));
        const travel = mul(sub(reach, last.time), max(fall, last.fall));
        k.set(again, and(eq(last.owner, owner(m)), lt(travel, mul(BLURRED, blur))), first);
        // Over so short a step, a stiff state's velocity may be only that at which its error fades.
        const isNoisy = k.let(
          "is_noisy",
          and(first, not(again), gt(min(row.at(3), div(mul(BLURRED, blur), step)), mul(NOISY, fall))),
        );
        k.each(tangents.count, (p) => {
          const shift = k.let("shift", div(row.at(plus(MEASURES, p)), fall));
          // An edge that moves by less than a moment when p doubles stands still.
          const slack = add(mul(TOGETHER, abs(shift)), div(moment, max(tangents.sizes.at(p), 1)));
          const parts = k.let("parts", and(here, found, gt(abs(sub(shift, shifts.at(p))), slack)));
          const putOff = k.let("put_off", and(here, lt(margin, neg(mul(late, fall))), ne(shift, 0)));
          this.suspect(parts, STATUS.edgesPart, realOf(p));
          this.suspect(putOff, STATUS.tangentSlides, realOf(p));
          this.suspect(and(isNoisy, ne(shift, 0)), STATUS.edgeUnclear, realOf(p));
          k.set(shifts.at(p), select(again, this.lastShifts.at(p), shift), first);
        });
        const isNew = k.let("is_new", and(first, not(again)));
        k.set(last.time, reach, isNew);
        k.set(last.fall, fall, isNew);
        k.set(last.owner, owner(m), isNew);
        k.copy(this.lastShifts, shifts, isNew);
        k.set(found, or(found, here));
      });
    });
    // The solution has only touched the edge, so the least change would make it miss that.
    this.suspect(and(lanes, this.events.ahead, not(found)), STATUS.edgeUnclear, ZERO);
  }

  private suspect(lanes: Expr, status: number, direction: Expr): void {
    const { k } = this.events.model.parts.run;
    k.set(this.doubt.status, status, lanes);
    k.set(this.doubt.direction, direction, lanes);
  }

  /** For each margin: its value, its rate, how far the states' tolerances blur each of those, and its tangents. */
  private marginRows(): Expr[] {
    const { tangents, rates, margins } = this;
    const { graph, parts } = this.events.model;
    const { run, point, time } = parts;
    const n = point.length;
    const slopes = graph.gradients(margins, [...point.cells(), time]);
    const tangentsOf = strictGradients(graph, (cell) => (cell === time ? FLAT : tangents.total(cell)));
    return margins.flatMap((margin, m) => {
      const terms = [...present(slopes[m])];
      const blur = (weight: (i: number) => Expr): Expr =>
        sum(terms.map(([i, slope]) => (i < n ? mul(abs(mul(slope, weight(i))), run.resolution(i)) : 0)));
      return [
        margin,
        sum(terms.map(([i, slope]) => mul(slope, i < n ? this.velocity(rates, i) : 1))),
        blur(() => ONE),
        blur((i) => present(this.events.model.valuesOf("diagonal")[i])),
        ...tangents.byDirection((p) => tangentsOf(margin).get(p) ?? ZERO),
      ];
    });
  }
}
