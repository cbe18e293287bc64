/**
 * The model while it slides along surfaces w = 0 (Filippov 1988, section 4). With f the rates below them all, and d the
 * difference that the other side of a surface makes, the rates are f + Σ α·d, with weights α that keep each w constant.
 */
import { present } from "../../diagnostics/error.js";
import type { Int } from "../../kernel/ir.js";
import type { Store } from "../../kernel/section.js";
import { type Cell, entry, listed, offsetsOf, plus, type Vector } from "../../kernel/vector.js";
import { add, and, div, mul, neg, select, sub, sum } from "../../math/arithmetic.js";
import { differentiator, type Gradient, seeds } from "../../math/differentiate.js";
import { convert, type Expr, ZERO } from "../../math/graph.js";
import { ModelCode, type ModelParts, type Outputs } from "./code.js";
import { storesOf, usableSlope } from "./emit.js";
import type { BlockGraph } from "./graph.js";
import type { Jacobian } from "./jacobian.js";
import type { Surface } from "./surfaces.js";

/** Solves sparse equations in their order. Each row maps an unknown's index to its coefficient. */
function solved(rows: Map<number, Expr>[], sides: Expr[]): Expr[] {
  for (const [p, pivot] of rows.entries()) {
    for (const [i, row] of rows.entries()) {
      if (i <= p || !row.has(p)) continue;
      const factor = div(present(row.get(p)), present(pivot.get(p)));
      for (const [j, value] of pivot) if (j > p) row.set(j, sub(row.get(j) ?? 0, mul(factor, value)));
      sides[i] = sub(present(sides[i]), mul(factor, present(sides[p])));
    }
  }
  const x: Expr[] = [];
  for (const [p, row] of [...rows.entries()].reverse()) {
    const known = [...row].flatMap(([j, value]) => (j > p ? mul(value, present(x[j])) : []));
    x[p] = div(sub(present(sides[p]), sum(known)), present(row.get(p)));
  }
  return x;
}

export class SlidingModel extends ModelCode {
  /** Whether the lane slides along each surface, and along any. While it does, the members' modes are those below. */
  readonly along: Vector;
  readonly slides: Cell;
  /** The weights α, and how fast each d changes its own w. */
  readonly weights: Vector;
  readonly pulls: Vector;
  /** Each surface's d, for the states in its `effects`. A reset's is set once, and stays. */
  readonly differences: readonly Vector[];
  /** Computes the weights at the model's point. */
  readonly weigh: () => void;
  private readonly corrections = new Map<string, (outputs: Outputs) => void>();
  private readonly below: Vector;
  private readonly allDifferences: Vector;
  private readonly starts: readonly number[];
  private readonly symbolic: { weights: Expr[]; pulls: Expr[]; rates: Map<number, Expr> };
  private projection: { blended: Outputs; jacobian: Map<number, Expr>; timeDerivative: Map<number, Expr> } | undefined;

  constructor(
    parts: ModelParts,
    graph: BlockGraph,
    plain: boolean,
    private readonly surfaces: readonly Surface[],
    private readonly modes: Vector,
  ) {
    super(parts, graph, plain);
    const { k } = parts.run;
    const vector = (name: string): Vector => k.vector(`slide_${name}`, surfaces.length);
    [this.along, this.weights, this.pulls, this.slides] = [
      vector("on"),
      vector("weight"),
      vector("pull"),
      k.cell("slides"),
    ];
    this.below = k.vector("rates_below", parts.point.length);
    this.starts = offsetsOf(surfaces.map(({ effects }) => effects.length));
    this.allDifferences = k.vector("rate_difference", present(this.starts.at(-1)));
    this.differences = surfaces.map(({ effects }, s) =>
      this.allDifferences.slice(present(this.starts[s]), effects.length),
    );
    this.symbolic = this.formulas();
    this.weigh = k.procedure("slide_weights", "The weights of the sides that a solution slides between.", () =>
      this.emitWeights(),
    );
  }

  override evaluate(outputs: Outputs, lanes: Expr): void {
    const { k } = this.parts.run;
    super.evaluate(outputs, lanes);
    const name = Object.keys(outputs).sort().join("_and_");
    const lengths = Object.fromEntries(Object.entries(outputs).map(([quantity, { length }]) => [quantity, length]));
    const correct =
      this.corrections.get(name) ??
      (k.routine(`slide_${name}`, "Puts the sliding rates in the place of those below.", lengths, (vectors) =>
        this.correct(vectors),
      ) as (outputs: Outputs) => void);
    this.corrections.set(name, correct);
    k.when(this.slides, () => correct(outputs));
  }

