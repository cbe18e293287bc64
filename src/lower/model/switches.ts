/**
 * Every jump of the model is a switch, whose outcome is held in a cell: its mode. Within a step the modes stand still, so
 * the rates have no jump, and a stage at the very end of the step still sees the old side of an edge.
 */
import type { Builder } from "../../kernel/builder.js";
import type { Pool } from "../../kernel/layout.js";
import type { Cell, Vector } from "../../kernel/vector.js";
import { degreeIn, NONLINEAR } from "../../math/affine.js";
import {
  AND,
  add,
  and,
  div,
  EQ,
  GE,
  GT,
  ge,
  gt,
  le,
  lt,
  mul,
  NE,
  neg,
  RELATIONS,
  SELECT,
  SUB,
  select,
  sub,
} from "../../math/arithmetic.js";
import { isDecision } from "../../math/decisions.js";
import { productForm } from "../../math/forms.js";
import { ABS, CEIL, EXP, FLOOR, MAX, MIN, max, min, POW, REM, SQRT, TRUNC } from "../../math/functions.js";
import { type Apply, apply, constant, convert, type Expr, NONZERO, operandsOf, ZERO } from "../../math/graph.js";
import { bottomUp, replacer, symbolsIn, withOperands } from "../../math/traverse.js";
import { isSearch } from "../../math/waveform.js";

export interface Switch {
  readonly mode: Cell;
  /** Its place among the modes. */
  readonly index: number;
  /** What the mode should be, as a number. */
  readonly outcome: Expr;
  /** Whether its argument is affine in the time, so that its edges are known beforehand. */
  readonly timed: boolean;
  /** The mode holds while this stays in the band. */
  readonly argument: Expr;
  readonly band: readonly [low: Expr, high: Expr];
  /** Of an inequality: its mode where the argument is positive. */
  readonly above?: 0 | 1 | undefined;
}

/** What an expression depends on, as bits. */
const [TIME, STATE, STATE_MODE, OWN_LOOP] = [1, 2, 4, 8];
const [BELOW, ABOVE] = [constant(Number.NEGATIVE_INFINITY), constant(Number.POSITIVE_INFINITY)];
/** It stands for an infinite edge in arithmetic. */
const AMPLE = 1e150;

const argumentOf = ({ args: [a, b] }: Apply): Expr => sub(a as Expr, b ?? 0);

function bandOf({ op, type }: Apply, mode: Cell): Pick<Switch, "band" | "above"> {
  if (op === EQ || op === NE || op === NONZERO) return { band: [BELOW, ABOVE] };
  if (type === "truth") {
    const above = op === GT || op === GE ? 1 : 0;
    return { above, band: [select(sub(mode, above), BELOW, 0), select(sub(mode, 1 - above), ABOVE, 0)] };
  }
  if (isSearch(op)) return { band: [apply(op.edgeAt, mode), apply(op.edgeAt, add(mode, 1))] };
  if (op === FLOOR) return { band: [mode, add(mode, 1)] };
  if (op === CEIL) return { band: [sub(mode, 1), mode] };
  return { band: [select(le(mode, 0), sub(mode, 1), mode), select(ge(mode, 0), add(mode, 1), mode)] };
}

/** How far inside its band the argument is, from each edge. */
export function marginsOf({ mode, argument, band, above }: Switch): Expr[] {
  if (above !== undefined) return [select(sub(mode, above), neg(argument), argument)];
  return [sub(argument, max(-AMPLE, band[0])), sub(min(AMPLE, band[1]), argument)];
}

/** The same root or fractional power, but of 0 where its argument is negative by less than `slack`. */
export function forgiving(node: Expr, slack: Expr): Expr {
  if (node.kind !== "apply") return node;
  const [a, b] = node.args as [Expr, Expr];
  const isRoot =
    node.op === SQRT ||
    (node.op === POW && a.kind !== "constant" && !(b.kind === "constant" && Number.isInteger(b.value)));
  return isRoot ? apply(node.op, select(and(lt(a, 0), gt(a, neg(slack))), 0, a), ...node.args.slice(1)) : node;
}

/**
 * Whether this is if(|u| < tiny, limit, formula), with a formula that divides by an exponential's difference from
 * something. That only steps round a 0/0, and stopping at its edges would be wasted.
 */
function isGuard(node: Expr): node is Apply {
  const [condition, , formula] = operandsOf(node, SELECT) ?? [];
  const bounds: readonly Expr[] | undefined = condition && (operandsOf(condition, AND) ?? [condition]);
  const narrow = bounds?.every((bound) => {
    const [a, b] = bound.kind === "apply" && RELATIONS.has(bound.op) ? bound.args : [];
    const [limit, u] = a?.kind === "constant" ? [a, b] : [b, a];
    return (
      limit?.kind === "constant" && Math.abs(limit.value) <= 1e-3 && u && (bounds.length === 2 || operandsOf(u, ABS))
    );
  });
  if (!narrow || !formula) return false;
  return productForm(formula).factors.some(
    ({ base, power }) => power < 0 && operandsOf(base, SUB)?.some((side) => operandsOf(side, EXP)),
  );
}

export interface SwitchCells {
  readonly time: Cell;
  /** Where this is 1, switches on states follow their conditions instead of their modes. */
  readonly live: Cell;
  /** A root's argument that is negative by less than this counts as 0. */
  readonly slack: Cell;
}

/** Emits `body` with every switch following its condition. */
export function whileLive(k: Builder, live: Cell, body: () => void): void {
  const before = k.let("was_live", live);
  k.set(live, 1);
  body();
  k.set(live, before);
}

