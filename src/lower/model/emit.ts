import { present } from "../../diagnostics/error.js";
import type { Builder } from "../../kernel/builder.js";
import { loader } from "../../kernel/passes/carry.js";
import { rewritten, type Section, type Store } from "../../kernel/section.js";
import type { Cell, Vector } from "../../kernel/vector.js";
import { select } from "../../math/arithmetic.js";
import { sideOf } from "../../math/decisions.js";
import { finite } from "../../math/functions.js";
import type { Expr } from "../../math/graph.js";
import { containing, invariants } from "../../math/traverse.js";
import type { Run } from "../run.js";
import type { NewtonProblem } from "../solve/newton.js";
import { linearSystem } from "../solve/system.js";
import { type BlockGraph, inputsOf, type Loop } from "./graph.js";

export type NonlinearLoop = Extract<Loop, { kind: "nonlinear" }>;

/** The equations of a nonlinear loop, ready for Newton. */
export type LoopEquations = Pick<NewtonProblem, "unknowns" | "residuals" | "system" | "evaluate" | "linearise"> & {
  /** Makes `NewtonProblem.side`. */
  findSide(): NewtonProblem["side"];
  /** Stores any expressions of the loop's unknowns and inputs. */
  emit(stores: readonly Store[]): void;
};

export interface Emission {
  readonly run: Run;
  readonly optimise: (section: Section) => Section;
  /** Leaves the solution in the unknowns, or NaN where there is none. */
  solve(loop: NonlinearLoop, equations: LoopEquations): void;
}

export const storesOf = (target: Vector, values: readonly Expr[]): Store[] =>
  values.map((value, i) => [target.at(i), value]);

export function emitValue(k: Builder, value: Expr, emit: (stores: readonly Store[]) => void): Expr {
  const cell = k.cell("value");
  emit([[cell, value]]);
  return cell;
}

/** Emits code that does `stores`, after solving the loops that their values need. */
export function emitStores(graph: BlockGraph, stores: readonly Store[], { run, optimise, solve }: Emission): void {
  const { k } = run;
  const kept = new Map<Expr, Cell>();
  const emit = (batch: readonly Store[]): void => {
    const section = { stores: batch, labels: k.traits.readable ? graph.labels : new Map() };
    k.section(optimise(kept.size > 0 ? rewritten(section, loader(kept)) : section));
  };

  for (const loop of graph.loopsUnder(stores.map(([, value]) => value))) {
    const { pattern, entries } = loop.matrix;
    const matrix = k.vector("loop_matrix", entries.length);
    const system = linearSystem(k, "loop", pattern, matrix, run.active);
    // What a loop reads is computed once: not in each iteration, and not again by the code after it.
    const unknowns = new Set<Expr>(loop.solutions.flatMap((solution) => solution.cells()));
    const varies = containing((node) => unknowns.has(node));
    const inputs = invariants(inputsOf(loop), varies).filter((input) => !kept.has(input));
    const known = k.vector("loop_input", inputs.length);
    emit(storesOf(known, inputs));
    for (const [i, input] of inputs.entries()) kept.set(input, known.at(i));

    if (loop.kind === "linear") {
      const right = k.vector("loop_right", pattern.size);
      emit(storesOf(matrix, entries));
      system.factor();
      loop.sides.forEach((side, n) => {
        emit(storesOf(right, side));
        system.solve(right, present(loop.solutions[n]));
      });
    } else {
      const residuals = k.vector("loop_residual", pattern.size);
      const renewing = k.cell("renewing");
      const evaluate = (): void => emit(storesOf(residuals, loop.residuals));
      const linearise = (lanes: Expr): void => {
        k.set(renewing, lanes);
        emit(
          storesOf(
            matrix,
            entries.map((entry, e) => select(renewing, usableSlope(entry), matrix.at(e))),
          ),
        );
      };
      const findSide = (): NewtonProblem["side"] => {
        const side = sideOf(loop.residuals, loop.solutions[0].cells());
        return side && (() => emitValue(k, side, emit));
      };
      solve(loop, { unknowns: loop.solutions[0], residuals, system, evaluate, linearise, findSide, emit });
    }
  }
  emit(stores);
}

/** A slope that is not finite is of no use to a solver. With 0 in its place, iteration or step control still work. */
export const usableSlope = (slope: Expr): Expr => select(finite(slope), slope, 0);
