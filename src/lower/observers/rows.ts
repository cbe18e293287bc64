import { type Cell, plus, stored } from "../../kernel/vector.js";
import { add, and, div, eq, ge, le, lt, mul, select } from "../../math/arithmetic.js";
import { floor } from "../../math/functions.js";
import { type Expr, FALSE } from "../../math/graph.js";
import { rewriter, symbolsIn } from "../../math/traverse.js";
import { neededFor } from "../../structure/blocks.js";
import { emissionOf, type ModelParts, modelGraph, movePoint } from "../model/code.js";
import { emitStores, storesOf } from "../model/emit.js";
import type { BlockGraph } from "../model/graph.js";
import { forgiving } from "../model/switches.js";
import { finalsOf, type Recording, termsOfAll } from "./observer.js";

/** Writes the rows. Each is computed from its own state by the model as written, without modes. */
export class Rows {
  /** The time of the next row. After the last, it is `until`. */
  readonly time: Cell;
  /** The states that a row depends on. */
  readonly reads: readonly number[];
  private readonly next: Cell;
  private readonly graph: BlockGraph;
  private readonly values: readonly Expr[];
  /** The unknowns of the nonlinear loops that a run needs. */
  private readonly looped: readonly Expr[];
  private readonly observe: () => void;

  /** `used` is all else that the run evaluates. */
  constructor(
    private readonly parts: ModelParts,
    private readonly recording: Recording,
    used: readonly Expr[],
    slack?: Cell,
  ) {
    const { run, dynamics, point } = parts;
    [this.next, this.time] = [run.k.cell("next_row"), run.k.cell("row_time")];
    const shown = [...recording.observables, ...finalsOf(recording.observations)];
    const { blocks } = neededFor(dynamics.blocks, symbolsIn([...shown, ...termsOfAll(recording), ...used]));
    this.looped = blocks.flatMap((block) => (block.kind === "nonlinear" ? block.unknowns : []));
    this.graph = modelGraph(parts, [...shown, ...this.looped], slack && rewriter((node) => forgiving(node, slack)));
    this.values = shown.map(this.graph.value);
    this.reads = this.graph.elementsRead(this.values, point);
    this.observe = run.k.procedure("observe", "What can be recorded, at the point.", () =>
      emitStores(this.graph, storesOf(recording.observed, this.values), emissionOf(parts)),
    );
  }

  /** The lanes that have rows still to write. */
  get remain(): Expr {
    return this.recording.rows ? le(this.next, this.parts.run.field.lastRow) : FALSE;
  }

  /** Whether the host asks for any. */
  get wanted(): Expr {
    const { firstRow, lastRow } = this.parts.run.field;
    return this.recording.rows ? le(firstRow, lastRow) : FALSE;
  }

  start(lanes: Expr): void {
    const { k, field } = this.parts.run;
    k.set(this.next, field.firstRow, lanes);
    k.set(this.time, this.timeOfNext());
  }

  /** Writes rows while they are `due` and there is room. `place` puts their state in the model's point. */
  write(due: Expr, place: () => void, afterEach: (written: Expr) => void): void {
    const { run, time } = this.parts;
    const { k, field } = run;
    const { rows, columns, observed } = this.recording;
    if (!rows) return;
    k.loop(() => {
      const ready = k.variable("ready", and(due, lt(rows.count, field.rowRoom)));
      k.exit("none", ready);
      place();
      k.set(time, this.time);
      if (this.graph.loopsUnder(this.values).length === 0) this.observe();
      else {
        run.within(ready, this.observe);
        run.stopFaulty(ready);
        k.set(ready, and(ready, run.running));
      }
      const shift = k.let("shift", mul(rows.count, add(field.columnCount, 1)));
      k.scatter(rows.records.at(0), shift, this.time, ready);
      k.each(stored(field.columnCount), (c) =>
        k.scatter(rows.records.at(plus(1, c)), shift, observed.at(stored(columns.at(c))), ready),
      );
      k.count(rows.count, ready);
      k.count(this.next, ready);
      k.set(this.time, this.timeOfNext());
      afterEach(ready);
    });
  }

  /** Computes the observables of the state at `until`, and writes no row. */
  show(): void {
    const { state, field } = this.parts.run;
    movePoint(this.parts, state, field.until);
    this.observe();
  }

  /** Solves the nonlinear loops at the state, so that the next step's solves start from there. */
  followRoots(lanes: Expr): void {
    const { run, roots } = this.parts;
    const { k } = run;
    const loops = this.graph.loopsUnder(this.looped.map(this.graph.value));
    const tears = loops.flatMap((loop) => (loop.kind === "nonlinear" ? loop.tears : []));
    if (tears.length === 0) return;
    const found = k.vector("root", tears.length);
    movePoint(this.parts, run.state, run.field.time);
    run.within(lanes, () =>
      emitStores(this.graph, storesOf(found, tears.map(this.graph.value)), emissionOf(this.parts)),
    );
    for (const [i, tear] of tears.entries()) k.set(roots.cellOf(tear), found.at(i), lanes);
  }

  private timeOfNext(): Expr {
    const { next } = this;
    const { start, until, lastRow, sampleNumerator, sampleDenominator } = this.parts.run.field;
    // A start that is a short decimal counts as that, so that the rows after 0.7 are at 0.8 and 0.9.
    const scaled = mul(start, sampleDenominator);
    const whole = floor(add(scaled, 0.5));
    const origin = select(eq(div(whole, sampleDenominator), start), whole, scaled);
    const onGrid = div(add(origin, mul(next, sampleNumerator)), sampleDenominator);
    return select(ge(next, lastRow), until, select(next, onGrid, start));
  }
}
