import { CURVE_DEGREE, curveNodes } from "../../kernel/protocol.js";
import { add, and, gt, mul } from "../../math/arithmetic.js";
import { finite } from "../../math/functions.js";
import { type Expr, FALSE, TRUE } from "../../math/graph.js";
import { emissionOf } from "../model/code.js";
import { emitStores, storesOf } from "../model/emit.js";
import type { Observation } from "./observer.js";

export interface Curves {
  readonly terms: readonly Expr[];
  /** Whether the interpolant is held to the tolerance. */
  readonly exact: boolean;
  /** With sensitivities to so many names, every step is reported, and ends with how far each moves its end. */
  readonly directions: number;
}

/** Reports some terms throughout each step from `shownFrom` on. */
export function observeCurves({ terms, exact, directions }: Curves): Observation {
  return {
    terms,
    observer(parts, step, channels) {
      const { run } = parts;
      const { k, field } = run;
      const nodes = curveNodes(step.interpolates ? CURVE_DEGREE : 1);
      const record = k.vector("curve_record", 2 + nodes.length * terms.length + directions);
      const [values, fraction] = [k.vector("curve_values", terms.length), k.cell("curve_fraction")];
      const outlet = channels.stream("curves", record.length, 1);
      const sample = k.procedure("sample_curves", "The reported terms at a fraction of the step.", () => {
        const graph = step.graph();
        const wanted = terms.map(graph.value);
        step.place(fraction, graph.elementsRead(wanted, parts.point));
        k.set(parts.time, add(field.time, mul(fraction, step.span)));
        emitStores(graph, storesOf(values, wanted), emissionOf(parts));
      });
      return {
        looksInside: exact ? finite(field.shownFrom) : FALSE,
        observe(accepted) {
          const lanes = k.let("shown", and(accepted, directions > 0 ? TRUE : gt(step.end, field.shownFrom)));
          k.when(lanes, () => {
            k.set(record.at(0), field.time);
            k.set(record.at(1), step.end);
            for (let d = 0; d < directions; d++)
              k.set(record.at(record.length - directions + d), step.edgeShift?.(d) ?? 0);
            for (const [n, node] of nodes.entries()) {
              k.set(fraction, node);
              run.quietly(lanes, sample);
              k.copy(record.slice(2 + n * terms.length, terms.length), values);
            }
            outlet.write(record, lanes);
          });
        },
      };
    },
  };
}
