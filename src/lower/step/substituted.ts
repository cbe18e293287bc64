import { substitute } from "../../compose/substitute.js";
import { fail, present } from "../../diagnostics/error.js";
import type { Vector } from "../../kernel/vector.js";
import { add, and, mul, not, select } from "../../math/arithmetic.js";
import type { Expr, Sym } from "../../math/graph.js";
import { ALGEBRAICS, RATES, RATES_GIVEN } from "../../scheme/calls.js";
import { neededFor, sortEquations } from "../../structure/blocks.js";
import { emissionOf } from "../model/code.js";
import { type Emission, emitStores, storesOf } from "../model/emit.js";
import { BlockGraph } from "../model/graph.js";
import { restartedSince, type StepCode, type StepContext } from "./context.js";
import { solveStep } from "./solve.js";

/** A step as the blocks of its scalar intermediate equations, with a copy of the model for each call. */
export function substitutedStep(context: StepContext): StepCode {
  const { run, model, lifted, classes } = context;
  const { k, field } = run;
  const { dynamics, constants, roots } = model.parts;
  const calls = [...lifted.calls.values()];
  if (calls.some(({ op }) => op !== RATES && op !== RATES_GIVEN && op !== ALGEBRAICS)) {
    fail(
      `${lifted.scheme.name} both takes derivatives of the model and handles its algebraic variables or parameters itself`,
      {
        place: lifted.scheme.place,
        remedy: "Call the model as f(x, t), or as f(x, t, y, z) with y = g(x, t, y, z)",
      },
    );
  }
  const intermediate = substitute(lifted, dynamics, classes);
  const { elementsOf, origins, stages, tearing } = intermediate;
  const { blocks } = sortEquations(intermediate.equations, intermediate.unknowns);
  const given = new Map<Sym, Expr>(constants.values);
  for (const [variable, vector] of context.given) {
    for (const [i, element] of elementsOf(variable).entries()) given.set(element, vector.at(i));
  }
  const stateIndex = new Map<unknown, number>(dynamics.states.map((state, i) => [state, i]));
  const vectors = new Map(context.given);
  const vectorOf = (variable: Sym): Vector => {
    if (!vectors.has(variable)) vectors.set(variable, k.vector(variable.name, elementsOf(variable).length));
    return present(vectors.get(variable));
  };

  const looped = new Set(dynamics.blocks.flatMap(({ kind, unknowns }) => (kind === "nonlinear" ? unknowns : [])));
  /** Stages start from the input, and algebraic variables from where they last were, at first on the model's own root. */
  const solve: Emission["solve"] = (loop, equations) => {
    const { tears } = loop;
    const x = equations.unknowns;
    const states = tears.map((tear) => stateIndex.get(origins.get(tear)) ?? 0);
    const last = k.vector("last_solution", tears.some((tear) => !stages.has(tear)) ? x.length : 0);
    const restarted = restartedSince(context, k.cell("seen_restarts"));
    const guessOf = (tear: Sym, i: number): Expr => {
      if (stages.has(tear)) return run.state.at(present(states[i]));
      const origin = origins.get(tear)?.symbol;
      return select(restarted, origin && looped.has(origin) ? roots.cellOf(origin) : 0, last.at(i));
    };
    k.section({ stores: storesOf(x, tears.map(guessOf)), labels: new Map() });
    // With no stage in it, this is just one of the model's loops, at a point of the scheme's choosing.
    if (!tears.some(tearing.trusted)) {
      const failed = roots.refine(loop, equations);
      k.copy(last, x, and(run.active, not(failed)));
      return;
    }
    const { failed } = solveStep(context, {
      ...equations,
      states,
      names: tears.map((tear) => (origins.get(tear)?.symbol ?? tear).name),
      onlyStages: tears.every((tear) => stages.has(tear)),
      restarted,
      factoredAt: k.cell("factored_step"),
      evaluate: (lanes) => {
        equations.evaluate(lanes);
        k.count(field.evaluations, lanes);
      },
      linearise: (lanes) => {
        equations.linearise(lanes);
        k.count(field.jacobians, lanes);
      },
    });
    k.copy(last, x, and(run.active, not(failed)));
  };

  const done = new Set(context.given.keys());
  const compute = (variables: readonly Sym[]): void => {
    const wanted = [...new Set(variables)].filter((variable) => !done.has(variable));
    const needed = neededFor(blocks, wanted.flatMap(elementsOf)).blocks;
    const graph = new BlockGraph(k, needed, given, {
      ...constants.options,
      tearing,
      unitsOf: (element) =>
        stateIndex.has(origins.get(element)) && !stages.has(element) ? undefined : origins.get(element)?.units,
    });
    emitStores(
      graph,
      wanted.flatMap((v) => storesOf(vectorOf(v), elementsOf(v).map(graph.value))),
      { ...emissionOf(model.parts), solve },
    );
    if (
      wanted.length > 0 &&
      needed.every(({ kind, unknowns }) => kind !== "nonlinear" || !unknowns.some(tearing.trusted))
    ) {
      const count = calls.filter(({ op }) => op !== ALGEBRAICS).length;
      k.set(field.evaluations, add(field.evaluations, mul(count, run.activeFlag)));
    }
    for (const variable of wanted) done.add(variable);
  };
  return { compute, vectorOf, linearStages: [] };
}
