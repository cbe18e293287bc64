import { liftCalls } from "../compose/lift.js";
import { substitute } from "../compose/substitute.js";
import type { Equation } from "../math/equation.js";
import type { Expr, Sym } from "../math/graph.js";
import { printed, printer } from "../math/print.js";
import { bottomUp, substituter } from "../math/traverse.js";
import { tearingOf } from "../model/dynamics.js";
import { groupsOf } from "../model/groups.js";
import { isSameValue } from "../model/lookup.js";
import type { Variable } from "../model/model.js";
import type { Role } from "../model/relation.js";
import { type Block, needsOf, sortEquations } from "../structure/blocks.js";
import { type Tearing, tear } from "../structure/tearing.js";
import { blocksOfCall, type ExplainedRun, explainRuns, type VectorBlock, vectorBlocks } from "./explain-runs.js";
import { type ExplainedSplit, explainSplit } from "./explain-split.js";
import type { Problem } from "./load.js";

export interface ExplainedVariable {
  readonly name: string;
  readonly role: Role;
  readonly units: string;
  /** A parameter's value, a state's initial value, or a guess. */
  readonly value?: string;
  readonly groups?: readonly string[];
}

/** A term of the model's metadata, on one declaration. */
export interface ExplainedAnnotation {
  readonly term: string;
  /** The declaration, and its units. */
  readonly name: string;
  readonly units: string;
  /** The entry of `variables` that it is a declaration of. */
  readonly variable: string;
  /** Why the term does not work as a name of it: other declarations bear it too, or the name has another meaning. */
  readonly unusable?: "ambiguous" | "taken";
}

export interface ExplainedBlock {
  readonly kind: "assignment" | "linear" | "nonlinear";
  readonly unknowns: readonly string[];
  readonly equations: readonly string[];
  /** What the names $1, $2 … stand for that first occur here: large parts that the equations have more than once. */
  readonly shared?: readonly string[];
  /** The indices of the earlier blocks that it reads. */
  readonly needs: readonly number[];
  /** For a nonlinear block: the unknowns that Newton iterates on. The others follow from them. */
  readonly tears?: readonly string[];
  /** The equations in the tears alone, where they are short enough to read. */
  readonly reduced?: readonly string[];
  /** When a step is split: the part that has it, counted from 0. */
  readonly part?: number;
}

/** A step as the scheme's own equations, with each call of the model left closed. */
export interface VectorView {
  /** In order of evaluation. */
  readonly blocks: readonly VectorBlock[];
  /** The model's own blocks, which each call evaluates. */
  readonly modelBlocks: readonly ExplainedBlock[];
}

export interface Explanation {
  readonly model: string;
  /** Left out when the model is shown alone. */
  readonly scheme?: string;
  readonly variables: readonly ExplainedVariable[];
  /** In the order of their terms. Left out when the model has none. */
  readonly annotations?: readonly ExplainedAnnotation[];
  /** What `blocks` and `split` show: the model alone, or a step with the model substituted into every call. */
  readonly view: "model" | "scalar";
  /** In order of evaluation. */
  readonly blocks: readonly ExplainedBlock[];
  readonly split?: ExplainedSplit;
  /** With a scheme: the view that each kind of run solves. */
  readonly runs?: readonly ExplainedRun[];
  /** Left out unless one of `runs` solves it. */
  readonly vector?: VectorView;
}

const LONGEST_REDUCED = 120;

