/** One step's equations before and after sorting (Yamashita et al. 2012, figures 3 and 4), and what a run solves. */
import { explainSolving, type VectorView } from "../compiler/explain.js";
import { methodHeading, runSentence, VIEW_TITLES } from "../compiler/explain-wording.js";
import { liftCalls } from "../compose/lift.js";
import { substitute } from "../compose/substitute.js";
import type { Warn } from "../diagnostics/diagnostic.js";
import { present } from "../diagnostics/error.js";
import { printed } from "../math/print.js";
import { symbolsIn } from "../math/traverse.js";
import { type Block, sortEquations } from "../structure/blocks.js";
import { tear } from "../structure/tearing.js";
import { loadProject, type Project } from "./project.js";

/** Equations and unknowns are given by their indices in `Structure`. */
export interface SortedBlock {
  readonly kind: Block["kind"];
  readonly equations: readonly number[];
  readonly unknowns: readonly number[];
  /** What Newton iterates on. */
  readonly tears: readonly number[];
}

/** Blocks as text. An assignment in the model needs no heading. */
export interface BlockList {
  readonly title: string;
  readonly blocks: readonly { kind: Block["kind"]; heading?: string; equations: readonly string[] }[];
}

export interface Structure {
  /** Which view each kind of run solves, in sentences. */
  readonly runs: readonly string[];
  /** The vector view, if a run solves it: the scheme's blocks, and then the model's. All else is the scalar view. */
  readonly vector: readonly BlockList[] | undefined;
  /** In the order in which substitution makes them. */
  readonly equations: readonly { readonly text: string; readonly unknowns: readonly number[] }[];
  readonly unknowns: readonly string[];
  readonly blocks: readonly SortedBlock[];
}

function listsOf({ blocks, modelBlocks }: VectorView): BlockList[] {
  const ofModel = modelBlocks.map((block) => ({
    kind: block.kind,
    ...(block.kind !== "assignment" && { heading: methodHeading(block) }),
    equations: [...block.equations, ...(block.shared ?? [])],
  }));
  return [
    { title: VIEW_TITLES.vector, blocks: blocks.map((block) => ({ ...block, heading: methodHeading(block) })) },
    { title: VIEW_TITLES.call, blocks: ofModel },
  ];
}

export function structureOf(project: Project, warn: Warn): Structure {
  const problem = loadProject(project, warn);
  const { scheme, dynamics, classes } = problem;
  const { runs, vector } = explainSolving(problem);
  const { equations, unknowns, tearing } = substitute(liftCalls(scheme), dynamics, classes);
  const indices = new Map([equations, unknowns].flatMap((list) => list.map((item, i): [object, number] => [item, i])));
  const indexOf = (item: object): number => present(indices.get(item));
  return {
    runs: runs.map(runSentence),
    vector: vector && listsOf(vector),
    equations: equations.map(({ left, right }) => ({
      text: printed(left, right),
      unknowns: symbolsIn([left, right]).flatMap((symbol) => indices.get(symbol) ?? []),
    })),
    unknowns: unknowns.map(({ name }) => name),
    blocks: sortEquations(equations, unknowns).blocks.map((block) => ({
      kind: block.kind,
      equations: block.equations.map(indexOf),
      unknowns: block.unknowns.map(indexOf),
      tears: block.kind === "nonlinear" ? tear(block, tearing).tears.map(indexOf) : [],
    })),
  };
}
