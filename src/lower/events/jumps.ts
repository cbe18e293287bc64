/** What the resets assign. */
import { present } from "../../diagnostics/error.js";
import type { Int } from "../../kernel/ir.js";
import type { Store } from "../../kernel/section.js";
import { type Cell, entry, type Vector } from "../../kernel/vector.js";
import { and, div, mul, ne, select } from "../../math/arithmetic.js";
import { convert, type Expr, type Sym } from "../../math/graph.js";
import { tangentOf } from "../../math/tangent.js";
import { substituter } from "../../math/traverse.js";
import type { Reset, Variable } from "../../model/model.js";
import { emissionOf, type ModelParts, movePoint } from "../model/code.js";
import { emitStores, storesOf } from "../model/emit.js";
import type { BlockGraph } from "../model/graph.js";
import { whileLive } from "../model/switches.js";

/** Something that holds or not, for each reset. */
export type ByReset = (reset: Int) => Expr;

/** One assignment of one reset. */
export interface Change {
  readonly reset: Int;
  readonly value: Cell;
  /** Its variable's place in `Jumps.variables`. */
  readonly variable: Int;
}

export class Jumps {
  /** What holds the switches that the values read. */
  readonly terms: readonly Expr[];
  /** A copy of all that resets can change, which `load` renews. */
  readonly variables: Vector;
  /** How many of those are the model's. Their tangents follow them. */
  readonly own: number;
  private readonly targets: readonly Cell[];
  private readonly changes: { readonly resets: number[]; readonly variables: number[]; readonly values: Vector };
  private readonly captures: { readonly resets: number[]; readonly now: Vector; readonly kept: Vector };
  private readonly diluted: { readonly variables: number[]; readonly sizes: Vector };
  private readonly routines: Readonly<Record<"captures" | "values" | "sizes" | "load" | "store", () => void>>;

  /** `resets` are in their order. */
  constructor(
    private readonly parts: ModelParts,
    resets: readonly Reset[],
    graph: BlockGraph,
    live: Cell,
  ) {
    const { run, dynamics, constants, tangents } = parts;
    const { k } = run;
    const cells = new Map<Sym, Expr>(dynamics.states.map(({ symbol }, i) => [symbol, run.state.at(i)]));
    const places = new Map<Cell, number>();
    const placeOfCell = (cell: Cell): number => places.get(cell) ?? places.set(cell, places.size).size - 1;
    const placeOf = ({ symbol }: Variable): number =>
      placeOfCell(present(cells.get(symbol) ?? constants.values.get(symbol)) as Cell);
    /** For each direction in turn, the same with their values' tangents. */
    const differentiated = <T extends { readonly value: Expr }>(items: readonly T[]): (T & { p: number })[] =>
      tangents?.byDirection((p) => items.map((item) => ({ ...item, p, value: tangentOf(item.value, p) }))).flat() ?? [];
    const evaluator = (name: string, purpose: string, stores: readonly Store[]): (() => void) =>
      stores.length === 0
        ? () => undefined
        : k.procedure(name, purpose, () =>
            whileLive(k, live, () => {
              movePoint(parts, run.state, run.field.time);
              if (tangents) k.copy(tangents.atPoint, tangents.current);
              emitStores(graph, stores, emissionOf(parts));
            }),
          );

    const taken = resets.flatMap(({ captured }, j) => [...captured].map(([standIn, value]) => ({ j, standIn, value })));
    const captures = [...taken, ...differentiated(taken)];
    const [now, kept] = [k.vector("capture", captures.length), k.vector("captured", captures.length)];
    this.captures = { resets: captures.map(({ j }) => j), now, kept };
    for (const c of taken.keys())
      tangents?.link(
        kept.at(c),
        tangents.byDirection((p) => kept.at(c + (p + 1) * taken.length)),
      );
    const put = substituter(new Map(taken.map(({ standIn }, c) => [standIn, kept.at(c)])));
    // The lowest order is stored last, and so wins.
    const assigned = resets.flatMap((reset, j) => reset.changes.map((change) => ({ j, ...change }))).reverse();
    const variables = assigned.map(({ variable }) => placeOf(variable));
    const slopes = differentiated(assigned);
    const changes = [...assigned, ...slopes];
    const values = k.vector("reset_value", changes.length);
    this.changes = { resets: changes.map(({ j }) => j), variables, values };
    const diluted = new Map(resets.flatMap((reset) => reset.diluted.map(({ variable, size }) => [variable, size])));
    this.diluted = { variables: [...diluted.keys()].map(placeOf), sizes: k.vector("size", diluted.size) };
    this.own = places.size;
    for (const { variable, p } of slopes) variables.push(placeOfCell(present(tangents).cellOf(variable.symbol, p)));

    const storing = (target: Vector, exprs: readonly Expr[]): Store[] =>
      storesOf(
        target,
        exprs.map((expr) => graph.value(put(expr))),
      );
    const valueIn = ({ value }: { readonly value: Expr }): Expr => value;
    const [toCapture, toAssign] = [storing(now, captures.map(valueIn)), storing(values, changes.map(valueIn))];
    const toMeasure = storing(this.diluted.sizes, [...diluted.values()]);
    this.terms = [...toCapture, ...toAssign, ...toMeasure].map(([, value]) => value);
    this.targets = [...places.keys()];
    this.variables = k.vector("reset_variable", places.size);
    const copying = (name: string, purpose: string, stores: Store[]): (() => void) =>
      k.procedure(name, purpose, () => k.section({ stores, labels: new Map() }));
    const copies = storesOf(this.variables, this.targets);
    this.routines = {
      captures: evaluator("captures", "Evaluates what resets take from the moment that they are set off.", toCapture),
      values: evaluator("reset_values", "Evaluates what the resets would assign.", toAssign),
      sizes: evaluator("sizes", "Evaluates the sizes that concentrations refer to.", toMeasure),
      load: copying("load_reset", "Copies what resets can change.", copies),
      store: copying(
        "store_reset",
        "Copies back what resets have changed.",
        copies.map(([copy, target]) => [target as Cell, copy]),
      ),
    };
  }