function explainBlocks(blocks: readonly Block[], tearing: Tearing): ExplainedBlock[] {
  const sides = blocks.flatMap(({ equations }) => equations.flatMap(({ left, right }) => [left, right]));
  const fresh: string[] = [];
  const print = printer(sides, (equation) => fresh.push(equation));
  const text = ({ left, right }: Equation): string => `${print(left)} = ${print(right)}`;
  const size = bottomUp<number>((_, sizes) => sizes.reduce((a, b) => a + b, 1));
  const needs = needsOf(blocks);
  const namesOf = (symbols: readonly Sym[]): string[] => symbols.map(({ name }) => name);
  return blocks.map((block) => {
    const equations = block.equations.map(text);
    const shared = fresh.splice(0);
    const plain = {
      kind: block.kind,
      unknowns: namesOf(block.unknowns),
      equations,
      ...(shared.length > 0 && { shared }),
      needs: needs(block),
    };
    if (block.kind !== "nonlinear") return plain;
    const { tears, inner, residuals } = tear(block, tearing);
    const values = new Map<Sym, Expr>();
    const put = substituter(values);
    for (const { unknown, value } of inner) values.set(unknown, put(value));
    const reduced = residuals.map(({ left, right }) => ({ left: put(left), right: put(right) }));
    const short = inner.length > 0 && reduced.every(({ left, right }) => size(left) + size(right) <= LONGEST_REDUCED);
    return {
      ...plain,
      tears: namesOf(tears),
      ...(short && { reduced: reduced.map(({ left, right }) => printed(left, right)) }),
    };
  });
}

export function explainVariables({ dynamics }: Problem): ExplainedVariable[] {
  const groups = groupsOf(dynamics);
  const entry = (
    role: Role,
    { symbol, units, initial }: Variable,
    memberships?: readonly string[],
  ): ExplainedVariable => ({
    name: symbol.name,
    role,
    units,
    ...(initial && { value: printed(initial) }),
    ...(memberships?.length && { groups: memberships }),
  });
  return [
    ...dynamics.model.variables
      .filter(({ symbol }) => symbol === dynamics.time)
      .map((time) => entry("timevar", { ...time, initial: undefined })),
    ...dynamics.states.map((state, i) => entry("diffvar", state, groups[i])),
    ...dynamics.algebraics.map((variable) => entry("arithvar", variable)),
    ...dynamics.parameters.map((parameter) => entry("constvar", parameter)),
  ];
}

function explainAnnotations({ dynamics, directory }: Problem): Pick<Explanation, "annotations"> {
  const annotations = [...(dynamics.model.annotations?.keys() ?? [])].sort().flatMap((term) => {
    const meaning = directory.find(term);
    const unusable = directory.annotated(term) ? "taken" : "ambiguous";
    return directory.bearersOf(term).map(
      (bearer): ExplainedAnnotation => ({
        term,
        name: bearer.name,
        units: bearer.units,
        variable: bearer.variable.symbol.name,
        ...(!(meaning && isSameValue(meaning, bearer)) && { unusable }),
      }),
    );
  });
  return annotations.length > 0 ? { annotations } : {};
}

/** What the runs of a problem solve. */
export function explainSolving(problem: Problem): { runs: ExplainedRun[]; vector?: VectorView } {
  const runs = explainRuns(problem);
  if (runs.every(({ view }) => view === "scalar")) return { runs };
  const modelBlocks = explainBlocks(blocksOfCall(problem.dynamics), tearingOf(problem.dynamics));
  return { runs, vector: { blocks: vectorBlocks(problem), modelBlocks } };
}

/** The roles, and the sorted equations: of one step if a scheme was chosen, and otherwise of the model alone. */
export function explain(problem: Problem): Explanation {
  const { dynamics, scheme, classes } = problem;
  const [model, variables] = [dynamics.model.name, explainVariables(problem)];
  const annotated = explainAnnotations(problem);
  const described = (sorted: readonly Block[], tearing: Tearing) => {
    const blocks = explainBlocks(sorted, tearing);
    if (problem.split === 1) return { blocks };
    const { owners, split } = explainSplit(sorted, problem.split);
    return { blocks: blocks.map((block, i) => ({ ...block, part: owners[i] ?? 0 })), split };
  };
  if (!problem.schemeChosen)
    return { model, variables, ...annotated, view: "model", ...described(dynamics.blocks, tearingOf(dynamics)) };
  const { equations, unknowns, tearing } = substitute(liftCalls(scheme), dynamics, classes);
  const { blocks } = sortEquations(equations, unknowns);
  return {
    model,
    scheme: scheme.name,
    variables,
    ...annotated,
    view: "scalar",
    ...described(blocks, tearing),
    ...explainSolving(problem),
  };
}
