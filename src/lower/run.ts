import type { Builder } from "../kernel/builder.js";
import type { Int } from "../kernel/ir.js";
import { FIELDS, type Field, type Span, STATUS } from "../kernel/protocol.js";
import { addressOf, type Cell, type Vector } from "../kernel/vector.js";
import { add, and, eq, gt, mul, not, select, sub } from "../math/arithmetic.js";
import { abs, finite, max, min } from "../math/functions.js";
import { convert, type Expr, type Operand, TRUE } from "../math/graph.js";
import { indexOfLargest } from "./solve/search.js";

/** Without --atol, a state's absolute tolerance is --rtol times this fraction of the largest value that it has had. */
export const RESOLVED_FRACTION = 1e-3;
/** Further down its absolute tolerance is --rtol times its own size, but no larger a share than this. */
const LOOSEST = 1e-3;

/** The part of the workspace that every piece of a kernel shares. */
export class Run {
  readonly field: Readonly<Record<Field, Cell>>;
  readonly state: Vector;
  /** The largest magnitude that each state has had. */
  readonly peak: Vector;
  /** How far down the tolerance follows each state: see `guards/floors.ts`. */
  readonly floor: Vector;
  /** The lanes that the code being run works for. The others' results are ignored. */
  readonly activeFlag: Cell;
  /** The STATUS of the first solver to fail since this was last cleared, or 0. */
  readonly fault: Cell;
  /** The states come first, so a state's index is its number as a culprit. */
  readonly culprits: string[];

  constructor(
    readonly k: Builder,
    stateNames: readonly string[],
  ) {
    this.field = Object.fromEntries(FIELDS.map((name) => [name, k.cell(name)])) as typeof this.field;
    this.state = k.vector("state", stateNames.length);
    this.peak = k.vector("peak", stateNames.length);
    this.floor = k.vector("floor", stateNames.length);
    this.activeFlag = k.cell("active");
    this.fault = k.cell("fault");
    this.culprits = [...stateNames];
  }

  get active(): Expr {
    return convert(this.activeFlag, "truth");
  }

  get running(): Expr {
    return eq(this.field.status, STATUS.running);
  }

  /** The length of the whole run. */
  get span(): Expr {
    return sub(this.field.end, this.field.start);
  }

  /** What the rounding of the time is relative to. Near 0 it still bears that of a start far below. */
  get timeScale(): Expr {
    return max(abs(this.field.time), abs(this.field.start));
  }

  /** Emits `body` with other lanes active. */
  within<T>(lanes: Expr, body: () => T): T {
    const outer = this.k.let("outer", this.activeFlag);
    this.k.set(this.activeFlag, lanes);
    const result = body();
    this.k.set(this.activeFlag, outer);
    return result;
  }

  /** Emits `body` in these lanes, and forgets its faults: looking at a cell must not end it. */
  quietly(lanes: Expr, body: () => void): void {
    const kept = [this.fault, this.field.culprit].map((cell) => [cell, this.k.let("before", cell)] as const);
    this.within(lanes, body);
    for (const [cell, before] of kept) this.k.set(cell, before);
  }

  /** The error to allow in state i when it has this magnitude. */
  tolerance(i: Int, magnitude: Expr): Expr {
    const { rtol, atol } = this.field;
    const fallen = min(this.peakAtol(i), max(mul(this.fallenRtol, magnitude), this.floor.at(i)));
    return add(mul(rtol, magnitude), select(gt(atol, 0), atol, fallen));
  }

  /** The change of state i that is too small to show beside its values so far. */
  resolution(i: Int): Expr {
    const { rtol, atol } = this.field;
    return add(mul(rtol, abs(this.state.at(i))), select(gt(atol, 0), atol, this.peakAtol(i)));
  }

  /** Without --atol: the absolute tolerance of state i, until it falls far below its peak. */
  peakAtol(i: Int): Expr {
    return mul(mul(RESOLVED_FRACTION, this.field.rtol), this.peak.at(i));
  }

  /** The absolute tolerance of a state that has fallen so far, as a share of its size. */
  get fallenRtol(): Expr {
    return min(this.field.rtol, LOOSEST);
  }

  raisePeaks(lanes?: Expr): void {
    this.k.fill(this.peak, (i) => max(abs(this.state.at(i)), this.peak.at(i)), lanes);
  }

  /** The number of the first of `names` as a culprit. The others follow it. */
  blame(names: readonly string[]): number {
    const first = this.culprits.length;
    for (const name of names) this.culprits.push(name);
    return first;
  }

  /** Notes a solver's failure, unless one is noted already. */
  noteFault(lanes: Expr, status: number, culprit: () => Operand): void {
    const { k } = this;
    const first = k.let("first", and(lanes, eq(this.fault, 0)));
    k.when(first, () => {
      k.set(this.field.culprit, culprit(), first);
      k.set(this.fault, status, first);
    });
  }

  /** Ends the lanes with a fault. */
  stopFaulty(lanes: Expr): void {
    this.k.set(this.field.status, this.fault, and(lanes, gt(this.fault, 0)));
  }

  /** Notes a fault where one of `values`, which are by state, is not finite. */
  checkFinite(values: Vector, lanes: Expr, status: number): void {
    const { k } = this;
    // A sum is quicker than a chain of masks. It can also overflow, so it only says where to look.
    const total = k.total("total", values.length, (i) => values.at(i));
    k.when(and(lanes, not(finite(total))), () => {
      const firstUnsound = (): Expr => indexOfLargest(k, values.length, (i) => select(finite(values.at(i)), 0, 1));
      const sound = k.reduce("sound", values.length, TRUE, (soFar, i) => and(soFar, finite(values.at(i))));
      this.noteFault(and(lanes, not(sound)), status, firstUnsound);
    });
  }
}

export const spanOf = (vector: Vector): Span => ({ offset: offsetOf(vector.at(0)), length: vector.length });

export function offsetOf(cell: Cell): number {
  const { base, index } = addressOf(cell);
  return (base.kind === "region" ? base.offset : Number.NaN) + (index as number);
}
