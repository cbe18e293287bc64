import { STEP } from "../../kernel/protocol.js";
import { type Expr, ONE, type Operand } from "../../math/graph.js";
import { ModelCode, modelGraph, ratesOf } from "../model/code.js";
import { storesOf } from "../model/emit.js";
import type { Observation } from "./observer.js";

/**
 * Reports the start and each accepted step, with `shown` and the model's Jacobian at its end. It has its own copy of the
 * model, so the steps are those of a run without it. Slopes that are not finite stay so.
 */
export function observeSteps(shown: Expr): Observation {
  return {
    observer(parts, step, channels) {
      const { run } = parts;
      const { k } = run;
      const model = new ModelCode(parts, modelGraph(parts, [...ratesOf(parts), shown]), true);
      const values = [model.graph.value(shown), ...model.jacobian.entries];
      const first = STEP.indexOf("shown");
      const record = k.vector("step_record", first + values.length);
      const outlet = channels.stream("steps", record.length, 1);
      outlet.pattern = model.jacobian.pattern;
      const evaluate = k.procedure("step_jacobian", "The Jacobian at the point, for the record of a step.", () =>
        model.emit(storesOf(record.slice(first, values.length), values)),
      );
      const report = (lanes: Expr, time: Expr, size: Operand, place: () => void): void =>
        k.when(lanes, () => {
          place();
          k.set(parts.time, time);
          run.quietly(lanes, evaluate);
          k.set(record.at(STEP.indexOf("time")), time);
          k.set(record.at(STEP.indexOf("size")), size);
          outlet.write(record, lanes);
        });
      return {
        start: (fresh) => report(fresh, run.field.time, 0, () => k.copy(parts.point, run.state)),
        observe: (accepted) => report(accepted, step.end, step.span, () => step.place(ONE)),
      };
    },
  };
}
