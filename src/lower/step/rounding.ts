/**
 * A linearly implicit stage is solved once, so nothing corrects its rounding. A state that leaves at the rate k, and is
 * off by δ, puts k·δ on the right side of those that it feeds, and the solve takes it off again. That loses ε·k·δ, and all
 * smaller terms with it. An embedded error estimate consists of those terms, so it may well come out as 0.
 */
import { present } from "../../diagnostics/error.js";
import type { Builder } from "../../kernel/builder.js";
import { entry, type Vector } from "../../kernel/vector.js";
import { add, and, gt, mul } from "../../math/arithmetic.js";
import { abs, max } from "../../math/functions.js";
import type { Expr } from "../../math/graph.js";
import type { ModelCode } from "../model/code.js";
import { type LinearSystem, scattered } from "../solve/system.js";

/** Up to this rate constant times the step, a solve keeps half the digits of δ, which is itself within the tolerance. */
const HARMLESS = 1e8;

/** The stages that one matrix has solved without iteration. */
export interface LinearStages {
  readonly system: LinearSystem;
  /** The model's Jacobians that are in the matrix. */
  readonly jacobians: readonly Vector[];
  readonly rightSides: Vector[];
  /** For each unknown that is a state or its rate: its place in a solution, and that state. */
  readonly unknowns: readonly { readonly index: number; readonly state: number; readonly isRate: boolean }[];
}

/** What rounding may have done to each state in an attempt. */
export interface Rounding {
  /** The lanes that are stiff enough for it to matter. */
  readonly lanes: Expr;
  readonly errors: Vector;
  /** Emits the code that fills `errors`. */
  estimate(): void;
}

export function roundingOf(model: ModelCode, step: Expr, all: readonly LinearStages[]): Rounding | undefined {
  const { run } = model.parts;
  const { k } = run;
  const { rows, columns } = model.jacobian.pattern;
  const onDiagonal = rows.flatMap((row, e) => (row === columns[e] && row < run.state.length ? e : []));
  const jacobians = [...new Set(all.flatMap((stages) => stages.jacobians))];
  if (jacobians.length === 0 || onDiagonal.length === 0) return undefined;

  const diagonal = k.table("diagonal_entry", onDiagonal);
  const fastest = k.reduce("fastest", onDiagonal.length, 0, (soFar, n) =>
    jacobians.reduce((most, jacobian) => max(abs(jacobian.at(entry(diagonal, n))), most), soFar),
  );
  const errors = k.vector("rounding", run.state.length);
  const estimate = (): void => {
    k.fill(errors, () => 0);
    for (const stages of all) addRounding(k, step, stages, errors);
  };
  return { lanes: k.let("very_stiff", and(run.active, gt(mul(fastest, step), HARMLESS))), errors, estimate };
}

/** Passes the last digits of the right sides through the matrix, which damps them as it did the real errors. */
function addRounding(k: Builder, step: Expr, { system, rightSides, unknowns }: LinearStages, total: Vector): void {
  const { length } = present(rightSides[0]);
  const [noise, effect] = [k.vector("noise", length), k.vector("noise_effect", length)];
  k.each(length, (i) => {
    const size = rightSides.map((right) => abs(right.at(i))).reduce((a, b) => add(a, b));
    k.set(noise.at(i), mul(Number.EPSILON, scattered(i), size));
  });
  system.solve(noise, effect);
  for (const isRate of [false, true]) {
    const ofKind = unknowns.filter((unknown) => unknown.isRate === isRate);
    if (ofKind.length === 0) continue;
    const column = (key: "index" | "state") =>
      k.table(
        `rounded_${key}`,
        ofKind.map((unknown) => unknown[key]),
      );
    const [indices, states] = [column("index"), column("state")];
    k.each(ofKind.length, (n) => {
      const sum = total.at(entry(states, n));
      k.set(sum, add(sum, mul(isRate ? step : 1, abs(effect.at(entry(indices, n))))));
    });
  }
}
