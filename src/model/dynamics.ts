import type { Expr, Sym } from "../math/graph.js";
import type { Block } from "../structure/blocks.js";
import type { Tearing } from "../structure/tearing.js";
import type { Model, Reset, Variable } from "./model.js";

export interface Valued extends Variable {
  readonly initial: Expr;
}

export interface State extends Valued {
  readonly rate: Sym;
  /** Whether only resets change it. */
  readonly still?: boolean | undefined;
  /** As a relation gave them. */
  readonly groups?: readonly string[] | undefined;
}

/** A model with its roles decided: given the time, the states and the parameters, the blocks compute the rest. */
export interface Dynamics {
  readonly model: Model;
  readonly time: Sym;
  readonly states: readonly State[];
  readonly parameters: readonly Valued[];
  readonly algebraics: readonly Variable[];
  readonly blocks: readonly Block[];
  /** What no equation computes. No rate needs any of it. */
  readonly undetermined: ReadonlySet<Sym>;
  readonly resets: readonly Reset[];
}

/** Newton starts a model's own loop from the variables that have a guess. */
export function tearingOf({ algebraics }: Dynamics): Tearing {
  const guessed = new Set(algebraics.flatMap(({ symbol, initial }) => (initial ? symbol : [])));
  return { preferred: (unknown) => guessed.has(unknown), trusted: () => false };
}
