/** Where a cell keeps its derivatives by the parameters and initial values, and how they enter the model's graph. */

import { present } from "../../diagnostics/error.js";
import type { Int } from "../../kernel/ir.js";
import { WIDEST } from "../../kernel/passes/wide.js";
import type { Store } from "../../kernel/section.js";
import { type Cell, entry, plus, times, type Vector } from "../../kernel/vector.js";
import { add, and, div, eq, ge, gt, lt, ne, select } from "../../math/arithmetic.js";
import { FLAT, type Gradient, seeds } from "../../math/differentiate.js";
import { abs, POW, SQRT } from "../../math/functions.js";
import { constant, type Expr, operandsOf, type Sym, ZERO } from "../../math/graph.js";
import { partsOfTangent } from "../../math/tangent.js";
import { rewriter } from "../../math/traverse.js";
import type { Dynamics } from "../../model/dynamics.js";
import type { Variable } from "../../model/model.js";
import { givenTo } from "../../model/overrides.js";
import type { Constants, Nudge } from "../model/constants.js";
import type { BlockGraph, Differentials } from "../model/graph.js";
import type { Run } from "../run.js";
import { combined, STAGES, weightsAt } from "./radau.js";

/** A parameter or a state, by a name whose value is scale × variable + offset. */
export interface Direction {
  readonly name: string;
  readonly variable: Variable;
  readonly scale: number;
}

/** Each direction's change is a cell that stays 0, and is added to the value that the variable starts with. */
export function nudgesOf({ k }: Run, directions: readonly Direction[]): Nudge[] {
  return directions.map(({ variable, scale }) => {
    const cell = k.cell("nudge");
    const [{ symbol }, change] = givenTo(variable, div(cell, scale));
    return { cell, symbol, change };
  });
}

/** A solver may take the slope of a root at 0 for 0. A result may not, so here it is infinite if the radicand moves. */
export function strictGradients(graph: BlockGraph, seedOf: (cell: Sym) => Gradient): (root: Expr) => Gradient {
  const gradientOf = (root: Expr): Gradient => present(gradientsOf([root])[0]);
  const gradientsOf = graph.differentiator(seedOf, {
    loop: () => undefined,
    term(node, gradient) {
      const [base, power = constant(0.5)] = operandsOf(node, POW) ?? operandsOf(node, SQRT) ?? [];
      if (!base || gradient.size === 0) return undefined;
      const [isSteep, changes] = [and(eq(base, 0), gt(power, 0), lt(power, 1)), gradientOf(base)];
      const strict = (key: number, slope: Expr): Expr =>
        select(and(isSteep, ne(changes.get(key) ?? 0, 0)), Number.POSITIVE_INFINITY, slope);
      return new Map([...gradient].map(([key, slope]) => [key, strict(key, slope)]));
    },
  });
  return gradientOf;
}

export class Tangents implements Differentials {
  readonly count: number;
  /** The states' tangents at the run's time, and at the model's point. See `element` for their order. */
  readonly current: Vector;
  readonly atPoint: Vector;
  /** Those at the stages of the last attempt. */
  private readonly stages: readonly Vector[];
  /** The tangent of the model's time, which is 0 except while the resets at a moving edge are applied. */
  readonly clock: Vector;
  /** The size of what each direction changes, in the units of its name. */
  readonly sizes: Vector;
  /** The number of the first direction as a culprit. */
  readonly firstCulprit: number;
  /** The parameters that follow from others and the discrete variables, and their tangents. */
  private readonly followers: readonly Sym[];
  private readonly followed: Vector;
  private readonly initial: Vector;
  private readonly stride: number;
  private readonly ofConstants = new Map<Expr, Gradient>();
  private readonly ofPoint = new Map<Expr, Gradient>();
  private readonly owners = new Map<Expr, Expr>();

  constructor(
    private readonly run: Run,
    private readonly dynamics: Dynamics,
    private readonly constants: Constants,
    { point, time }: { readonly point: Vector; readonly time: Cell },
    directions: readonly Direction[],
  ) {
    const { k, state } = run;
    this.count = directions.length;
    this.stride = k.hasSpareLanes && this.count > 1 ? WIDEST * Math.ceil(this.count / WIDEST) : this.count;
    this.firstCulprit = run.blame(directions.map(({ name }) => name));
    [this.current, this.atPoint] = [this.vector("state"), this.vector("point")];
    this.stages = Array.from({ length: STAGES }, () => this.vector("stage"));
    [this.clock, this.sizes] = [k.vector("tangent_time", this.count), k.vector("tangent_size", this.count)];
    const formed = new Set(directions.flatMap(({ variable }) => variable.formOf?.variable.symbol ?? []));
    this.followers = constants.kept().flatMap(([name]) => (constants.isGiven(name) && !formed.has(name) ? [] : name));
    this.followed = this.vector("parameter", this.followers.length);
    this.initial = this.vector("initial", state.length + this.followers.length + 1);

    for (const [name, cell] of constants.kept()) {
      const own = directions.flatMap(({ variable, scale }, p) =>
        variable.symbol === name ? [[p, constant(1 / scale)] as const] : [],
      );
      this.ofConstants.set(cell, new Map(own));
    }
    for (const name of this.followers) {
      const tangents = this.byDirection((p) => this.cellOf(name, p));
      this.ofConstants.set(present(constants.values.get(name)), new Map(tangents.entries()));
    }
    this.link(time, this.clock.cells());
    for (const [i, cell] of point.cells().entries()) {
      const tangents = this.byDirection((p) => this.element(this.atPoint, p, i));
      this.link(cell, tangents);
      for (const tangent of tangents) this.owners.set(tangent, cell);
    }
  }

