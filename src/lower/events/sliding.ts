/**
 * Where the rates on both sides of a switch lead back to it, the solution slides along it. So it does along the trigger of
 * a reset that only puts it back, such as "when x < 0, set x = 0". This decides when a lane begins and ends to slide.
 */
import { present } from "../../diagnostics/error.js";
import type { Cell, Vector } from "../../kernel/vector.js";
import { add, all, and, any, div, eq, ge, gt, le, lt, neg, not, or, select, sub } from "../../math/arithmetic.js";
import { abs, min, within } from "../../math/functions.js";
import { convert, type Expr, FALSE } from "../../math/graph.js";
import { movePoint } from "../model/code.js";
import { storesOf } from "../model/emit.js";
import { type Feature, feature } from "../model/features.js";
import type { SlidingModel } from "../model/filippov.js";
import { entanglements, type Surface } from "../model/surfaces.js";
import type { Switches } from "../model/switches.js";
import type { Watch } from "./watch.js";

/** A weight between two rates may pass 0 or 1 by its rounding. */
const SLACK = 1e-12;

export class Sliding {
  private readonly lanes: Cell;
  /** From before an event: each surface's argument, whether the lane had come to it, and its first member's mode. */
  private readonly arguments: Vector;
  private readonly arrived: Vector;
  private readonly oldModes: Vector;
  private readonly oldState: Vector;
  private readonly routines: Readonly<Record<"before" | "after", () => void>>;

  constructor(
    private readonly model: SlidingModel,
    private readonly surfaces: readonly Surface[],
    private readonly watch: Watch,
    private readonly switches: Switches,
  ) {
    const { k, state } = model.parts.run;
    const vector = (name: string): Vector => k.vector(`slide_${name}`, surfaces.length);
    [this.arguments, this.arrived, this.oldModes] = [vector("argument"), vector("arrived"), vector("old_mode")];
    [this.lanes, this.oldState] = [k.cell("slide_lanes"), k.vector("slide_old_state", state.length)];
    this.routines = {
      before: k.procedure("before_sliding", "Notes which surfaces the state has come to.", () => this.before()),
      after: k.procedure("choose_sliding", "Decides which surfaces the state slides along.", () => this.after()),
    };
  }

  get slides(): Expr {
    return convert(this.model.slides, "truth");
  }

  /** What stays positive while the sliding lasts. It is valid after `weigh`. */
  get margins(): Feature[] {
    const { along, weights } = this.model;
    return this.surfaces.flatMap(({ reset }, s) => {
      const weight = weights.at(s);
      const margins = reset === undefined ? [add(weight, SLACK), sub(1 + SLACK, weight)] : [weight];
      return margins.map((margin) => feature(select(along.at(s), margin, 1)));
    });
  }

  /** `place` sets the model's point. */
  weigh(place: () => void, then?: () => void): void {
    this.model.parts.run.k.when(this.slides, () => {
      place();
      this.model.weigh();
      then?.();
    });
  }

  /** Emits whether the sliding along some surface has ended, at the point that `place` sets. */
  hasEnded(place: () => void): Expr {
    const { k } = this.model.parts.run;
    const ended = k.variable("ended", FALSE);
    this.weigh(place, () => k.set(ended, not(all(this.margins.map(({ value }) => ge(value, 0))))));
    return ended;
  }

  stop(lanes: Expr): void {
    const { k } = this.model.parts.run;
    k.fill(this.model.along, () => 0, lanes);
    k.fill(this.watch.muted, () => 0, lanes);
    k.set(this.model.slides, 0, lanes);
  }

  /** Emits `settle`, which brings the modes up to the state, and decides anew on the sliding in these lanes. */
  around<T>(lanes: Expr, settle: () => T): T {
    this.model.parts.run.k.set(this.lanes, lanes);
    this.routines.before();
    const result = settle();
    this.routines.after();
    return result;
  }

  private emitArguments(target: Vector): void {
    const { model, surfaces } = this;
    movePoint(model.parts, model.parts.run.state, model.parts.run.field.time);
    model.emit(
      storesOf(
        target,
        surfaces.map(({ argument }) => argument),
      ),
    );
  }

  private before(): void {
    const { surfaces, watch, model } = this;
    const { k, field, state } = model.parts.run;
    watch.lookAtState(field.time);
    this.emitArguments(this.arguments);
    k.copy(this.oldState, state);
    for (const [s, { members }] of surfaces.entries()) {
      const flips = members.map(({ member }) => watch.flips.at(watch.switches.indexOf(member)));
      k.set(this.arrived.at(s), and(this.lanes, any([model.along.at(s), ...flips])));
      k.set(this.oldModes.at(s), present(members[0]).member.mode);
    }
  }

