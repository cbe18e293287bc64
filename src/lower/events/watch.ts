import type { Int } from "../../kernel/ir.js";
import type { Store } from "../../kernel/section.js";
import { addressOf, entry, isCell, listed, type Vector } from "../../kernel/vector.js";
import { add, and, eq, ge, gt, le, lt, mul, not, or, select } from "../../math/arithmetic.js";
import { errorBound, ROUNDING } from "../../math/conditioning.js";
import { abs, min } from "../../math/functions.js";
import { type Expr, FALSE, TRUE, ZERO } from "../../math/graph.js";
import type { Reset } from "../../model/model.js";
import { emissionOf, type ModelParts, movePoint } from "../model/code.js";
import { emitStores, storesOf } from "../model/emit.js";
import { feedingBack } from "../model/feedback.js";
import type { BlockGraph } from "../model/graph.js";
import { marginsOf, type Switch, type Switches, whileLive } from "../model/switches.js";
import { Cycles } from "./cycles.js";
import { Jumps } from "./jumps.js";
import { Pileup } from "./pileup.js";
import { type Dispatcher, EventQueue, MOST_ROUNDS } from "./queue.js";
import { Triggers } from "./triggers.js";

export interface Settling {
  readonly lanes: Expr;
  /** The lanes at the start of a cell. */
  readonly fresh?: Expr;
  /** Updates the switches in time: on arrival, and then in the lanes where a reset has `jumped`. */
  readonly retime?: (arrived: Expr, jumped: Expr) => void;
  /** Under fixed steps: the time that the triggers see. */
  readonly gridTime?: Expr;
}

/** A function that tells whether a cell can change within a step. */
export function movingIn({ constants }: ModelParts, { modes, cells }: Switches): (cell: Expr) => boolean {
  const isMode = (cell: Expr): boolean => isCell(cell) && addressOf(cell).base === modes.address.base;
  return (cell) => !(constants.isSteady(cell) || cell === cells.live || cell === cells.slack || isMode(cell));
}

/** The events that depend on the state: switches whose modes no longer hold, and resets. */
export class Watch {
  /** The switches in time, which are left to a schedule, and the others. */
  readonly timed: readonly Switch[];
  readonly switches: readonly Switch[];
  /** In their order. */
  readonly resets: readonly Reset[];
  /** The states that `look` reads. */
  readonly reads: readonly number[];
  /** Evaluates the conditions at the model's point. */
  readonly look: () => void;
  /** For each switch: whether its mode did not hold at the last `look`, and whether that is to be overlooked. */
  readonly flips: Vector;
  readonly muted: Vector;
  readonly triggers: Triggers;
  readonly jumps: Jumps;
  readonly pileup: Pileup;
  private readonly slippery: ReadonlySet<Switch>;
  private readonly outcomes: Vector;
  private readonly margins: Vector;
  private readonly dispatcher: Dispatcher;

  /** It watches the switches of the resets, and those of `others`. */
  constructor(
    private readonly parts: ModelParts,
    graph: BlockGraph,
    private readonly all: Switches,
    others: readonly Expr[],
  ) {
    const { run } = parts;
    const { k } = run;
    const resets = parts.dynamics.resets.toSorted((a, b) => a.order - b.order);
    const terms = others.map(graph.value);
    this.resets = resets;
    this.triggers = new Triggers(k, resets, graph, all);
    this.jumps = new Jumps(parts, resets, graph, all.cells.live);
    this.pileup = new Pileup(run, resets, this.triggers);
    this.dispatcher = new (resets.some(({ repetition }) => repetition) ? Cycles : EventQueue)(
      run,
      resets,
      this.triggers,
      this.jumps,
    );
    const used = all.under([...terms, ...this.triggers.terms, ...this.jumps.terms], graph.withLoops);
    this.timed = used.filter(({ timed }) => timed);
    this.switches = used.filter(({ timed }) => !timed);
    this.slippery = new Set(others.length > 0 ? feedingBack(parts, graph, this.switches) : []);
    const vector = (name: string): Vector => k.vector(name, this.switches.length);
    [this.outcomes, this.flips, this.muted] = [vector("outcome"), vector("flips"), vector("muted")];
    this.margins = vector("margin");
    const outcomes = this.switches.map(({ outcome }) => outcome);
    const stores = [...storesOf(this.outcomes, outcomes), ...this.flipStores(), ...this.triggers.stores];
    this.reads = graph.elementsRead(
      stores.map(([, value]) => value),
      parts.point,
    );
    this.look = k.procedure("conditions", "Evaluates what the events depend on.", () =>
      emitStores(graph, stores, emissionOf(parts)),
    );
  }

