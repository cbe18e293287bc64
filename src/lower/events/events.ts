import { STATUS } from "../../kernel/protocol.js";
import type { Cell } from "../../kernel/vector.js";
import { and, eq, gt, lt, mul, not, or, select } from "../../math/arithmetic.js";
import { max } from "../../math/functions.js";
import { convert, type Expr, FALSE } from "../../math/graph.js";
import { ModelCode, type ModelParts, modelGraph, ratesOf, resetTermsOf } from "../model/code.js";
import { SlidingModel } from "../model/filippov.js";
import { surfacesOf } from "../model/surfaces.js";
import { type SwitchCells, Switches } from "../model/switches.js";
import type { Stepper } from "../step/stepper.js";
import { MovingEdges } from "../tangents/edges.js";
import { acrossEdge } from "../tangents/jump.js";
import type { StepSize } from "../time/step-size.js";
import { Chatter } from "./chatter.js";
import type { Locator, Sighting } from "./locate.js";
import { Pause } from "./pause.js";
import { Schedule } from "./schedule.js";
import { Sliding } from "./sliding.js";
import { Watch } from "./watch.js";

/** The step after a reset, as a fraction of the one before. */
export const BRIEF = 1e-3;

/** Where a step has been committed. */
export interface Arrival {
  readonly accepted: Expr;
  /** Where the step was cut at an event, and where it had also begun at one. */
  readonly atEvent: Expr;
  readonly afterEvent: Expr;
  /** Where a lane has paused at an edge, and now goes on. */
  readonly unpaused: Expr;
  /** How much of the step counted. */
  readonly fraction: Expr;
}

/** A model's switches and resets under error control. */
export class Events {
  /** The model with its switches held in their modes. */
  readonly model: ModelCode;
  readonly cells: SwitchCells;
  readonly switches: Switches;
  readonly watch: Watch;
  readonly schedule: Schedule;
  readonly pause: Pause;
  readonly sliding: Sliding | undefined;
  readonly chatter: Chatter;
  /** Only of a kernel with sensitivities. */
  readonly edges: MovingEdges | undefined;
  /** The time of the latest event, and whether the last attempt came to one. */
  private readonly latest: Cell;
  private readonly sighted: Cell;

  /** `terms` is what else is evaluated with the modes. With `plain` the Jacobian has no auxiliary unknowns. */
  constructor(
    private readonly parts: ModelParts,
    terms: readonly Expr[],
    plain: boolean,
  ) {
    const { k } = parts.run;
    this.cells = { time: parts.time, live: k.cell("live"), slack: k.cell("slack") };
    const switches = new Switches(k, this.cells, parts.constants.isSteady, true);
    const graph = modelGraph(parts, [...ratesOf(parts), ...resetTermsOf(parts), ...terms], switches.transform);
    const watch = new Watch(parts, graph, switches, [...ratesOf(parts), ...terms]);
    const { resets, triggers } = watch;
    const surfaces = surfacesOf(parts, {
      graph,
      all: switches,
      switches: watch.switches,
      resets,
      triggers: triggers.terms,
    });
    const slidingModel = surfaces.length > 0 && new SlidingModel(parts, graph, plain, surfaces, switches.modes);
    [this.switches, this.watch] = [switches, watch];
    this.model = slidingModel || new ModelCode(parts, graph, plain);
    this.sliding = slidingModel ? new Sliding(slidingModel, surfaces, watch, switches) : undefined;
    this.schedule = new Schedule(parts.run, watch.timed, parts.time);
    this.pause = new Pause(parts, this.schedule);
    this.chatter = new Chatter(parts.run, watch.reads);
    [this.latest, this.sighted] = [k.cell("event_time"), k.cell("at_event")];
    this.edges = parts.tangents && new MovingEdges(this, parts.tangents);
  }

  /** The lanes whose step begins at an event. The start of a cell counts as one. */
  get justNow(): Expr {
    return eq(this.latest, this.parts.run.field.time);
  }

  /** The lanes whose last attempt came to an event. */
  get ahead(): Expr {
    return this.watch.isEmpty ? FALSE : convert(this.sighted, "truth");
  }

