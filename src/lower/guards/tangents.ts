/** Takes the tangents across each step that the other guards let pass, and refuses one that is too long for them. */

import { present } from "../../diagnostics/error.js";
import type { Int } from "../../kernel/ir.js";
import { STATUS } from "../../kernel/protocol.js";
import { realOf } from "../../kernel/vector.js";
import { add, and, div, gt, le, mul, not, select } from "../../math/arithmetic.js";
import { derivative } from "../../math/differentiate.js";
import { ABS, abs, clamp, finite, MAX, MIN, max, min, pow, sqrt } from "../../math/functions.js";
import { type Expr, FALSE } from "../../math/graph.js";
import { containing, postOrder } from "../../math/traverse.js";
import { Locator } from "../events/locate.js";
import { movingIn } from "../events/watch.js";
import { RESOLVED_FRACTION } from "../run.js";
import type { Stepper } from "../step/stepper.js";
import { Collocation } from "../tangents/collocation.js";
import { STAGES } from "../tangents/radau.js";
import { UNSTRETCHED } from "../time/step-size.js";
import type { Guard, Guarded } from "./guard.js";

/** Where the error is estimated: in the widest gap between the stages. */
const PROBE = 0.4;
/** The estimate is of the polynomial inside the step, whose error does not build up, and is far above that at the end. */
const ROUGHEST = 10;
const SAFETY = 0.9;
/** A smaller error says nothing of the next step. */
const TELLING = 0.01;

/** Whether the Jacobian can jump inside a step. Before the first stage, only a probe at the start would see that. */
function hasKinks({ parts, model, events }: Guarded): boolean {
  const moves = movingIn(parts, events.switches);
  const varies = containing((node) => node.kind === "symbol" && moves(node));
  return postOrder(model.graph.withLoops(model.rates).map(events.switches.withModes)).some(
    (node) => node.kind === "apply" && [ABS, MIN, MAX].includes(node.op) && varies(node),
  );
}

/** The velocity of the scheme's interpolant, at a fraction of the attempt. */
function slopeOf(stepper: Stepper, at: Expr): (state: Int) => Expr {
  const { value, fraction } = present(stepper.scheme.dense);
  const rise = stepper.elements(derivative(value, fraction), new Map([[fraction, at]]));
  return (i) => div(rise(i), stepper.step);
}

export function guardTangents(guarded: Guarded): Guard | undefined {
  const { parts, model, stepper, size, events } = guarded;
  const { run, tangents } = parts;
  if (!tangents) return undefined;
  const { k, state, field } = run;
  const collocation = new Collocation(model, tangents);
  const [resolutions, inverses] = [k.vector("resolution", state.length), k.vector("inverse_size", state.length)];
  /** By direction: the largest tangent so far, relative to its state, and the same with the last attempt. */
  const [peaks, raised] = [k.vector("tangent_peak", tangents.count), k.vector("tangent_raised", tangents.count)];
  const [scales, squares] = [k.vector("tangent_scale", tangents.count), k.vector("tangent_squares", tangents.count)];
  const largest = (p: Int, i: Int): Expr => max(abs(tangents.atNode(0, p, i)), abs(tangents.atNode(STAGES, p, i)));

  /** A direction's scale is how fast the states change with it, relative to their size: at most as fast as it changes itself. */
  const findScales = (): void => {
    k.fill(resolutions, (i) => add(run.resolution(i), mul(field.rtol, abs(stepper.output.at(i)))));
    k.fill(inverses, (i) => div(1, max(run.peak.at(i), div(resolutions.at(i), field.rtol))));
    k.copy(raised, peaks);
    tangents.each((p, i) => k.set(raised.at(p), max(mul(largest(p, i), inverses.at(i)), raised.at(p))));
    k.fill(scales, (p) => {
      const own = tangents.sizes.at(p);
      return max(min(raised.at(p), div(1, own)), div(RESOLVED_FRACTION, max(own, 1)));
    });
  };
  const tolerance = (p: Int, i: Int): Expr => add(mul(field.rtol, largest(p, i)), mul(scales.at(p), resolutions.at(i)));

  let blame: ((stuck: Expr) => void) | undefined;
  return {
    start: (fresh) => k.fill(peaks, () => 0, fresh),
    check(attempt) {
      const lanes = k.let("lanes", attempt.accepted);
      const [worst, culprit] = [k.variable("worst", 0), k.variable("culprit", 0)];
      const locator = new Locator(parts, stepper, events.watch, events.sliding, attempt.end);
      const place = (fraction: number): void => locator.place(mul(fraction, attempt.fraction));
      const probe = (fraction: number): void => {
        const errorOf = collocation.probe(fraction, () => place(fraction));
        k.fill(squares, () => 0);
        tangents.each((p, i) => {
          const ratio = div(errorOf(p, i), tolerance(p, i));
          k.set(squares.at(p), add(squares.at(p), mul(ratio, ratio)));
        });
        k.each(tangents.count, (p) => {
          const sound = k.let("sound", select(finite(squares.at(p)), squares.at(p), Number.POSITIVE_INFINITY));
          k.set(culprit, realOf(p), gt(sound, worst));
          k.set(worst, max(sound, worst));
        });
      };
      k.when(state.length > 0 ? lanes : FALSE, () =>
        run.within(lanes, () => {
          k.set(collocation.span, mul(attempt.fraction, stepper.step));
          collocation.solve(place);
          findScales();
          for (const fraction of hasKinks(guarded) ? [PROBE, 0] : [PROBE]) probe(fraction);
        }),
      );

      const error = k.let("error", div(sqrt(div(worst, Math.max(1, state.length))), ROUGHEST));
      const factor = k.let("factor", mul(SAFETY, pow(clamp(error, TELLING, 1e30), -1 / (STAGES + 1))));
      const rough = k.let("rough", and(lanes, not(le(error, 1))));
      size.limit(mul(factor, collocation.span), and(lanes, gt(error, TELLING)));
      attempt.refuse(rough, mul(clamp(factor, 0.1, UNSTRETCHED), collocation.span));
      blame = (stuck) => tangents.noteFault(and(stuck, rough), STATUS.tangentUnbounded, culprit);
      events.edges?.find(attempt, {
        step: stepper.step,
        place: () => place(1),
        correction: (rates) => collocation.correction(rates, slopeOf(stepper, attempt.fraction)),
      });
    },
    learn(accepted, stuck) {
      k.copy(peaks, raised, accepted);
      blame?.(stuck);
    },
  };
}
