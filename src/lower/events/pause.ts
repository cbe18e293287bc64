import type { Cell } from "../../kernel/vector.js";
import { add, and, ge, le, mul, not, or, sub } from "../../math/arithmetic.js";
import { abs, max } from "../../math/functions.js";
import { type Expr, FALSE } from "../../math/graph.js";
import type { ModelParts } from "../model/code.js";
import type { Schedule } from "./schedule.js";
import type { Settling } from "./watch.js";

/** An edge and a row that are this close, relative to the time, differ only by rounding. */
const ROUNDING = 2 * Number.EPSILON;

/**
 * The trigger t ≥ 5 fires at 5, and t > 5 just after it. A row at 5 lies between the two. So in a model with resets a
 * lane pauses at each edge in time, and at the start: it settles at that very moment, writes, and settles again for what follows.
 */
export class Pause {
  private readonly flag: Cell | undefined;

  constructor(
    private readonly parts: ModelParts,
    private readonly schedule: Schedule,
  ) {
    if (parts.dynamics.resets.length > 0) this.flag = parts.run.k.cell("paused");
  }

  get paused(): Expr {
    return this.flag ? and(this.parts.run.running, this.flag) : FALSE;
  }

  atEdge(time: Expr): Expr {
    return ge(this.flag ? add(mul(time, 1 + ROUNDING), this.inherited) : time, this.schedule.nextEdge);
  }

  /** Whether a row must wait for the commit of the step that ends at `reach`. */
  awaits(row: Expr, reach: Expr): Expr {
    if (!this.flag) return FALSE;
    return and(this.atEdge(reach), le(abs(sub(row, reach)), add(mul(ROUNDING, abs(reach)), this.inherited)));
  }

  /** Updates the switches in time, for lanes at an `edge` and lanes that have `unpaused`. */
  retimer(edge: Expr, unpaused: Expr): NonNullable<Settling["retime"]> {
    const { k } = this.parts.run;
    const { schedule, flag } = this;
    return (arrived, jumped) => {
      const exact = flag ? k.let("exact", and(edge, or(arrived, jumped))) : FALSE;
      const later = flag ? k.let("later", and(not(edge), or(jumped, and(arrived, unpaused)))) : edge;
      k.when(exact, () => schedule.freeze(exact));
      k.when(later, () => schedule.update(later));
    };
  }

  /** Of these lanes, those at an `edge` pause, and the others do not. */
  begin(lanes: Expr, edge: Expr): void {
    if (this.flag) this.parts.run.k.set(this.flag, edge, lanes);
  }

  /** The rounding that an edge has from a start below 0. */
  private get inherited(): Expr {
    return max(mul(-4 * ROUNDING, this.parts.run.field.start), 0);
  }
}