  private correct(outputs: Outputs): void {
    const slides = this.parts.run.k.let("slides", convert(this.slides, "truth"));
    this.weigh();
    if (outputs.rates) this.overwrite(outputs.rates, this.symbolic.rates, slides);
    if (outputs.jacobian || outputs.timeDerivative) this.projectSlopes(outputs, slides);
  }

  /** The sliding rates' slopes have more entries than the model's own. Those come last, and are otherwise 0. */
  protected override differentiate(): Jacobian {
    const unblended = super.differentiate();
    const { run, point, time } = this.parts;
    const { size, rows, columns } = unblended.matrix.pattern;
    const blended = {
      jacobian: run.k.vector("blended", rows.length),
      timeDerivative: run.k.vector("blended", point.length),
    };
    const slopes = new Map(
      this.below
        .cells()
        .map((cell, i): [Expr, Map<number, Expr>] => [cell, new Map([[size, blended.timeDerivative.at(i)]])]),
    );
    const places = new Map(rows.map((row, e) => [row * size + present(columns[e]), e]));
    for (const [e, row] of rows.entries())
      if (row < point.length) slopes.get(this.below.at(row))?.set(present(columns[e]), blended.jacobian.at(e));
    const ofState = seeds(point.cells());
    const ofTime: Gradient = new Map([[size, add(1)]]);
    const gradientOf = differentiator((cell) => slopes.get(cell) ?? (cell === time ? ofTime : ofState(cell)));

    const pattern = { size, rows: [...rows], columns: [...columns] };
    this.projection = { blended, jacobian: new Map(), timeDerivative: new Map() };
    for (const [row, rate] of this.symbolic.rates) {
      const gradient = gradientOf(rate);
      this.projection.timeDerivative.set(row, usableSlope(gradient.get(size) ?? ZERO));
      for (const [column, slope] of gradient) {
        if (column === size) continue;
        if (!places.has(row * size + column)) {
          places.set(row * size + column, pattern.rows.push(row) - 1);
          pattern.columns.push(column);
        }
        this.projection.jacobian.set(present(places.get(row * size + column)), usableSlope(slope));
      }
    }
    const entries = pattern.rows.map((_, e) => unblended.matrix.entries[e] ?? ZERO);
    return { ...unblended, matrix: { pattern, entries } };
  }

  /** ∇w·(f + Σ α·d) + ∂w/∂t = 0 for each surface that the lane slides along, and α = 0 for the others. */
  private formulas(): SlidingModel["symbolic"] {
    const { surfaces, along, below } = this;
    const n = below.length;
    const acting = new Map<number, [surface: number, difference: Expr][]>();
    for (const [s, { effects }] of surfaces.entries()) {
      for (const [e, i] of effects.entries())
        acting.set(i, [...(acting.get(i) ?? []), [s, present(this.differences[s]).at(e)]]);
    }
    const rows = surfaces.map(({ normal }, s) => {
      const row = new Map<number, Expr>([[s, ZERO]]);
      for (const [i, slope] of normal) {
        for (const [other, difference] of acting.get(i) ?? [])
          row.set(other, add(row.get(other) ?? 0, mul(slope, difference)));
      }
      return new Map(
        [...row].map(([other, value]) => [
          other,
          select(and(along.at(s), along.at(other)), value, Number(other === s)),
        ]),
      );
    });
    const drifts = surfaces.map(({ normal }) =>
      sum([...normal].map(([i, slope]) => mul(slope, i < n ? below.at(i) : 1))),
    );
    const pulls = rows.map((row, s) => present(row.get(s)));
    const weights = solved(
      rows,
      drifts.map((drift, s) => select(along.at(s), neg(drift), 0)),
    );
    const rates = new Map(
      [...acting].map(([i, differences]) => [
        i,
        add(below.at(i), ...differences.map(([s, d]) => select(along.at(s), mul(present(weights[s]), d), 0))),
      ]),
    );
    // A state that alone decides a surface stays on it to the last bit.
    for (const [s, { normal }] of surfaces.entries()) {
      const [only, another] = [...normal].filter(([i]) => i < n);
      if (!only || another) continue;
      const [i, slope] = only;
      rates.set(i, select(along.at(s), neg(div(normal.get(n) ?? 0, slope)), rates.get(i) ?? below.at(i)));
    }
    return { weights, pulls, rates };
  }

