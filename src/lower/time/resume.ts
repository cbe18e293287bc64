/** Lets a finished cell be looked at, changed and taken further, as `Access` in `kernel/protocol.ts` describes. */

import { present } from "../../diagnostics/error.js";
import { type Access, type Slot, STATUS } from "../../kernel/protocol.js";
import type { Cell } from "../../kernel/vector.js";
import { and, eq, gt, not, or } from "../../math/arithmetic.js";
import { undefinedValue } from "../../math/functions.js";
import type { Expr, Sym } from "../../math/graph.js";
import type { Dynamics } from "../../model/dynamics.js";
import type { Variable } from "../../model/model.js";
import { givenTo } from "../../model/overrides.js";
import { emissionOf, type ModelParts, modelGraph, movePoint } from "../model/code.js";
import type { Constants } from "../model/constants.js";
import { emitStores, storesOf } from "../model/emit.js";
import type { Outlet } from "../observers/channel.js";
import type { Recording } from "../observers/observer.js";
import type { Rows } from "../observers/rows.js";
import { offsetOf, type Run } from "../run.js";

/** A settable variable that has no cell of its own: another form of a variable, or a loop's unknown. */
interface Pending {
  readonly variable: Variable;
  readonly cell: Cell;
}

interface Resumable {
  readonly rows: Rows;
  resume(lanes: Expr, changed: Expr): void;
}

export class Resumption {
  private readonly cells = new Map<Expr, Cell>();
  private readonly pending: readonly Pending[];
  private readonly changed: Cell;
  /** The `until` at which the cell last stopped. */
  private readonly reached: Cell;

  constructor(
    private readonly run: Run,
    dynamics: Dynamics,
    constants: Constants,
    private readonly settable: readonly Sym[],
    /** For a kernel that hands out the memory of each finished cell. */
    private readonly memory: Outlet | undefined,
  ) {
    const { k } = run;
    for (const [i, { symbol }] of dynamics.states.entries()) this.cells.set(symbol, run.state.at(i));
    for (const [symbol, cell] of constants.kept()) this.cells.set(symbol, cell);
    [this.changed, this.reached] = [k.cell("changed"), k.cell("reached")];
    const isSettable = new Set(settable);
    this.pending = dynamics.algebraics
      .filter(({ symbol }) => isSettable.has(symbol))
      .map((variable) => ({ variable, cell: k.cell("pending") }));
  }

  /** All that a host may write to. */
  get slots(): Cell[] {
    return [...this.cells.values(), ...this.pending.map(({ cell }) => cell), this.changed];
  }

  /** Call it when the workspace is laid out. */
  describe({ observables, observed }: Recording): Access {
    const { cells, settable } = this;
    const inputs = new Map(settable.map((symbol, i) => [symbol, i]));
    const pending = new Map(this.pending.map((entry) => [entry.variable.symbol, entry]));
    const slotOf = (direct: Cell | undefined, other: Cell | undefined): Slot => ({
      offset: offsetOf(present(direct ?? other)),
      direct: direct !== undefined,
    });
    return {
      changed: offsetOf(this.changed),
      columns: observables.map((expr, i) => slotOf(cells.get(expr), observed.at(i))),
      inputs: settable.map((symbol, i) => {
        const { cell, variable } = pending.get(symbol) ?? {};
        const overrules = inputs.get(variable?.formOf?.variable.symbol ?? symbol) ?? i;
        return { ...slotOf(cells.get(symbol), cell), overrules };
      }),
    };
  }

  /** The first step is a fraction of the run, so a cell that was started only to be looked at starts again. */
  reopen(): void {
    const { changed, reached } = this;
    const { k, field } = this.run;
    const unmoved = and(gt(field.status, STATUS.running), eq(reached, field.start));
    k.set(field.status, STATUS.fresh, and(unmoved, or(changed, gt(field.until, reached))));
    const fresh = k.let("fresh", eq(field.status, STATUS.fresh));
    for (const { cell } of this.pending) k.set(cell, Number.NaN, fresh);
    k.set(changed, 0, fresh);
    k.set(reached, field.until, fresh);
  }

  /** Takes up the finished lanes. Call the result once all the rest is emitted, with what follows a change of parameters. */
  emit(parts: ModelParts, stepping: Resumable): (derive: () => void) => void {
    const { run, changed, reached } = this;
    const { k, field } = run;
    const stopped = k.let("stopped", eq(field.status, STATUS.finished));
    const altered = k.let("altered", and(stopped, changed));
    const takeChanges = k.whenLater(altered);

    const resumed = k.let("resumed", and(stopped, or(gt(field.until, reached), stepping.rows.wanted)));
    k.when(resumed, () => {
      const afresh = k.let("afresh", and(resumed, altered));
      k.set(field.status, STATUS.running, resumed);
      k.set(reached, field.until, resumed);
      k.set(changed, 0, resumed);
      k.set(run.activeFlag, resumed);
      run.raisePeaks(resumed);
      k.when(afresh, () => stepping.rows.followRoots(afresh));
      stepping.rows.start(resumed);
      stepping.resume(resumed, afresh);
      run.stopFaulty(resumed);
    });
    // A loop that has no solution gives NaN.
    const looked = k.let("looked", and(stopped, not(resumed)));
    k.when(looked, () => run.quietly(looked, () => stepping.rows.show()));

    return (derive) =>
      takeChanges(() => {
        if (this.pending.length > 0) run.quietly(altered, () => this.takePending(parts));
        derive();
      });
  }

  stop(arrived: Expr, rows: Rows): void {
    const { run, memory } = this;
    const { k, field } = run;
    const lanes = k.let("arrived", arrived);
    k.set(field.status, STATUS.finished, lanes);
    if (memory) k.set(memory.count, eq(field.status, STATUS.finished));
    // A cell that stops at its start was begun to be looked at.
    else k.when(and(lanes, eq(field.until, field.start)), () => run.quietly(lanes, () => rows.show()));
  }

  private takePending(parts: ModelParts): void {
    const { run, roots } = parts;
    const { k } = run;
    const given = this.pending.map(({ variable, cell }) => givenTo(variable, cell));
    const wanted = given.map(([, value]) => value);
    const [graph, values] = [modelGraph(parts, wanted), k.vector("taken", given.length)];
    movePoint(parts, run.state, run.field.time);
    // What was hoisted may be out of date.
    emitStores(graph, storesOf(values, wanted.map(graph.value)), { ...emissionOf(parts), optimise: (same) => same });
    for (const [i, { cell }] of this.pending.entries()) {
      const [{ symbol }] = present(given[i]);
      const target = this.cells.get(symbol) ?? roots.remembered.get(symbol);
      if (target) k.set(target, values.at(i), not(undefinedValue(cell)));
      k.set(cell, Number.NaN);
    }
  }
}
