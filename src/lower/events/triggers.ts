import { present } from "../../diagnostics/error.js";
import type { Builder } from "../../kernel/builder.js";
import type { Int } from "../../kernel/ir.js";
import type { Store } from "../../kernel/section.js";
import { type Cell, listed, type Vector } from "../../kernel/vector.js";
import { AND, and, EQ, eq, ge, gt, le, mul, NE, NOT, ne, not, OR, or, select, sub } from "../../math/arithmetic.js";
import { abs, max, signOf } from "../../math/functions.js";
import { apply, convert, type Expr, FALSE, NONZERO, ONE, type Sym, symbol, TRUE, ZERO } from "../../math/graph.js";
import { bottomUp, substituter, symbolsIn } from "../../math/traverse.js";
import type { Reset } from "../../model/model.js";
import { storesOf } from "../model/emit.js";
import type { BlockGraph } from "../model/graph.js";
import type { Switches } from "../model/switches.js";

/** The equalities in the triggers. One may hold for no length of time, so it is watched as a gap that changes its sign. */
interface Meetings {
  readonly gap: Vector;
  /** The gap when last settled, and its sign then, or 0 if it was met. */
  readonly last: Vector;
  readonly side: Vector;
  readonly met: Vector;
}

type Leaf = { readonly kind: "condition" | "gap"; readonly value: Expr };

/**
 * Rewrites a trigger as logic over leaves. Where an equality would set the trigger off, its leaf is a gap. Where its
 * end would, it is two inequalities, which are switches.
 */
function logicOver(leaves: Map<Sym, Leaf>): (trigger: Expr) => Expr {
  const leaf = (kind: Leaf["kind"], value: Expr): Expr => {
    const made = symbol(kind, "truth");
    leaves.set(made, { kind, value });
    return made;
  };
  type Forms = readonly [plain: Expr, negated: Expr];
  const forms = bottomUp<Forms>((node, operands) => {
    if (node.type === "real" || node.kind !== "apply") return [node, node];
    const { op, args } = node;
    const [first, second] = operands as [Forms, Forms];
    if (op === NOT) return [not(first[1]), not(first[0])];
    if (op === AND || op === OR) return [apply(op, first[0], second[0]), apply(op, first[1], second[1])];
    if (op !== EQ && op !== NE && op !== NONZERO) {
      const held = leaf("condition", node);
      return [held, held];
    }
    const [a, b = ZERO] = args as [Expr, Expr?];
    const [meets, stays] = [leaf("gap", sub(a, b)), leaf("condition", and(le(a, b), ge(a, b)))];
    return op === EQ ? [meets, stays] : [not(stays), not(meets)];
  });
  return (trigger) => forms(trigger)[0];
}

/** Renews `holds`, `risen` and `held` in a round of a settling, once the model has been looked at. */
export type Review = (lanes: Expr, first: Expr) => void;

/** The triggers of the resets. */
export class Triggers {
  /** What each look at the model must store. */
  readonly stores: readonly Store[];
  /** What holds the switches that must be watched for them. */
  readonly terms: readonly Expr[];
  /** Whether each holds, whether it has just become true, and whether it held when last reviewed. */
  readonly holds: Vector;
  readonly risen: Vector;
  readonly held: Vector;
  /** Whether a gap can close at other times than the edges of a schedule. */
  private readonly gapsDrift: boolean;
  private readonly meetings: Meetings;
  /** Which equalities `evaluate` takes to hold. */
  private readonly equal: Vector;
  private readonly evaluate: () => void;

  constructor(
    private readonly k: Builder,
    private readonly resets: readonly Reset[],
    graph: BlockGraph,
    switches: Switches,
  ) {
    const leaves = new Map<Sym, Leaf>();
    const logic = resets.map(({ trigger }) => trigger).map(logicOver(leaves));
    const used = symbolsIn(logic).filter((term) => leaves.has(term));
    const ofKind = (kind: Leaf["kind"]): Sym[] => used.filter((term) => leaves.get(term)?.kind === kind);
    const valueIn = (leaf: Sym): Expr => graph.value(present(leaves.get(leaf)).value);
    const [conditions, gaps] = [ofKind("condition"), ofKind("gap")];
    const byReset = (name: string): Vector => k.vector(name, resets.length);
    const byGap = (name: string): Vector => k.vector(name, gaps.length);
    [this.holds, this.risen, this.held] = [byReset("holds"), byReset("risen"), byReset("held")];
    this.meetings = { gap: byGap("gap"), last: byGap("last_gap"), side: byGap("side"), met: byGap("met") };
    this.equal = byGap("equal");
    const truths = k.vector("condition", conditions.length);
    const unheld = substituter(new Map([[switches.cells.live, ONE]]));
    const [conditionValues, gapValues] = [conditions.map(valueIn), gaps.map(valueIn)];
    this.stores = [...storesOf(truths, conditionValues.map(unheld)), ...storesOf(this.meetings.gap, gapValues)];
    // As a switch, a gap is not stepped over when it closes twice in quick succession.
    const sides = gapValues.map((gap) => switches.transform(gt(gap, 0), new Set()));
    this.terms = [...conditionValues, ...sides];
    this.gapsDrift = switches.under(sides, graph.withLoops).some(({ timed }) => !timed);

    const put = substituter(
      new Map([
        ...conditions.map((term, i): [Sym, Expr] => [term, convert(truths.at(i), "truth")]),
        ...gaps.map((term, i): [Sym, Expr] => [term, convert(this.equal.at(i), "truth")]),
      ]),
    );
    this.evaluate = k.procedure("triggers", "Whether the triggers hold, from their parts.", () =>
      k.section({ stores: storesOf(this.holds, logic.map(put)), labels: new Map() }),
    );
  }