  /** Emits `body` on the far side of each surface between two rates that some lane slides along. */
  private eachSide(body: (surface: Int, lanes: Expr) => void): void {
    const { surfaces, modes } = this;
    const { k } = this.parts.run;
    const members = surfaces.flatMap((surface) => surface.members);
    const starts = k.table("slide_members", offsetsOf(surfaces.map((surface) => surface.members.length)));
    const places = k.table(
      "slide_mode",
      members.map(({ member }) => member.index),
    );
    const rise = listed(
      k,
      "slide_rise",
      members.map((member) => member.rise),
    );
    const hasSides = listed(
      k,
      "slide_sides",
      surfaces.map(({ reset }) => Number(reset === undefined)),
    );
    k.each(surfaces.length, (s) => {
      const lanes = k.let("lanes", and(this.along.at(s), hasSides(s)));
      const cross = (way: number): void =>
        k.range(entry(starts, s), entry(starts, plus(s, 1)), (m) => {
          const mode = modes.at(entry(places, m));
          k.set(mode, add(mode, mul(way, rise(m))), lanes);
        });
      k.when(lanes, () => {
        cross(1);
        body(s, lanes);
        cross(-1);
      });
    });
  }

  private emitWeights(): void {
    const { surfaces, below, symbolic } = this;
    const { k, active } = this.parts.run;
    const above = k.vector("rates_above", below.length);
    const [starts, states] = [
      k.table("slide_effects", this.starts),
      k.table(
        "slide_state",
        surfaces.flatMap(({ effects }) => effects),
      ),
    ];
    super.evaluate({ rates: below }, and(active, this.slides));
    this.eachSide((s, lanes) => {
      super.evaluate({ rates: above }, and(active, lanes));
      k.range(entry(starts, s), entry(starts, plus(s, 1)), (e) =>
        k.set(this.allDifferences.at(e), sub(above.at(entry(states, e)), below.at(entry(states, e))), lanes),
      );
    });
    this.emit([...storesOf(this.weights, symbolic.weights), ...storesOf(this.pulls, symbolic.pulls)]);
  }

  /** `outputs` hold the slopes below. They are blended like the rates, and then differentiated through the weights. */
  private projectSlopes(outputs: Outputs, lanes: Expr): void {
    const { k } = this.parts.run;
    this.valuesOf("jacobian");
    const projection = present(this.projection);
    const wanted = (["jacobian", "timeDerivative"] as const).filter((quantity) => outputs[quantity]);
    const above: Outputs = Object.fromEntries(
      Object.entries(outputs).map(([quantity, { length }]) => [quantity, k.vector("slopes_above", length)]),
    );
    const vectorsOf = (quantity: (typeof wanted)[number]): [Vector, Vector, Vector] => [
      present(projection.blended[quantity]),
      present(outputs[quantity]),
      present(above[quantity]),
    ];
    for (const [blended, below] of wanted.map(vectorsOf)) k.copy(blended, below);
    this.eachSide((s, sliding) => {
      super.evaluate(above, and(this.parts.run.active, sliding));
      for (const [blended, below, other] of wanted.map(vectorsOf))
        k.fill(blended, (e) => add(blended.at(e), mul(this.weights.at(s), sub(other.at(e), below.at(e)))), sliding);
    });
    for (const quantity of wanted) {
      const [blended, target] = vectorsOf(quantity);
      k.copy(target.slice(0, blended.length), blended, lanes);
      this.overwrite(target, projection[quantity], lanes);
    }
  }

  private overwrite(target: Vector, values: ReadonlyMap<number, Expr>, lanes: Expr): void {
    const { k } = this.parts.run;
    const [places, results] = [k.table("slide_place", [...values.keys()]), k.vector("slide_result", values.size)];
    const stores: Store[] = storesOf(results, [...values.values()]);
    this.emit(stores);
    k.each(values.size, (n) => k.set(target.at(entry(places, n)), results.at(n), lanes));
  }
}
