import type { Store } from "../../kernel/section.js";
import type { Cell } from "../../kernel/vector.js";
import { add, and, div, gt, lt, mul, select, sub } from "../../math/arithmetic.js";
import { differentiator, seeds } from "../../math/differentiate.js";
import { max, min } from "../../math/functions.js";
import { type Expr, ZERO } from "../../math/graph.js";
import { bottomUp } from "../../math/traverse.js";
import { storesOf } from "../model/emit.js";
import type { Switch } from "../model/switches.js";
import type { Run } from "../run.js";

const INFINITY = Number.POSITIVE_INFINITY;
const MOST_NUDGES = 12;
/** The least double that has all its digits. */
const UNDERFLOW = 2 ** -1022;

/** The switches in groups, each of which reads only the modes of those before it. */
function byDepth(switches: readonly Switch[]): Switch[][] {
  const depths = new Map<Expr, number>();
  const depthOf = bottomUp<number>((node, inner) => depths.get(node) ?? Math.max(0, ...inner));
  const groups: Switch[][] = [];
  for (const timed of switches) {
    const depth = depthOf(timed.outcome);
    depths.set(timed.mode, depth + 1);
    groups[depth] ??= [];
    groups[depth].push(timed);
  }
  return groups;
}

/** The switches whose arguments are affine in the time: their modes from now on, and the next edge. */
export class Schedule {
  readonly nextEdge: Cell;
  private readonly renewing: Cell;
  private readonly renewModes: () => void;
  private readonly findWait: () => void;
  private readonly wait: Cell;

  /** `time` is the cell that the switches read. */
  constructor(
    private readonly run: Run,
    private readonly switches: readonly Switch[],
    private readonly time: Cell,
  ) {
    const { k } = run;
    [this.nextEdge, this.renewing, this.wait] = [k.cell("next_edge"), k.cell("renewing"), k.cell("wait")];
    const emit = (stores: readonly Store[]): void => k.section({ stores, labels: new Map() });
    this.renewModes = k.procedure("timed_modes", "Takes the modes of the switches in time.", () => {
      for (const group of byDepth(switches))
        emit(group.map(({ mode, outcome }) => [mode, select(this.renewing, outcome, mode)]));
    });
    this.findWait = k.procedure("until_edge", "How long it is until a switch in time flips.", () => {
      const gradientOf = differentiator(seeds([time]));
      const until = ({ argument, band }: Switch): Expr => {
        const slope = gradientOf(argument).get(0) ?? ZERO;
        return select(slope, div(sub(select(gt(slope, 0), band[1], band[0]), argument), slope), INFINITY);
      };
      const waits = k.vector("edge_wait", switches.length);
      emit(storesOf(waits, switches.map(until)));
      k.set(
        this.wait,
        k.reduce("soonest", waits.length, INFINITY, (soFar, i) => min(waits.at(i), soFar)),
      );
    });
  }

  /** Takes the modes of this very moment, which need not be those that follow it. */
  freeze(lanes: Expr): void {
    this.renewAt(this.run.field.time, lanes);
  }

  /**
   * At an edge, rounding decides on which side a condition falls. So the modes are taken a few roundings later, and
   * later still while an edge seems to be just ahead.
   */
  update(lanes: Expr): void {
    const { k, field, span, timeScale } = this.run;
    const { wait } = this;
    if (this.switches.length === 0) {
      k.set(this.nextEdge, INFINITY);
      return;
    }
    const size = max(timeScale, max(mul(1e-9, span), UNDERFLOW / Number.EPSILON));
    const nudge = k.variable("nudge", mul(4 * Number.EPSILON, size));
    const [unsure, nudges] = [k.variable("unsure", lanes), k.variable("nudges", 0)];
    k.loop(() => {
      this.renewAt(add(field.time, nudge), unsure);
      this.findWait();
      k.set(this.nextEdge, add(this.time, wait), unsure);
      k.set(unsure, and(unsure, lt(wait, nudge), lt(field.time, field.end)));
      k.set(nudge, mul(nudge, 4));
      k.set(nudges, add(nudges, 1));
      k.exit("none", and(unsure, lt(nudges, MOST_NUDGES)));
    });
    // Where the slope is only rounding, an edge always seems to be just ahead. All that is left is to look often.
    k.set(this.nextEdge, add(field.time, max(nudge, mul(1e-5, span))), unsure);
  }

  private renewAt(time: Expr, lanes: Expr): void {
    const { k } = this.run;
    k.set(this.time, time);
    k.set(this.renewing, lanes);
    this.renewModes();
  }
}
