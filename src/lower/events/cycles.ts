/**
 * CellML's resets (CellML 2.0, section 3.11). Once a test is met, every reset whose equality holds is active. For each
 * variable the active reset of the lowest order is applied, and this is repeated until nothing changes.
 *
 * By that rule x = x + 1 would be repeated for ever, unless something moves the test. Its author means it once. So where
 * the cycles do not come to an end, they are undone, and the reset at fault is from then on applied only as it becomes active.
 */
import { listed, type Vector } from "../../kernel/vector.js";
import { and, eq, ge, gt, lt, mul, ne, not, or, select, sub } from "../../math/arithmetic.js";
import { abs, finite } from "../../math/functions.js";
import { type Expr, FALSE } from "../../math/graph.js";
import type { Reset } from "../../model/model.js";
import type { Run } from "../run.js";
import type { Jumps } from "./jumps.js";
import { type Dispatcher, MOST_ROUNDS, type Round } from "./queue.js";
import type { Triggers } from "./triggers.js";

/** Changes that have dwindled to this share of their total would end only by rounding, as would those that overflow. */
const DWINDLED = 1e-9;

export class Cycles implements Dispatcher {
  readonly firing: Vector;
  private readonly once: Vector;

  constructor(
    private readonly run: Run,
    private readonly resets: readonly Reset[],
    private readonly triggers: Triggers,
    private readonly jumps: Jumps,
  ) {
    [this.firing, this.once] = [run.k.vector("firing", resets.length), run.k.vector("once", resets.length)];
  }

  start(fresh: Expr): void {
    const { k } = this.run;
    const known = this.resets.map(({ repetition }) => Number(repetition === "endless"));
    k.fill(this.once, listed(k, "endless", known), fresh);
  }

  open(): (lanes: Expr, rounds: Expr) => Round {
    const { resets, triggers, jumps, firing, once } = this;
    const { k } = this.run;
    const { holds, risen } = triggers;
    const { variables } = jumps;
    const [first, last] = [k.vector("first_value", variables.length), k.vector("last_value", variables.length)];
    jumps.load();
    k.copy(first, variables);
    const restoreTriggers = triggers.save();
    const begun = k.variable("begun", FALSE);

    const giveUp = (lanes: Expr): Expr => {
      const found = k.variable("found", FALSE);
      k.when(lanes, () => {
        jumps.eachChange(({ reset, variable, value }) => {
          const won = and(firing.at(reset), ne(value, last.at(variable)), not(ne(value, variables.at(variable))));
          const guilty = k.let("guilty", and(lanes, won, not(once.at(reset))));
          k.set(once.at(reset), 1, guilty);
          k.set(found, or(found, guilty));
        });
        k.copy(variables, first, found);
        jumps.store();
        restoreTriggers(found);
      });
      return found;
    };

    return (lanes, rounds) => {
      k.set(begun, or(begun, triggers.anyRisen()));
      const applied = k.let("applied", and(lanes, begun));
      const [changed, dwindled] = [k.variable("changed", FALSE), k.variable("dwindled", FALSE)];
      const undone = k.variable("undone", FALSE);
      k.fill(firing, (j) => and(applied, holds.at(j)));
      k.when(applied, () => {
        jumps.load();
        k.copy(last, variables);
        jumps.apply(firing, ({ reset, variable, value }) =>
          select(and(once.at(reset), not(risen.at(reset))), last.at(variable), value),
        );
        k.each(jumps.own, (v) => {
          const [now, before] = [variables.at(v), last.at(v)];
          const moved = k.let("moved", and(ne(now, before), or(eq(now, now), eq(before, before))));
          const isSlight = lt(abs(sub(now, before)), mul(DWINDLED, abs(sub(now, first.at(v)))));
          k.set(changed, or(changed, moved));
          k.set(dwindled, or(dwindled, and(moved, or(isSlight, and(not(finite(now)), gt(rounds, 0))))));
        });
        const endless = or(dwindled, ge(rounds, MOST_ROUNDS + resets.length - 1));
        k.set(undone, giveUp(k.let("endless", and(changed, endless))));
      });
      return { applied, again: changed, undone };
    };
  }
}