  private after(): void {
    const { surfaces, model, watch } = this;
    const { k, field, state } = model.parts.run;
    const { along, weights, pulls } = model;
    const lanes = k.let("lanes", convert(this.lanes, "truth"));
    const [now, was] = [k.vector("slide_now", surfaces.length), k.vector("slide_was", surfaces.length)];
    this.emitArguments(now);
    k.copy(was, along);
    this.nominate(now, lanes);

    const natural = surfaces.map(({ members }) => members.map(({ member }) => k.let("natural", member.mode)));
    const doubtful = k.variable("doubtful", lanes);
    k.loop(() => {
      for (const [s, surface] of surfaces.entries()) this.setModes(surface, s, present(natural[s]), was.at(s), lanes);
      k.set(model.slides, any(along.cells()), lanes);
      k.exit("none", and(doubtful, model.slides));
      movePoint(model.parts, state, field.time);
      model.weigh();
      const refused = surfaces.map(({ reset }, s) => {
        const [weight, slack] = [weights.at(s), select(was.at(s), SLACK, -SLACK)];
        const lasts =
          reset === undefined
            ? and(lt(pulls.at(s), 0), within(weight, neg(slack), add(1, slack)))
            : or(gt(weight, 0), and(was.at(s), eq(weight, 0)));
        return k.let("refused", and(doubtful, along.at(s), not(lasts)));
      });
      for (const [s, lanes] of refused.entries()) k.set(along.at(s), 0, lanes);
      k.set(doubtful, any(refused));
    });

    for (const [s, { members, reset }] of surfaces.entries()) {
      for (const { member } of members) k.set(watch.muted.at(watch.switches.indexOf(member)), along.at(s));
      // While the reset acts without pause, its trigger must not set it off.
      if (reset !== undefined)
        k.set(watch.triggers.held.at(reset), along.at(s), and(lanes, or(along.at(s), was.at(s))));
    }
  }

  /** Sets `along` for the surfaces that the lane is on, unless a jump has moved it or them. */
  private nominate(now: Vector, lanes: Expr): void {
    const { surfaces, model } = this;
    const { k } = model.parts.run;
    const { along } = model;
    const rates = model.rates.map(this.switches.withModes);
    const leaders = entanglements(surfaces, rates, model.graph);
    const stays = surfaces.map((_, s) => k.let("stays", and(along.at(s), eq(now.at(s), this.arguments.at(s)))));
    const taken = new Map(leaders.map((leader) => [leader, any(stays.filter((_, s) => leaders[s] === leader))]));
    for (const [s, surface] of surfaces.entries()) {
      const leader = present(leaders[s]);
      const comes =
        surface.reset === undefined
          ? and(this.arrived.at(s), eq(now.at(s), this.arguments.at(s)))
          : this.takeJump(surface, s, and(lanes, not(along.at(s))));
      const enters = k.let("enters", and(comes, not(present(taken.get(leader)))));
      taken.set(leader, or(present(taken.get(leader)), enters));
      k.set(along.at(s), or(present(stays[s]), enters), lanes);
    }
  }

  /** Where a reset keeps firing with jumps too small to show, this keeps the last as its direction, and returns where. */
  private takeJump({ effects, reset }: Surface, s: number, lanes: Expr): Expr {
    const { run } = this.model.parts;
    const { k, state } = run;
    const jumps = effects.map((i) => k.let("jump", sub(state.at(i), this.oldState.at(i))));
    const isSlight = all(effects.map((i, e) => le(abs(present(jumps[e])), run.resolution(i))));
    const size = k.let("size", add(...jumps.map(abs)));
    const takes = k.let("takes", and(lanes, this.watch.pileup.piling.at(present(reset)), isSlight, gt(size, 0)));
    const direction = present(this.model.differences[s]);
    for (const [e, jump] of jumps.entries()) k.set(direction.at(e), div(jump, size), takes);
    return takes;
  }

  /** The modes below the surface where the lane slides along it, and elsewhere the `natural` ones. */
  private setModes({ members, reset }: Surface, s: number, natural: readonly Expr[], was: Expr, lanes: Expr): void {
    if (reset !== undefined) return;
    const { k } = this.model.parts.run;
    const old = this.oldModes.at(s);
    for (const [m, { member, rise }] of members.entries()) {
      const mode = present(natural[m]);
      const below = member.above === undefined ? select(was, old, min(old, mode)) : Number(rise < 0);
      k.set(member.mode, select(this.model.along.at(s), below, mode), lanes);
    }
  }
}
