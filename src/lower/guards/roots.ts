import { and, div, mul, not } from "../../math/arithmetic.js";
import { max, sqrt } from "../../math/functions.js";
import type { Guard, Guarded } from "./guard.js";

const SAFE_CONTRACTION = 0.25;
/** As a fraction of the run. At a multiple root no step is short enough for Newton to contract well. */
const SHORTEST = 1e-5;

/**
 * Error control does not see how far an algebraic root moves, and Newton would land on another branch after too long a
 * step. Its contraction tells beforehand (Deuflhard 2004, section 5.1), unless an event has moved the root.
 */
export function guardRoots({ parts: { run, roots }, stepper, size, rows }: Guarded): Guard {
  return {
    bound(moved, changed) {
      run.k.set(roots.contraction, 0);
      rows.followRoots(moved);
      if (roots.remembered.size === 0) return;
      const factor = max(0.5, sqrt(div(SAFE_CONTRACTION, roots.contraction)));
      size.limit(max(mul(factor, stepper.step), mul(SHORTEST, run.span)), and(moved, not(changed)));
    },
  };
}