  load(): void {
    this.routines.load();
  }

  store(): void {
    this.routines.store();
  }

  /** Evaluates what the resets would capture now. */
  evaluateCaptures(): void {
    this.routines.captures();
  }

  /** Keeps that, for some resets. */
  capture(which: ByReset): void {
    const { k } = this.parts.run;
    const { resets, now, kept } = this.captures;
    if (resets.length === 0) return;
    const owners = k.table("capture_owner", resets);
    k.each(resets.length, (c) => k.set(kept.at(c), now.at(c), which(entry(owners, c))));
  }

  /** Emits `body` for each change, from the highest order to the lowest. */
  eachChange(body: (change: Change) => void): void {
    const { k } = this.parts.run;
    const { resets, variables, values } = this.changes;
    const [owners, places] = [k.table("change_owner", resets), k.table("change_place", variables)];
    k.each(resets.length, (c) => body({ reset: entry(owners, c), variable: entry(places, c), value: values.at(c) }));
  }

  /** All values are taken before any variable changes. `assigned` may put another in the place of a change's own. */
  apply(firing: Vector, assigned: (change: Change) => Expr = ({ value }) => value): void {
    const { k } = this.parts.run;
    const { variables, sizes } = this.diluted;
    const before = k.vector("size_before", sizes.length);
    this.routines.values();
    this.routines.sizes();
    k.copy(before, sizes);
    this.load();
    this.eachChange((change) =>
      k.set(this.variables.at(change.variable), assigned(change), convert(firing.at(change.reset), "truth")),
    );
    this.store();
    if (sizes.length === 0) return;
    this.routines.sizes();
    const places = k.table("diluted_place", variables);
    k.each(sizes.length, (n) => {
      const [amount, old, size] = [this.variables.at(entry(places, n)), before.at(n), sizes.at(n)];
      k.set(amount, select(and(ne(old, size), size), mul(amount, div(old, size)), amount));
    });
    this.store();
  }
}