  start(fresh: Expr): void {
    const { k } = this.parts.run;
    for (const cell of [this.cells.live, this.cells.slack]) k.set(cell, 0, fresh);
    this.chatter.start(fresh);
    this.edges?.start(fresh);
    this.renew(fresh, fresh);
  }

  /** Takes the modes anew and applies the resets that are due, in a state that was put there. Gives where one was applied. */
  renew(lanes: Expr, fresh: Expr = FALSE): Expr {
    this.sliding?.stop(lanes);
    const applied = this.watch.settle({ lanes, fresh, retime: this.pause.retimer(lanes, FALSE) });
    this.pause.begin(lanes, lanes);
    this.mark(lanes);
    return applied;
  }

  /** Looks for an event in an accepted step, where one is `near` or cannot be ruled out. */
  sight(locator: Locator, accepted: Expr, near: Expr): Sighting {
    const { run } = this.parts;
    const { k } = run;
    const wary = k.let("wary", and(accepted, or(near, this.cells.live, this.watch.triggers.needLook(this.justNow))));
    const sighting = run.within(wary, () => locator.scan(wary));
    k.set(this.sighted, and(accepted, sighting.past));
    this.chatter.clear();
    return sighting;
  }

  /** Deals with the events at the end of a step. Gives where the model has changed, and calls `restart` there. */
  settle(arrival: Arrival, stepper: Stepper, size: StepSize, restart: (changed: Expr) => void): Expr {
    const { accepted, atEvent, afterEvent, unpaused, fraction } = arrival;
    const { watch, pause, sliding, edges } = this;
    const { run } = this.parts;
    const { k, field } = run;
    const atEdge = k.let("at_edge", and(accepted, pause.atEdge(field.time)));
    const changed = k.variable("changed", or(atEvent, atEdge));
    const lanes = k.let("settling", or(changed, unpaused, and(accepted, watch.triggers.needLook(afterEvent))));
    k.when(lanes, () => {
      const settle = (): Expr => watch.settle({ lanes, retime: pause.retimer(atEdge, unpaused) });
      const slide = (): Expr => (sliding ? sliding.around(lanes, settle) : settle());
      const applied = edges ? acrossEdge(edges, lanes, slide) : slide();
      // A test that was just met is armed again by the next step, so that must end before the state can come back.
      size.limit(max(watch.pileup.dwell, mul(BRIEF, fraction, stepper.step)), and(applied, gt(field.steps, 0)));
      this.chatter.count(atEvent, stepper, size);
      k.count(field.events, changed);
      k.set(changed, or(changed, unpaused, applied));
      this.mark(changed);
      restart(changed);
    });
    pause.begin(run.running, atEdge);
    return changed;
  }

  /**
   * A formula that is held past its switch may be undefined there, as may a root whose argument is a little below 0.
   * So before a `broken` step is cut much, it is tried with live switches and some slack.
   */
  recover(broken: Expr, { step, restarted }: Stepper, size: StepSize): void {
    const { live, slack } = this.cells;
    const { run } = this.parts;
    const { k, state } = run;
    // Newton mostly fails for other reasons, which a shorter step cures.
    const suspect = or(not(eq(run.fault, STATUS.newtonFailed)), lt(step, mul(1e-10, run.timeScale)));
    const retry = k.let("retry", and(broken, suspect, eq(live, 0), not(this.sliding?.slides ?? FALSE)));
    const coarsest = k.reduce("coarsest", state.length, 0, (soFar, i) => max(run.resolution(i), soFar));
    const eased = k.let("eased", or(retry, and(broken, gt(mul(10, coarsest), slack))));
    k.set(slack, mul(10, coarsest), eased);
    k.set(restarted, 1, eased);
    k.set(live, 1, retry);
    size.propose(mul(step, select(retry, 0.5, 0.25)), broken);
  }

  private mark(lanes: Expr): void {
    const { k, field } = this.parts.run;
    k.set(this.latest, field.time, lanes);
  }
}
