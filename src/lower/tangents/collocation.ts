/**
 * Integrates the tangents s' = J(t)·s + g(t) across an attempted step, with J and g = ∂f/∂p taken along its interpolant.
 * The equation is linear, so its stages are one linear system, whose factors serve all directions.
 */

import { present } from "../../diagnostics/error.js";
import type { Int } from "../../kernel/ir.js";
import { type Cell, plus, type Vector } from "../../kernel/vector.js";
import { add, div, mul, neg, sub } from "../../math/arithmetic.js";
import type { Expr } from "../../math/graph.js";
import type { ModelCode } from "../model/code.js";
import { storesOf, usableSlope } from "../model/emit.js";
import { type SparseMatrix, sparse } from "../model/graph.js";
import { linearSystem, type SparseSystem } from "../solve/system.js";
import { combined, NODES, STAGES, slopesAt, weightsAt } from "./radau.js";
import { strictGradients, type Tangents } from "./tangents.js";

/** The filter of the defect. With it, the estimate at 0.4 is about the polynomial's largest error, stiff or not. */
const GAMMA = 0.2;

/** J and g at one point. */
type Slopes = Record<"jacobian" | "forcing", Vector>;

export class Collocation {
  /** The length of what counts of the step. */
  readonly span: Cell;
  private readonly slopes: readonly Slopes[];
  private readonly evaluate: (slopes: Slopes) => void;
  private readonly stages: SparseSystem;
  private readonly filter: SparseSystem;
  /** The sides of both systems. Nothing writes the auxiliary unknowns' right sides, which come last. */
  private readonly sides: Readonly<Record<"stages" | "solved" | "defect" | "filtered", Vector>>;

  constructor(
    private readonly model: ModelCode,
    private readonly tangents: Tangents,
  ) {
    const { k } = model.parts.run;
    const { entries, pattern } = model.jacobian;
    const lengths = { jacobian: entries.length, forcing: tangents.current.length };
    this.span = k.cell("tangent_span");
    this.slopes = NODES.slice(1).map(() => ({
      jacobian: k.vector("tangent_jacobian", lengths.jacobian),
      forcing: tangents.vector("forcing"),
    }));
    this.evaluate = k.routine("tangent_slopes", "The rates' slopes by states and parameters.", lengths, (slopes) => {
      const gradients = model.rates.map(strictGradients(model.graph, tangents.partial));
      model.emit([...storesOf(slopes.jacobian, entries), ...tangents.stores(slopes.forcing, gradients)]);
      k.fill(slopes.jacobian, (e) => usableSlope(slopes.jacobian.at(e)));
    });
    const differences = NODES.slice(1).map((node) => slopesAt(node).slice(1));
    this.stages = this.system("tangent_stages", differences);
    this.filter = this.system("tangent_filter", [[1 / GAMMA]]);
    this.sides = {
      stages: tangents.vector("right", STAGES * pattern.size),
      solved: tangents.vector("solved", STAGES * pattern.size),
      defect: tangents.vector("defect", pattern.size),
      filtered: tangents.vector("filtered", pattern.size),
    };
  }

  /** Finds the stages U, from Σⱼ lⱼ'(cᵢ)·Uⱼ = h·(Jᵢ·Uᵢ + gᵢ) with U₀ = s. `place` sets the model's point. */
  solve(place: (fraction: number) => void): void {
    const { tangents, span, sides } = this;
    const { k, state } = this.model.parts.run;
    const at = (vector: Vector, stage: number, p: Int, i: Int): Cell =>
      tangents.element(vector, p, plus(stage * state.length, i));
    for (const [stage, slopes] of this.slopes.entries()) this.linearise(slopes, () => place(present(NODES[stage + 1])));
    tangents.each((p, i) => {
      for (const [stage, { forcing }] of this.slopes.entries()) {
        const first = present(slopesAt(present(NODES[stage + 1]))[0]);
        k.set(
          at(sides.stages, stage, p, i),
          sub(mul(span, tangents.element(forcing, p, i)), mul(first, tangents.atNode(0, p, i))),
        );
      }
    });
    this.solveEach(this.stages, sides.stages, sides.solved);
    tangents.each((p, i) => {
      for (const stage of this.slopes.keys()) k.set(tangents.atNode(stage + 1, p, i), at(sides.solved, stage, p, i));
    });
  }

