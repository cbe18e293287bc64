import type { Expr } from "../../math/graph.js";
import type { Observation } from "./observer.js";

/** Reports these values at the last row. */
export function observeState(finals: readonly Expr[]): Observation {
  return {
    finals,
    observer({ run: { k } }, _step, channels) {
      const { records, count } = channels.single("state", finals.length);
      return {
        finish(lanes, values) {
          k.copy(records, values, lanes);
          k.set(count, 1, lanes);
        },
      };
    },
  };
}