  get isEmpty(): boolean {
    return this.switches.length + this.resets.length === 0;
  }

  /** Emits whether a mode did not hold at the last `look`. */
  switched(counts: (index: Int) => Expr = () => TRUE): Expr {
    const { flips, muted } = this;
    return this.parts.run.k.reduce("switched", flips.length, FALSE, (soFar, i) =>
      or(soFar, and(flips.at(i), not(muted.at(i)), counts(i))),
    );
  }

  /** Notes the switches that had flipped at the last `look`. The function emits their smallest margin at a later one. */
  trackFlipped(): () => Expr {
    const { margins, flips, muted } = this;
    const { k } = this.parts.run;
    const tracked = k.vector("tracked", flips.length);
    k.fill(tracked, (i) => and(flips.at(i), not(muted.at(i))));
    return () =>
      k.reduce("least_margin", margins.length, Number.POSITIVE_INFINITY, (soFar, i) =>
        select(tracked.at(i), min(margins.at(i), soFar), soFar),
      );
  }

  /** Whether an event is one that a solution could slide along. `look` emits a look at it, if that is needed to tell. */
  couldSlide(look: () => void): Expr {
    const { slippery, switches, resets } = this;
    if (slippery.size === 0) return FALSE;
    if (slippery.size === switches.length + resets.length) return TRUE;
    look();
    const flags = switches.map((candidate) => Number(slippery.has(candidate)));
    return this.switched(listed(this.parts.run.k, "slippery", flags));
  }

  /**
   * Brings the modes up to the state, and applies the resets that are due, and then those that they set off. Returns
   * where a reset was applied.
   */
  settle({ lanes, fresh = FALSE, retime, gridTime }: Settling): Expr {
    const { resets, triggers, dispatcher, pileup } = this;
    const { k, field } = this.parts.run;
    const time = gridTime ?? field.time;
    if (resets.length === 0) {
      retime?.(lanes, FALSE);
      this.renewModes(lanes, time);
      return FALSE;
    }

    k.when(fresh, () => {
      for (const part of [triggers, pileup, dispatcher]) part.start?.(fresh);
    });
    if (triggers.hasGaps) this.lookAtState(time);
    const review = triggers.begin(lanes, fresh, gridTime !== undefined);
    const applyNext = dispatcher.open();
    const [applied, busy, rounds] = [k.variable("applied", FALSE), k.variable("busy", lanes), k.variable("rounds", 0)];
    k.loop(() => {
      const first = k.let("first", and(busy, eq(rounds, 0)));
      retime?.(first, and(busy, applied));
      this.renewModes(busy, time);
      review(busy, first);
      const arriving = k.let("arriving", and(first, not(applied)));
      k.when(arriving, () => pileup.arrive(arriving));
      const round = applyNext(busy, rounds);
      k.set(applied, or(applied, round.applied));
      k.set(rounds, select(round.undone, 0, add(rounds, 1)), busy);
      const spent = k.let("spent", and(round.again, ge(rounds, MOST_ROUNDS + resets.length)));
      k.when(spent, () => pileup.refuse((j) => and(spent, dispatcher.firing.at(j))));
      k.set(busy, and(round.again, not(spent)));
      k.exit("none", busy);
    });
    k.when(applied, () => pileup.leave(applied));
    return applied;
  }

  lookAtState(at: Expr): void {
    movePoint(this.parts, this.parts.run.state, at);
    this.look();
  }

  /** An argument that is past its edge only by its own rounding flips nothing, and NaN is no change. */
  private flipStores(): Store[] {
    const moves = movingIn(this.parts, this.all);
    const roundingOf = errorBound((cell) => (moves(cell) ? mul(ROUNDING, abs(cell)) : ZERO));
    return this.switches.flatMap((watched, i): Store[] => {
      const margin = add(marginsOf(watched).reduce(min), roundingOf(this.all.withModes(watched.argument)));
      const differs = or(lt(watched.outcome, watched.mode), gt(watched.outcome, watched.mode));
      return [
        [this.margins.at(i), margin],
        [this.flips.at(i), and(differs, le(margin, 0))],
      ];
    });
  }

  private renewModes(lanes: Expr, at: Expr): void {
    if (this.isEmpty) return;
    const { k } = this.parts.run;
    const { switches, all, outcomes } = this;
    whileLive(k, all.cells.live, () => this.lookAtState(at));
    if (switches.length === 0) return;
    const places = k.table(
      "watched_mode",
      switches.map(({ index }) => index),
    );
    k.each(switches.length, (i) => k.set(all.modes.at(entry(places, i)), outcomes.at(i), lanes));
  }
}