  /** A value for each direction. */
  byDirection<T>(value: (direction: number) => T): T[] {
    return Array.from({ length: this.count }, (_, p) => value(p));
  }

  /** A vector with a number for each direction and each state, or each of so many `rows`. */
  vector(name: string, rows = this.run.state.length): Vector {
    return this.run.k.vector(`tangent_${name}`, rows * this.stride);
  }

  /** The directions lie side by side, so that a single cell can give them the processor's lanes. */
  element(vector: Vector, direction: Int, row: Int): Cell {
    return vector.at(plus(times(row, this.stride), direction));
  }

  /** What fills such a vector with gradients. */
  stores(vector: Vector, gradients: readonly Gradient[]): Store[] {
    return gradients.flatMap((gradient, row) =>
      this.byDirection((p): Store => [this.element(vector, p, row), gradient.get(p) ?? ZERO]),
    );
  }

  /** The tangent at a node of the last attempt, of which the first is its start. */
  atNode(node: number, direction: Int, state: Int): Cell {
    return this.element(this.stages[node - 1] ?? this.current, direction, state);
  }

  /** Where the current tangent of a state or a discrete variable is. */
  cellOf(name: Sym, direction: number): Cell {
    const state = this.dynamics.states.findIndex(({ symbol }) => symbol === name);
    if (state >= 0) return this.element(this.current, direction, state);
    return this.element(this.followed, direction, this.followers.indexOf(name));
  }

  /** Says where the tangents of one more cell are. */
  link(cell: Expr, tangents: readonly Expr[]): void {
    this.ofPoint.set(cell, new Map(tangents.entries()));
  }

  /** The gradient of a cell while the state and the time are held. */
  readonly partial = (cell: Sym): Gradient => this.ofConstants.get(cell) ?? FLAT;

  readonly total = (cell: Sym): Gradient => this.ofPoint.get(cell) ?? this.partial(cell);

  resolver(graph: BlockGraph): (expr: Expr) => Expr {
    const gradientOf = strictGradients(graph, this.total);
    return rewriter((node) => {
      const parts = partsOfTangent(node);
      return parts && (gradientOf(parts[0]).get(parts[1]) ?? ZERO);
    });
  }

  ownerOf(cell: Expr): Expr | undefined {
    return this.owners.get(cell);
  }

  /** What must be computed together with the initial values, from their graph. */
  readonly atStart = (graph: BlockGraph): Store[] => {
    const { nudges } = this.constants;
    const gradientOf = strictGradients(graph, seeds(nudges.map(({ cell }) => cell)));
    const gradient = (name: Sym): Gradient => gradientOf(graph.value(name));
    const sizes = nudges.map(({ symbol }, p) => abs(div(graph.value(symbol), gradient(symbol).get(p) ?? 0)));
    const names = [...this.dynamics.states.map(({ symbol }) => symbol), ...this.followers];
    return this.stores(this.initial, [...names.map(gradient), new Map(sizes.entries())]);
  };

  start(fresh: Expr): void {
    const { k } = this.run;
    let at = 0;
    for (const vector of [this.current, this.followed, this.sizes]) {
      k.copy(vector, this.initial.slice(at, vector.length), fresh);
      at += vector.length;
    }
    k.fill(this.clock, () => 0);
  }

  eachDirection(body: (direction: Int) => void): void {
    this.run.k.range(0, this.count, body, this.clock.padded);
  }

  /** Emits `body` for each direction and each of the states `reads`, or of all. */
  each(body: (direction: Int, state: Int) => void, reads?: readonly number[]): void {
    const { k, state } = this.run;
    const some = reads && reads.length < state.length ? k.table("tangent_read", reads) : undefined;
    k.each(reads?.length ?? state.length, (n) => this.eachDirection((p) => body(p, some ? entry(some, n) : n)));
  }

  /** Puts the tangents at a fraction of what counts of the last attempt in the model's point. */
  place(fraction: Expr, reads?: readonly number[]): void {
    const { k } = this.run;
    const theta = k.let("fraction", fraction);
    const weights = weightsAt(theta).map((weight) => k.let("weight", weight));
    this.each((p, i) => {
      const inside = combined(weights, (node) => this.atNode(node, p, i));
      k.set(this.element(this.atPoint, p, i), select(ge(theta, 1), this.atNode(STAGES, p, i), inside));
    }, reads);
  }

  /** Takes over the tangents at the end of the last attempt. */
  moveOn(lanes: Expr): void {
    this.each((p, i) => this.run.k.set(this.atNode(0, p, i), this.atNode(STAGES, p, i), lanes));
  }

  /** Makes the current tangents the end of a step of no length. */
  stay(lanes: Expr): void {
    this.each((p, i) => this.run.k.set(this.atNode(STAGES, p, i), this.atNode(0, p, i), lanes));
  }

  /** Notes a failure in one direction. */
  noteFault(lanes: Expr, status: number, direction: Expr | number): void {
    this.run.noteFault(lanes, status, () => add(this.firstCulprit, direction));
  }
}
