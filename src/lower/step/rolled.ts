import type { Call } from "../../compose/lift.js";
import type { Part, Rolled } from "../../compose/roll.js";
import { present } from "../../diagnostics/error.js";
import type { Vector } from "../../kernel/vector.js";
import type { Expr, Sym } from "../../math/graph.js";
import { postOrder } from "../../math/traverse.js";
import { type Block, neededFor } from "../../structure/blocks.js";
import { Calls } from "./calls.js";
import type { StepCode, StepContext } from "./context.js";
import { elementOf, elementwise, type Locate } from "./elementwise.js";
import { type ImplicitHost, solveImplicit } from "./implicit.js";
import type { LinearStages } from "./rounding.js";

/** A step as loops over the states, between calls of the model's shared routines. */
export class RolledStep implements StepCode, ImplicitHost {
  readonly calls: Calls;
  readonly matrices: ImplicitHost["matrices"] = new Map();
  private readonly vectors: Map<Sym, Vector>;
  private readonly emitted = new Set<Block>();

  /** Every attempt computes `eager`. */
  constructor(
    readonly context: StepContext,
    readonly rolled: Rolled,
    eager: readonly Sym[],
  ) {
    this.vectors = new Map(context.given);
    const sides = this.blocksFor(eager).flatMap(({ equations }) =>
      equations.flatMap(({ left, right }) => [left, right]),
    );
    this.calls = new Calls(context, this, new Set(this.callsIn(sides)));
  }

  get linearStages(): LinearStages[] {
    return [...this.matrices.values()].flatMap(({ stages }) => stages ?? []);
  }

  compute(wanted: readonly Sym[]): void {
    this.calls.carryRates();
    for (const block of this.blocksFor(wanted).filter((needed) => !this.emitted.has(needed))) {
      this.emitted.add(block);
      if (block.kind !== "assignment") solveImplicit(this, block);
      else {
        for (const call of this.callsIn([block.value])) this.calls.ensure(call);
        this.assign(this.sliceOf(present(block.unknowns[0])), block.value);
      }
    }
  }

  vectorOf(variable: Sym): Vector {
    const { run, lifted } = this.context;
    const length = lifted.shapes.get(variable) === "states" ? run.state.length : 1;
    if (!this.vectors.has(variable)) this.vectors.set(variable, run.k.vector(variable.name, length));
    return present(this.vectors.get(variable));
  }

  scalar(expr: Expr): Expr {
    return elementOf(expr, (leaf) => (leaf.kind === "symbol" ? this.vectorOf(leaf).at(0) : undefined), 0);
  }

  sliceOf(expr: Expr): Vector {
    const { variable, within, call } = this.partOf(expr);
    const whole = call ? this.calls.resultOf(call) : this.vectorOf(variable);
    return within && within.length < whole.length ? whole.slice(within.start, within.length) : whole;
  }

  partOf(expr: Expr): Part {
    return present(this.rolled.parts.get(expr));
  }

  readonly locate: Locate = (leaf) => {
    const part = this.rolled.parts.get(leaf);
    if (!part) return leaf.kind === "symbol" ? this.vectorOf(leaf).at(0) : undefined;
    const slice = this.sliceOf(leaf);
    return part.within ? (index) => slice.at(index) : slice.at(0);
  };

  assign(target: Vector, value: Expr): void {
    const { k } = this.context.run;
    k.fill(target, elementwise(k, value, this.locate));
  }

  callsIn(exprs: readonly Expr[]): Call[] {
    return [...new Set(postOrder(exprs).flatMap((node) => this.rolled.parts.get(node)?.call ?? []))];
  }

  private blocksFor(wanted: readonly Sym[]): Rolled["blocks"][number][] {
    return neededFor(this.rolled.blocks, wanted.flatMap(this.rolled.partsOf) as Sym[]).blocks;
  }
}