  get hasGaps(): boolean {
    return this.equal.length > 0;
  }

  /** Whether the gaps must be looked at in a step. One that has been met is armed again by the step after it. */
  needLook(afterEvent: Expr): Expr {
    return this.gapsDrift ? TRUE : this.hasGaps ? afterEvent : FALSE;
  }

  start(fresh: Expr): void {
    const before = this.resets.map(({ heldBeforeStart }) => Number(heldBeforeStart));
    this.k.fill(this.held, listed(this.k, "held_before_start", before), fresh);
  }

  /** Emits whether one may have been set off between the last settling and the last look. */
  due(): Expr {
    const { k, holds, held, equal } = this;
    if (holds.length === 0) return FALSE;
    k.fill(equal, () => 0);
    this.evaluate();
    const risen = k.reduce("risen", holds.length, FALSE, (soFar, j) => or(soFar, and(holds.at(j), not(held.at(j)))));
    return k.reduce("due", equal.length, risen, (soFar, i) => or(soFar, this.crossed(i)));
  }

  anyRisen(): Expr {
    return this.k.reduce("any_risen", this.risen.length, FALSE, (soFar, j) => or(soFar, this.risen.at(j)));
  }

  /** Emits a copy of all that a review changes. The function puts it back. */
  save(): (lanes: Expr) => void {
    const { k, meetings } = this;
    const pairs = [this.held, meetings.last, meetings.side, meetings.met].map(
      (cells) => [cells, k.vector("saved_trigger", cells.length)] as const,
    );
    for (const [cells, copy] of pairs) k.copy(copy, cells);
    return (lanes) => {
      for (const [cells, copy] of pairs) k.copy(cells, copy, lanes);
    };
  }

  /**
   * Begins a settling, after a look with the old modes. `coarse` is for fixed steps, which pass an edge by up to a step.
   */
  begin(lanes: Expr, fresh: Expr, coarse: boolean): Review {
    const { k, equal, holds, risen, held } = this;
    const [arrived, drift] = [k.vector("arrived", equal.length), k.vector("drift", equal.length)];
    this.eachMeeting(({ gap, last, side, met }, i) => {
      k.set(arrived.at(i), and(not(fresh), this.crossed(i)));
      if (coarse) k.set(drift.at(i), select(fresh, 0, abs(sub(gap, last))));
      // A gap closes a little late. Coming back from that overshoot, as a ball does from a bounce, is no new meeting.
      const returning = and(eq(side, 0), ge(mul(gap, sub(last, gap)), 0));
      k.set(met, or(arrived.at(i), and(met, eq(gap, last))), lanes);
      k.set(side, select(or(met, returning), 0, signOf(gap)), lanes);
      k.set(last, select(fresh, 0, gap), lanes);
    });
    return (busy, first) => {
      this.eachMeeting(({ gap, last, side, met }, i) => {
        // A jump, of the state or of a mode, meets an equality only if it lands on it.
        const jumped = k.let("jumped", and(busy, or(ne(gap, last), and(fresh, first))));
        k.set(met, le(abs(gap), max(mul(1e-9, abs(last)), select(first, drift.at(i), 0))), jumped);
        k.set(side, select(met, 0, signOf(gap)), jumped);
        k.set(last, gap, busy);
        k.set(equal.at(i), or(met, and(first, arrived.at(i))));
      });
      this.evaluate();
      k.fill(risen, (j) => and(busy, holds.at(j), not(held.at(j))));
      k.copy(held, holds, busy);
    };
  }

  private crossed(i: Int): Expr {
    const { gap, side } = this.meetings;
    return and(side.at(i), le(mul(gap.at(i), side.at(i)), 0));
  }

  private eachMeeting(body: (meeting: Record<keyof Meetings, Cell>, index: Int) => void): void {
    const { gap, last, side, met } = this.meetings;
    this.k.each(gap.length, (i) => body({ gap: gap.at(i), last: last.at(i), side: side.at(i), met: met.at(i) }, i));
  }
}
