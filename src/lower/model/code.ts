import { present } from "../../diagnostics/error.js";
import type { Store } from "../../kernel/section.js";
import type { Cell, Vector } from "../../kernel/vector.js";
import { sideOf } from "../../math/decisions.js";
import type { Expr, Sym } from "../../math/graph.js";
import { symbolsIn } from "../../math/traverse.js";
import type { Dynamics } from "../../model/dynamics.js";
import { termsOf } from "../../model/resets.js";
import { neededFor } from "../../structure/blocks.js";
import type { Optimiser } from "../optimise/optimiser.js";
import type { Run } from "../run.js";
import { innerProduct } from "../solve/bordered.js";
import type { Product } from "../solve/system.js";
import type { Tangents } from "../tangents/tangents.js";
import type { Constants } from "./constants.js";
import { type Emission, emitStores, emitValue, storesOf, usableSlope } from "./emit.js";
import { BlockGraph, type GraphOptions, type SparseMatrix } from "./graph.js";
import { type Jacobian, jacobianOf } from "./jacobian.js";
import type { Roots } from "./roots.js";

export interface ModelParts {
  readonly run: Run;
  readonly dynamics: Dynamics;
  readonly constants: Constants;
  readonly roots: Roots;
  readonly optimiser: Optimiser;
  /** The state and the time that the model's routines read. */
  readonly point: Vector;
  readonly time: Cell;
  /** Only of a kernel with sensitivities. */
  readonly tangents?: Tangents | undefined;
}

/** What the model can give at a point. The Jacobian is the entries of its pattern. */
const QUANTITIES = ["rates", "jacobian", "timeDerivative", "diagonal"] as const;
export type Quantity = (typeof QUANTITIES)[number];
export type Outputs = Partial<Record<Quantity, Vector>>;

export const ratesOf = ({ dynamics }: ModelParts): Expr[] => dynamics.states.map(({ rate }) => rate);

export const resetTermsOf = ({ dynamics }: ModelParts): Expr[] => dynamics.resets.flatMap(termsOf);

/** Sets where the model's routines evaluate it. */
export function movePoint({ run, point, time }: ModelParts, state: Vector, at: Expr): void {
  if (state !== point) run.k.copy(point, state);
  run.k.set(time, at);
}

/** A function that gives a value that a cell might have: a state's initial value, or a parameter's own. */
export function typicalIn({ dynamics, point, constants }: ModelParts): (cell: Expr) => number {
  const starts = new Map<Expr, Expr>(dynamics.states.map(({ initial }, i) => [point.at(i), initial]));
  return (cell) => {
    const start = starts.get(cell);
    return start?.kind === "constant" ? start.value : constants.options.typical(cell);
  };
}

export function emissionOf({ run, roots, optimiser }: ModelParts): Emission {
  return {
    run,
    optimise: (section) => optimiser.optimise(section),
    solve: (loop, equations) => roots.follow(loop, equations),
  };
}

/** The model as a graph over the point's cells, as far as `wanted` needs it. */
export function modelGraph(
  parts: ModelParts,
  wanted: readonly Expr[],
  transform?: GraphOptions["transform"],
): BlockGraph {
  const { run, dynamics, constants, point, time } = parts;
  const given = new Map<Sym, Expr>([...constants.values, [dynamics.time, time]]);
  for (const [i, { symbol }] of dynamics.states.entries()) given.set(symbol, point.at(i));
  return new BlockGraph(run.k, neededFor(dynamics.blocks, symbolsIn(wanted)).blocks, given, {
    ...constants.options,
    transform,
    differentials: parts.tangents,
  });
}

/** The routines that evaluate the model. Each is written once, however many stages call it. */
export class ModelCode {
  readonly rates: readonly Expr[];
  private readonly routines = new Map<string, (outputs: Outputs) => void>();
  private slopes: Jacobian | undefined;
  private diagonal: readonly Expr[] | undefined;
  private product: Product | undefined;

  /** With `plain` the Jacobian has no auxiliary unknowns. */
  constructor(
    readonly parts: ModelParts,
    readonly graph: BlockGraph,
    private readonly plain: boolean,
  ) {
    this.rates = parts.dynamics.states.map(({ rate }) => graph.value(rate));
  }

  get jacobian(): SparseMatrix {
    return this.derivatives().matrix;
  }

  /** If the rates can jump as the state changes: emits a number that tells on which side of each jump the point is. */
  get side(): (() => Expr) | undefined {
    const side = sideOf(this.rates, this.parts.point.cells());
    return side && (() => emitValue(this.parts.run.k, side, (stores) => this.emit(stores)));
  }

  valuesOf(quantity: Quantity): readonly Expr[] {
    if (quantity === "rates") return this.rates;
    const { matrix, byTime } = this.derivatives();
    if (quantity !== "diagonal") return quantity === "jacobian" ? matrix.entries : byTime;
    this.diagonal ??= this.derivatives().diagonal();
    return this.diagonal;
  }

  /** Evaluates the model at its point, sharing what the outputs have in common. */
  evaluate(outputs: Outputs, lanes: Expr): void {
    const { k, field } = this.parts.run;
    const quantities = QUANTITIES.filter((quantity) => outputs[quantity]);
    const name = quantities.join("_and_");
    const lengths = Object.fromEntries(quantities.map((quantity) => [quantity, this.valuesOf(quantity).length]));
    const routine =
      this.routines.get(name) ??
      (k.routine(`model_${name}`, `Evaluates ${this.parts.dynamics.model.name} at the point.`, lengths, (vectors) => {
        this.emit(quantities.flatMap((quantity) => storesOf(present(vectors[quantity]), this.valuesOf(quantity))));
        for (const quantity of quantities.filter((q) => q !== "rates")) {
          const slopes = present(vectors[quantity]);
          k.fill(slopes, (e) => usableSlope(slopes.at(e)));
        }
      }) as (outputs: Outputs) => void);
    this.routines.set(name, routine);
    routine(outputs);
    if (outputs.rates) k.count(field.evaluations, lanes);
    if (outputs.jacobian) k.count(field.jacobians, lanes);
  }

  /** result = J·vector */
  multiply(jacobian: Vector, vector: Vector, result: Vector): void {
    const { k, state, active } = this.parts.run;
    this.product ??= innerProduct(k, this.jacobian.pattern, state.length, active);
    this.product(jacobian, vector, result);
  }

  emit(stores: readonly Store[]): void {
    emitStores(this.graph, stores, emissionOf(this.parts));
  }

  protected differentiate(): Jacobian {
    return jacobianOf(this.graph, this.rates, this.parts.point.cells(), this.parts.time, this.plain);
  }

  private derivatives(): Jacobian {
    this.slopes ??= this.differentiate();
    return this.slopes;
  }
}
