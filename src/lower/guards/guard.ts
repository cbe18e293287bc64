/** A guard catches what the scheme's own error estimate cannot see. It may refuse a step, or bound the next. */

import type { Expr } from "../../math/graph.js";
import type { Events } from "../events/events.js";
import type { ModelCode, ModelParts } from "../model/code.js";
import type { Observers } from "../observers/observer.js";
import type { Rows } from "../observers/rows.js";
import type { Stepper } from "../step/stepper.js";
import type { Control } from "../time/control.js";
import type { StepSize } from "../time/step-size.js";

/** What a guard is made from. */
export interface Guarded {
  readonly parts: ModelParts;
  readonly model: ModelCode;
  readonly stepper: Stepper;
  readonly control: Control;
  readonly size: StepSize;
  readonly events: Events;
  readonly rows: Rows;
  readonly observers: Observers;
}

/** A step that has been attempted. */
export interface Attempt {
  /** The time at its end. */
  readonly end: Expr;
  /** Where it stands so far. */
  readonly accepted: Expr;
  /** How much of it counts. An event cuts it short. */
  readonly fraction: Expr;
  /** The time there. */
  readonly reach: Expr;
  /** It is tried again in these lanes, with this size. */
  refuse(lanes: Expr, retry: Expr): void;
  cut(lanes: Expr, fraction: Expr): void;
}

export interface Guard {
  start?(fresh: Expr): void;
  check?(attempt: Attempt): void;
  /** Hears where the step was accepted in the end, and where it was refused although none is shorter. */
  learn?(accepted: Expr, stuck: Expr): void;
  /** After the lanes have `moved` to a step's end, where an event may have `changed` the model. */
  bound?(moved: Expr, changed: Expr): void;
}