  /**
   * Gives the errors by direction and state, from the defect δ = h·(J·u + g) - u' of the polynomial u at a fraction of the
   * step. That is e = (1/γ - h·J)⁻¹·δ, or without a product, (1/γ - h·J)⁻¹·(u/γ - u' + h·g) - u.
   */
  probe(fraction: number, place: () => void): (direction: Int, state: Int) => Expr {
    const { tangents, span, sides } = this;
    const { k } = this.model.parts.run;
    const slopes = present(this.slopes[0]);
    const [values, rises] = [weightsAt(fraction), slopesAt(fraction)];
    const weights = values.map((value, node) => sub(div(value, GAMMA), present(rises[node])));
    this.linearise(slopes, place);
    tangents.each((p, i) => {
      const own = combined(weights, (node) => tangents.atNode(node, p, i));
      k.set(tangents.element(sides.defect, p, i), add(own, mul(span, tangents.element(slopes.forcing, p, i))));
    });
    this.solveEach(this.filter, sides.defect, sides.filtered);
    return (p, i) =>
      sub(
        tangents.element(sides.filtered, p, i),
        combined(values, (node) => tangents.atNode(node, p, i)),
      );
  }

  /**
   * How far the solution's velocity is from the `rates` on the interpolant, whose own velocity is `slope`. In a stiff
   * state the rates magnify the interpolant's error, so this is (1 - (1 - γ·h·J)⁻¹)·(slope - rates). It follows a probe.
   */
  correction(rates: Vector, slope: (state: Int) => Expr): (state: Int) => Expr {
    const { k } = this.model.parts.run;
    const { size } = this.model.jacobian.pattern;
    const [gap, filtered] = [k.vector("velocity_gap", size), k.vector("velocity_filtered", size)];
    k.each(size, (i) => k.set(gap.at(i), 0));
    k.each(rates.length, (i) => k.set(gap.at(i), sub(slope(i), rates.at(i))));
    this.filter.solve(gap, filtered);
    return (i) => sub(gap.at(i), div(filtered.at(i), GAMMA));
  }

  private solveEach(system: SparseSystem, right: Vector, solution: Vector): void {
    const { tangents } = this;
    system.factor();
    system.solveEach(
      tangents.count,
      (p, i) => tangents.element(right, p, i),
      (p, i) => tangents.element(solution, p, i),
    );
  }

  private linearise(slopes: Slopes, place: () => void): void {
    const { k, field, active } = this.model.parts.run;
    place();
    this.evaluate(slopes);
    k.count(field.jacobians, active);
  }

  private system(name: string, coupling: readonly (readonly number[])[]): SparseSystem {
    const { k, active } = this.model.parts.run;
    const { pattern, entries } = this.matrix(coupling);
    return linearSystem(k, name, pattern, entries, active, true);
  }

  /** coupling ⊗ I - h·diag(J₁, J₂, …). The Jacobian's auxiliary unknowns follow the states of all stages. */
  private matrix(coupling: readonly (readonly number[])[]): SparseMatrix {
    const { size, rows, columns } = this.model.jacobian.pattern;
    const n = this.model.parts.run.state.length;
    const lines = Array.from({ length: coupling.length * size }, () => new Map<number, Expr>());
    const put = (row: number, column: number, value: Expr | number): unknown =>
      lines[row]?.set(column, add(lines[row].get(column) ?? 0, value));
    for (const [stage, weights] of coupling.entries()) {
      const { jacobian } = present(this.slopes[stage]);
      const at = (i: number): number => (i < n ? stage * n + i : coupling.length * n + stage * (size - n) + i - n);
      for (const [other, weight] of weights.entries()) for (let i = 0; i < n; i++) put(at(i), other * n + i, weight);
      for (const [e, row] of rows.entries())
        put(at(row), at(present(columns[e])), row < n ? neg(mul(this.span, jacobian.at(e))) : jacobian.at(e));
    }
    return sparse(lines);
  }
}
