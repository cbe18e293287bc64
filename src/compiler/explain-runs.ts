/** Which view of a step each kind of run solves, and the blocks of the vector view. */

import { withoutDiscrete } from "../compose/classes.js";
import { type Call, liftCalls, variablesIn } from "../compose/lift.js";
import { describePart, type Rolled, roll } from "../compose/roll.js";
import { present } from "../diagnostics/error.js";
import { Builder } from "../kernel/builder.js";
import type { Traits } from "../kernel/ir.js";
import { BlockGraph, type SparseMatrix } from "../lower/model/graph.js";
import { jacobianOf } from "../lower/model/jacobian.js";
import { tabulatedState } from "../lower/optimise/tabulated.js";
import { eagerVariables, substitutes } from "../lower/step/choice.js";
import { couplingOf } from "../lower/step/coupling.js";
import { apply, type Expr, type Sym } from "../math/graph.js";
import { printed } from "../math/print.js";
import { substituter } from "../math/traverse.js";
import { type Dynamics, tearingOf } from "../model/dynamics.js";
import { type Block, neededFor, needsOf } from "../structure/blocks.js";
import type { Problem } from "./load.js";
import { recipientOf } from "./variables.js";

/** A kind of run, and the view whose blocks it solves. */
export interface ExplainedRun {
  readonly stepping: "errorControl" | "fixed";
  /** A run with tables is listed only where they change the view. */
  readonly tables?: true;
  readonly view: "scalar" | "vector";
}

/** A block of the scheme's own equations, whose unknowns are whole vectors. */
export interface VectorBlock {
  readonly kind: "assignment" | "linear" | "nonlinear";
  readonly unknowns: readonly string[];
  readonly equations: readonly string[];
  /** The indices of the earlier blocks that it reads. */
  readonly needs: readonly number[];
  /** How many numbers are assigned, or are in the tears. */
  readonly size: number;
  /** For a system: the unknowns that are solved for. The others follow from them. */
  readonly tears?: readonly string[];
  /** What it is computed for, if fixed steps leave it out. */
  readonly only?: "errorControl" | "interpolant";
}

/** No code is written here, so any will do. */
const TRAITS: Traits = {
  manyLanes: false,
  expTable: 0,
  alsoUntabled: false,
  fusedMultiplyAdd: false,
  batches: false,
  slowScale: false,
  readable: false,
  routineSize: 0,
};

/** The blocks that a call of the model evaluates. */
export function blocksOfCall({ blocks, states }: Dynamics): Block[] {
  return neededFor(
    blocks,
    states.flatMap(({ rate, still }) => (still ? [] : rate)),
  ).blocks;
}

/** As in a run of one cell, which folds the parameters that it is not given. */
function jacobianInRun({ set, directory }: Problem, dynamics: Dynamics): SparseMatrix {
  const { states, parameters, time } = dynamics;
  const given = set.map((name) => directory.get(name).variable);
  const unfolded = new Set(given.map(recipientOf));
  const values = new Map<Sym, Expr>();
  for (const { symbol, initial } of parameters)
    values.set(symbol, initial.kind === "constant" && !unfolded.has(symbol) ? initial : symbol);
  const graph = new BlockGraph(new Builder(TRAITS), blocksOfCall(dynamics), values, {
    tearing: tearingOf(dynamics),
    typical: () => 1,
    unitsOf: () => undefined,
    fixed: (cell) => values.has(cell as Sym),
  });
  const [rates, symbols] = [states.map(({ rate }) => graph.value(rate)), states.map(({ symbol }) => symbol)];
  return jacobianOf(graph, rates, symbols, time, false).matrix;
}

/** The scheme's default comes first. */
export function explainRuns(problem: Problem): ExplainedRun[] {
  const { dynamics } = withoutDiscrete(problem);
  const common = { lifted: liftCalls(problem.scheme), dynamics, jacobian: () => jacobianInRun(problem, dynamics) };
  const steppings: ExplainedRun["stepping"][] = problem.adaptive ? ["errorControl", "fixed"] : ["fixed"];
  return steppings.flatMap((stepping): ExplainedRun[] => {
    const viewWith = (tables: boolean): ExplainedRun["view"] =>
      substitutes({ ...common, errorControl: stepping === "errorControl", tables }) ? "scalar" : "vector";
    const [view, tabled] = [viewWith(false), viewWith(true)];
    const differs = tabled !== view && tabulatedState(dynamics) !== undefined;
    return [{ stepping, view }, ...(differs ? [{ stepping, tables: true, view: tabled } as const] : [])];
  });
}

/** As the scheme spells it. */
function spelled({ op, state, time, vector, phi }: Call): Expr {
  const operands = vector ? [vector] : [];
  return apply(op, state, time, ...(phi ? [phi.step, ...operands, phi.index] : operands));
}

/** Those that some run computes, in order of evaluation. */
export function vectorBlocks(problem: Problem): VectorBlock[] {
  const { scheme, adaptive } = problem;
  const { classes } = withoutDiscrete(problem);
  const lifted = liftCalls(scheme);
  const rolled = roll(lifted, classes);
  const blocksFor = (wanted: readonly Sym[]): Rolled["blocks"] =>
    neededFor(rolled.blocks, wanted.flatMap(rolled.partsOf) as Sym[]).blocks;
  const eager = eagerVariables(lifted, adaptive);
  const lazy = adaptive ? variablesIn(lifted, [scheme.dense?.value, scheme.dense?.error]) : [];
  const blocks = blocksFor([...eager, ...lazy]);
  const [always, controlled] = [new Set(blocksFor(eagerVariables(lifted, false))), new Set(blocksFor(eager))];

  const withCalls = substituter(new Map([...lifted.calls].map(([result, call]) => [result, spelled(call)])));
  const partOf = (unknown: Sym) => present(rolled.parts.get(unknown));
  const namesOf = (unknowns: readonly Sym[]) => unknowns.map((unknown) => describePart(partOf(unknown), classes));
  const sizeOf = (unknowns: readonly Sym[]): number =>
    unknowns.reduce((size, unknown) => size + (partOf(unknown).within?.length ?? 1), 0);
  const needs = needsOf(blocks);
  return blocks.map((block): VectorBlock => {
    const coupling = block.kind === "assignment" ? undefined : couplingOf(rolled, block);
    return {
      kind: coupling ? (coupling.linear ? "linear" : "nonlinear") : "assignment",
      unknowns: namesOf(block.unknowns),
      equations: block.equations.map(({ source }) => printed(withCalls(source.left), withCalls(source.right))),
      needs: needs(block),
      size: sizeOf(coupling?.tears ?? block.unknowns),
      ...(coupling && { tears: namesOf(coupling.tears) }),
      ...(!always.has(block) && { only: controlled.has(block) ? "errorControl" : "interpolant" }),
    };
  });
}
