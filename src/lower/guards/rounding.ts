import type { Int } from "../../kernel/ir.js";
import { STATUS } from "../../kernel/protocol.js";
import { and, le, not } from "../../math/arithmetic.js";
import type { Expr } from "../../math/graph.js";
import type { Guard, Guarded } from "./guard.js";

/** Refuses a step whose rounding may exceed the tolerance. */
export function guardRounding({ parts: { run }, stepper, control }: Guarded): Guard {
  const { k } = run;
  let blame: ((stuck: Expr) => void) | undefined;
  return {
    check(attempt) {
      const rounding = stepper.rounding();
      if (!rounding) return;
      const errorOf = (i: Int): Expr => rounding.errors.at(i);
      const swamped = k.variable("swamped", and(attempt.accepted, rounding.lanes));
      k.when(swamped, () => {
        rounding.estimate();
        const error = control.norm(errorOf);
        k.set(swamped, and(swamped, not(le(error, 1))));
        attempt.refuse(swamped, control.retry(error));
      });
      blame = (stuck) => run.noteFault(and(stuck, swamped), STATUS.stepTooSmall, () => control.worst(errorOf));
    },
    learn: (_accepted, stuck) => blame?.(stuck),
  };
}
