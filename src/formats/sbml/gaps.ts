/** Maths that cellstep cannot compute, such as a delay. It is refused only where the course of the model depends on it. */
import type { Details } from "../../diagnostics/diagnostic.js";
import { decline, present } from "../../diagnostics/error.js";
import type { Equation } from "../../math/equation.js";
import { apply, type Expr, type Operator, operator } from "../../math/graph.js";
import { bottomUp, symbolsIn } from "../../math/traverse.js";
import type { Reset } from "../../model/model.js";
import { termsOf } from "../../model/resets.js";
import { append } from "../append.js";
import type { Draft } from "../draft.js";
import type { Tolerate } from "../tolerate.js";

interface Refusal {
  readonly message: string;
  readonly details: Details;
}

const refusals = new WeakMap<Operator, Refusal>();

/** Stands for such maths. `simplify` gives its value for the arguments that have one. */
export function gap(
  message: string,
  details: Details,
  args: readonly Expr[],
  simplify: (...args: (Expr | undefined)[]) => Expr | undefined = () => undefined,
): Expr {
  const op = operator({ name: "gap", simplify });
  refusals.set(op, { message, details });
  return apply(op, ...args);
}

/** The equations, without those of the variables that depend on a gap and could only be recorded. */
export function withoutGaps(
  equations: readonly Equation[],
  variables: readonly Draft[],
  resets: readonly Reset[],
  tolerate: Tolerate,
): readonly Equation[] {
  const gapIn = bottomUp<Refusal | undefined>(
    (node, below) => below.find(Boolean) ?? (node.kind === "apply" ? refusals.get(node.op) : undefined),
  );
  const refuse = (found: Refusal | undefined): void => found && decline(found.message, found.details);
  const terms = [...variables.flatMap(({ initial }) => initial ?? []), ...resets.flatMap(termsOf)];
  for (const term of terms) refuse(gapIn(term));
  const lost = new Map(
    equations.flatMap((equation) =>
      gapIn(equation.right) ? [[equation, present(gapIn(equation.right))] as const] : [],
    ),
  );
  if (lost.size === 0) return equations;

  const readers = new Map<Expr, Equation[]>();
  for (const equation of equations) for (const read of symbolsIn([equation.right])) append(readers, read, equation);
  const bySymbol = new Map<Expr, Draft>(variables.map((draft) => [draft.symbol, draft]));
  const needed = new Set(symbolsIn(terms));
  for (const [{ left }, found] of lost) {
    // Any other left side is that of a rate or of an algebraic rule.
    const variable = bySymbol.get(left) ?? decline(found.message, found.details);
    for (const missing of variable.rate ? [variable.symbol, variable.rate] : [variable.symbol]) {
      if (needed.has(missing)) refuse(found);
      for (const reader of readers.get(missing) ?? []) if (!lost.has(reader)) lost.set(reader, found);
    }
    Object.assign(variable, {
      rate: undefined,
      solved: false,
      formOf: undefined,
      undefinedCause: found.message,
      undefinedRemedy: "Write its rule without that",
    } satisfies Partial<Draft>);
  }
  for (const [{ left }, { message, details }] of lost) {
    const cause = "no rate or event depends on it, so the rest of the model runs";
    const { name } = present(bySymbol.get(left)).symbol;
    tolerate("variables left out", `${name} is left out, because ${message}`, { place: details.place, cause });
  }
  return equations.filter((equation) => !lost.has(equation));
}
