/**
 * Without --atol, each state's absolute tolerance is a small share of its peak. As the state falls towards that, the
 * tolerance follows it down, as far as its floor. This keeps the floors.
 */

import type { Int } from "../../kernel/ir.js";
import { entry, listed, type Vector } from "../../kernel/vector.js";
import { add, and, div, eq, ge, gt, lt, mul, not, or, select, sub } from "../../math/arithmetic.js";
import { abs, clamp, finite, max, min, sqrt } from "../../math/functions.js";
import type { Expr } from "../../math/graph.js";
import { type Remnant, remnantsOf } from "../../model/remnants.js";
import type { ModelParts } from "../model/code.js";
import { RESOLVED_FRACTION } from "../run.js";
import type { Stepper } from "../step/stepper.js";
import type { Control } from "../time/control.js";
import type { Guard, Guarded } from "./guard.js";

/** Times --rtol: how far down a state is followed whose remnant fades. */
const USUAL_FLOOR = 1e-6;
/** A state that starts at 0 is followed from this share of its assumed size. The far tail of a front costs too much. */
const FIRST_NOISE = 1e-34;
/** A tolerance must not underflow. */
const LEAST_NOISE = 1e-290;
/** So many more rough attempts than smooth ones are noise. So is all that needs a step of this share of the time. */
const [ENOUGH, SHORTEST] = [32, 1e-11];
/** Noise then grows by this factor in each rough attempt. */
const GROWTH = 4;
/** An error below this share of the tolerance lets the step grow. */
const UNHINDERED = 0.01;

export const guardFloors = (guarded: Guarded): Guard => new Floors(guarded.parts, guarded.stepper, guarded.control);

class Floors implements Guard {
  private readonly noise: Vector;
  /** For each state: by how many its rough attempts lead. */
  private readonly evidence: Vector;
  /** The peaks as they really are, with nothing assumed. */
  private readonly reached: Vector;

  constructor(
    private readonly parts: ModelParts,
    private readonly stepper: Stepper,
    private readonly control: Control,
  ) {
    const { k, state } = parts.run;
    const vector = (name: string): Vector => k.vector(name, state.length);
    [this.noise, this.evidence, this.reached] = [vector("noise"), vector("noise_evidence"), vector("reached")];
  }

  start(fresh: Expr): void {
    const { k, state, peak, floor } = this.parts.run;
    k.fill(this.noise, (i) => select(eq(state.at(i), 0), mul(FIRST_NOISE, peak.at(i)), LEAST_NOISE), fresh);
    for (const vector of [this.evidence, this.reached]) k.fill(vector, () => 0, fresh);
    k.copy(floor, this.noise, fresh);
  }

  learn(accepted: Expr): void {
    const { run } = this.parts;
    const { k, field, state, floor } = run;
    const { output } = this.stepper;
    const scaled = k.let("scaled", and(run.active, eq(field.atol, 0)));
    k.when(scaled, () => {
      const fallen = k.vector("fallen", state.length);
      k.fill(this.reached, (i) => max(abs(select(accepted, output.at(i), state.at(i))), this.reached.at(i)), scaled);
      k.fill(fallen, (i) => lt(max(mul(run.fallenRtol, abs(state.at(i))), floor.at(i)), run.peakAtol(i)));
      const count = k.total("fallen_states", state.length, (i) => fallen.at(i));
      const lanes = k.let("follows", and(scaled, or(count, not(accepted))));
      k.when(lanes, () => {
        this.learnNoise(accepted, lanes);
        this.setFloors(fallen, lanes);
      });
    });
  }

  /**
   * A state that is only the rounding of others has no digits to follow, and no step would be short enough. An attempt is
   * rough if its error estimate is not small beside the state's own change. With noise that is so however the step is cut.
   */
  private learnNoise(accepted: Expr, lanes: Expr): void {
    const error = this.control.estimate();
    const { run } = this.parts;
    const { k, field, state } = run;
    const { output, step } = this.stepper;
    const hopeless = k.let("hopeless", lt(step, mul(SHORTEST, run.timeScale)));
    // A scheme of order 1 that is held to the relative error r changes a state by about √r, and any other by more.
    const roughness = k.let("roughness", mul(2, sqrt(add(run.fallenRtol, field.rtol))));
    const learn = (i: Int): void => {
      const [estimate, noise, evidence] = [k.let("estimate", abs(error(i))), this.noise.at(i), this.evidence.at(i)];
      const size = k.let("size", max(abs(state.at(i)), abs(output.at(i))));
      const tolerance = k.let("tolerance", run.tolerance(i, size));
      const rough = k.let("rough", gt(estimate, mul(roughness, abs(sub(output.at(i), state.at(i))))));
      const hinders = k.let("hinders", and(finite(estimate), gt(estimate, mul(UNHINDERED, tolerance))));
      const weight = select(rough, hinders, select(hinders, -1, -0.1));
      k.set(evidence, clamp(add(evidence, weight), 0, 2 * ENOUGH), lanes);
      const needed = mul(1 / UNHINDERED, estimate);
      const grown = min(run.peakAtol(i), select(hopeless, needed, min(mul(GROWTH, tolerance), needed)));
      // What was learnt may have been a rough patch, so it fades faster than a state that falls smoothly.
      const fall = k.let("fall", div(abs(output.at(i)), size));
      const faded = max(mul(max(mul(select(evidence, 1, 0.5), fall, fall), 0.1), noise), LEAST_NOISE);
      const grows = and(hinders, or(hopeless, and(rough, ge(evidence, ENOUGH))));
      k.set(
        noise,
        select(grows, max(grown, noise), select(and(accepted, not(rough), gt(size, noise)), faded, noise)),
        lanes,
      );
    };
    k.range(0, state.length, learn, this.noise.padded);
  }

  /** A remnant that matters is followed down to its noise. So is one that feeds a state which is being followed. */
  private setFloors(fallen: Vector, lanes: Expr): void {
    const { run, dynamics } = this.parts;
    const { k, field, state, floor } = run;
    const remnants = remnantsOf(dynamics);
    const [followed, matters] = [k.vector("followed", state.length), k.vector("matters", state.length)];
    const is = (kind: Remnant["kind"]): ((i: Int) => Expr) =>
      listed(
        k,
        `remnant_${kind}`,
        remnants.map((remnant) => Number(remnant.kind === kind)),
      );
    k.fill(followed, (i) => and(fallen.at(i), ge(mul(run.fallenRtol, abs(state.at(i))), floor.at(i))));
    k.fill(matters, is("matters"));
    const links = remnants.flatMap(({ readers }, i) => readers.map((reader) => ({ i, reader })));
    const column = (key: "i" | "reader") =>
      k.table(
        `remnant_${key}`,
        links.map((link) => link[key]),
      );
    if (links.length > 0) {
      const [sources, readers] = [column("i"), column("reader")];
      k.each(links.length, (n) => {
        const source = matters.at(entry(sources, n));
        k.set(source, max(followed.at(entry(readers, n)), source));
      });
    }
    const isGate = is("gate");
    const usual = (i: Int): Expr =>
      select(
        isGate(i),
        Number.POSITIVE_INFINITY,
        mul(field.rtol, min(USUAL_FLOOR, mul(RESOLVED_FRACTION, this.reached.at(i)))),
      );
    k.fill(floor, (i) => max(select(matters.at(i), 0, usual(i)), this.noise.at(i)), lanes);
  }
}
