/** Looks between the ends of a step: for events, at the interpolant's own error, and for narrow peaks. */

import { and, div, gt, le, lt, mul, not, or, select } from "../../math/arithmetic.js";
import { max, min, sqrt } from "../../math/functions.js";
import { type Expr, FALSE, TRUE } from "../../math/graph.js";
import { containing } from "../../math/traverse.js";
import type { Events } from "../events/events.js";
import { Locator, type Sighting } from "../events/locate.js";
import { movingIn } from "../events/watch.js";
import { type ModelParts, typicalIn } from "../model/code.js";
import { FeatureFinder, feature } from "../model/features.js";
import { Screener } from "../model/screen.js";
import { marginsOf } from "../model/switches.js";
import { UNSTRETCHED } from "../time/step-size.js";
import type { Attempt, Guard, Guarded } from "./guard.js";
import { screen } from "./screening.js";
import { type Attempted, Survey, type Surveyed } from "./survey.js";

/** The interpolant's error may be this many tolerances: unlike a step's, it does not build up. */
const ROUGHEST = 3;

export function guardInterior(guarded: Guarded): Guard {
  const { parts, stepper, control, events, rows, observers } = guarded;
  const { run } = parts;
  const { k } = run;
  const surveyed = surveyedIn(parts, events);
  const isPlain = events.watch.isEmpty && Object.values(surveyed.features).every(({ length }) => length === 0);
  return {
    check(attempt) {
      const { accepted, end } = attempt;
      const locator = new Locator(parts, stepper, events.watch, events.sliding, end);
      const attempted: Attempted = {
        step: stepper.step,
        end,
        afterEvent: events.justNow,
        error: control.estimate(),
        place: (fraction, reads) => locator.place(fraction, reads),
        complete: (fraction) => events.sliding?.weigh(() => locator.place(fraction)),
      };
      if (stepper.interpolates && !isPlain) stepper.prepareInterpolant(false);
      const { near, doubtful } = run.within(accepted, () => screen(parts, surveyed, attempted));
      const sighting = events.sight(locator, accepted, near);
      const isRead = parts.tangents ? TRUE : or(observers.looksInside, sighting.past, lt(rows.time, end));
      checkInterpolant(guarded, attempt, isRead);
      cutAtEvent(guarded, attempt, locator, sighting);

      const lanes = k.let("surveyed", and(accepted, doubtful));
      k.when(lanes, () => {
        const safe = run.within(lanes, () => new Survey(parts, surveyed, attempted).march(lanes, attempt.fraction));
        const missed = k.let("missed", and(lanes, lt(safe, attempt.fraction), gt(safe, 0)));
        attempt.refuse(missed, mul(min(safe, UNSTRETCHED), stepper.step));
      });
    },
  };
}

/** Completes the interpolant where it is `needed`, and refuses a step in which it is too rough. */
function checkInterpolant({ parts: { run }, stepper, control }: Guarded, attempt: Attempt, needed: Expr): void {
  if (!stepper.interpolates) return;
  const { k } = run;
  const estimate = stepper.scheme.dense?.error;
  const lanes = k.let("inside", and(attempt.accepted, needed));
  k.when(lanes, () =>
    run.within(lanes, () => {
      stepper.prepareInterpolant();
      if (!estimate) return;
      const error = control.norm(stepper.elements(estimate));
      attempt.refuse(k.let("rough", and(lanes, not(le(error, ROUGHEST)))), control.retry(div(error, ROUGHEST)));
    }),
  );
}

function cutAtEvent(guarded: Guarded, attempt: Attempt, locator: Locator, sighting: Sighting): void {
  const { parts, stepper, size, events } = guarded;
  const { run } = parts;
  const { k, field } = run;
  const { step } = stepper;
  // With live switches the error control has seen the jump already.
  const found = k.let("found", and(attempt.accepted, sighting.past, or(not(events.cells.live), sighting.due)));
  k.when(found, () =>
    run.within(found, () => {
      const { located, slippery } = locator.locate(found, sighting.fraction);
      const { held, dwell } = events.chatter.hold(found, { fraction: located, slippery, due: sighting.due }, stepper);
      const fraction = k.let("fraction", max(min(div(events.watch.pileup.dwell, step), 1), held));
      attempt.cut(found, fraction);
      if (stepper.interpolates) return;
      // A straight line is within tolerance only over a short step, so close in on the event by retrying.
      const short = max(max(mul(sqrt(field.rtol), size.usual), mul(1e-10, run.timeScale)), mul(4, dwell));
      const long = k.let("long", and(found, gt(step, mul(2, short)), le(held, located)));
      attempt.refuse(long, max(mul(0.9, fraction, step), short));
    }),
  );
}

function surveyedIn(parts: ModelParts, { model, switches, watch, sliding }: Events): Surveyed {
  const { graph } = model;
  const moves = movingIn(parts, switches);
  const varies = containing((node) => node.kind === "symbol" && moves(node));
  const screener = new Screener(varies, typicalIn(parts));
  const finder = new FeatureFinder(varies, (divisor) => screener.partsOf(divisor).length > 0);
  const rates = graph.withLoops(model.rates).map(switches.withModes);
  const margins = watch.switches.flatMap((watched, i) =>
    marginsOf(watched).map((margin) => select(sliding ? watch.muted.at(i) : 0, 1, switches.withModes(margin))),
  );
  const roots = [...rates, ...graph.withLoops(margins).map(switches.withModes)];
  const features = finder.find(roots, margins);
  const always = sliding?.slides ?? FALSE;
  // A solution that has stuck shows no error, so nothing else would resolve a periodic force on it.
  const forces = sliding ? finder.anglesIn(rates).map(({ value, weight }) => feature(value, mul(always, weight))) : [];
  const more = { angles: forces, margins: sliding?.margins ?? [] };
  return { graph, features, screen: screener.screen(features, roots), more, always, moves };
}