export class Switches {
  /** An expression as it is while the switches hold their modes. */
  readonly withModes: (expr: Expr) => Expr;
  /** Whether some jump could not be held, because it decides the very loop that it depends on. */
  decidesOwnLoop = false;
  /** By mode. A switch comes after those inside its argument. */
  private readonly all = new Map<Expr, Switch>();
  private readonly pool: Pool;
  private readonly frozen = new Map<Expr, Expr>();
  private readonly known = new Map<Expr, number>();
  private readonly dependence: (expr: Expr) => number;
  private readonly degree: (expr: Expr) => number;
  private readonly rewrite: (expr: Expr) => Expr;
  private solving: ReadonlySet<Expr> = new Set();
  private solved = false;

  /** Without `schedule`, a switch in time is watched like any other. */
  constructor(
    k: Builder,
    readonly cells: SwitchCells,
    fixed: (cell: Expr) => boolean,
    schedule: boolean,
  ) {
    this.pool = k.pool("mode");
    this.withModes = replacer([[cells.live, ZERO]]);
    this.degree = degreeIn((node) => node === cells.time);
    this.dependence = bottomUp<number>((node, bits) => {
      if (node.kind !== "symbol") return bits.reduce((a, b) => a | b, 0);
      if (this.solving.has(node)) return STATE | OWN_LOOP;
      if (fixed(node) || node === cells.slack) return 0;
      return node === cells.time && schedule ? TIME : STATE;
    }, this.known);
    this.rewrite = bottomUp<Expr>((node, args) => {
      if (isGuard(node)) return select(this.unheld(node.args[0] as Expr), args[1] as Expr, args[2] as Expr);
      const rebuilt = withOperands(node, args);
      return rebuilt.kind === "apply" && !args.includes(rebuilt) ? this.freeze(rebuilt) : rebuilt;
    });
  }

  get modes(): Vector {
    return this.pool.cells;
  }

  /** A switch that decides the very loop that it depends on stays as it is. */
  readonly transform = (expr: Expr, solving: ReadonlySet<Expr>): Expr => {
    if (solving !== this.solving && this.solved) {
      for (const [node, bits] of this.known) if (bits & OWN_LOOP) this.known.set(node, bits & ~OWN_LOOP);
    }
    this.solving = solving;
    this.solved = solving.size > 0;
    return this.rewrite(expr);
  };

  /** The switches that `roots` depend on, in order. `inputs` gives all that must be evaluated for some expressions. */
  under(roots: readonly Expr[], inputs: (roots: readonly Expr[]) => Expr[]): Switch[] {
    const found = new Set<Switch>();
    for (let next = roots; next.length > 0; ) {
      const met = symbolsIn(inputs(next)).flatMap((cell) => this.all.get(cell) ?? []);
      const added = met.filter((candidate) => !found.has(candidate));
      for (const newcomer of added) found.add(newcomer);
      next = added.map(({ outcome }) => outcome);
    }
    return [...this.all.values()].filter((candidate) => found.has(candidate));
  }

  private unheld(condition: Expr): Expr {
    if (condition.kind !== "apply" || condition.type === "real") return this.rewrite(condition);
    return withOperands(
      condition,
      condition.args.map((arg) => this.unheld(arg)),
    );
  }

  private freeze(node: Apply): Expr {
    const bits = this.dependence(node);
    if (bits & OWN_LOOP && isDecision(node) && node.op !== EQ && node.op !== NE) this.decidesOwnLoop = true;
    if (!(bits & (TIME | STATE)) || bits & OWN_LOOP) return node;
    const { op, args } = node;
    const [a, b] = args as [Expr, Expr];
    if (op === REM) return sub(a, mul(b, this.held(apply(TRUNC, div(a, b)))));
    if (op === FLOOR || op === CEIL || op === TRUNC || isSearch(op)) return this.held(node);
    // A state is equal to a number for no length of time. Such a test guards a formula, and must stay live.
    if (op === EQ || op === NE || op === NONZERO) return this.isTimed(node) ? this.held(node) : node;
    if (RELATIONS.has(op)) return this.held(node);
    // Stopping at a kink costs little where it is known beforehand. The survey of each step sees to the others.
    if (op === ABS && this.isTimed(node)) return select(this.held(lt(a, 0)), neg(a), a);
    if ((op === MIN || op === MAX) && this.isTimed(node))
      return select(this.held(op === MIN ? lt(a, b) : gt(a, b)), a, b);
    return forgiving(node, this.cells.slack);
  }

  private isTimed(node: Apply): boolean {
    return this.dependence(node) === TIME && this.degree(argumentOf(node)) !== NONLINEAR;
  }

  private held(node: Expr): Expr {
    if (node.kind !== "apply") return node;
    const known = this.frozen.get(node);
    if (known) return known;
    const held = this.add(node);
    const value = convert(held.timed ? held.mode : select(this.cells.live, node, held.mode), node.type);
    this.known.set(value, held.timed ? 0 : STATE_MODE);
    if (value.kind === "apply") this.known.set(value.args[0] as Expr, held.timed ? 0 : STATE_MODE);
    this.known.set(this.cells.live, 0);
    this.frozen.set(node, value);
    return value;
  }

  private add(node: Apply): Switch {
    const index = this.pool.next();
    const [mode, timed] = [this.modes.at(index), this.isTimed(node)];
    const added = {
      mode,
      index,
      outcome: convert(node, "real"),
      timed,
      argument: argumentOf(node),
      ...bandOf(node, mode),
    };
    this.known.set(mode, timed ? 0 : STATE_MODE);
    this.all.set(mode, added);
    return added;
  }
}
