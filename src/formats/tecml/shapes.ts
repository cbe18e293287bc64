/** Arithmetic is element by element. A scalar goes with anything, and a vector only with its own kind. */
import type { Place } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import type { Expr } from "../../math/graph.js";
import { printed } from "../../math/print.js";
import { bottomUp, postOrder } from "../../math/traverse.js";
import { ALGEBRAICS, LARGEST, MODEL_CALLS, NORM, PREVIOUS } from "../../scheme/calls.js";
import type { Shape } from "../../scheme/scheme.js";
import type { Names } from "./names.js";

const WORDS: Record<Shape, string> = {
  scalar: "is one number",
  states: "has an element for each state",
  algebraics: "has an element for each algebraic variable",
  parameters: "has an element for each parameter",
};

/** A shape, and the variable or call that is the reason for it. */
interface Shaped {
  readonly shape: Shape;
  readonly witness: Expr;
}

function describe({ shape, witness }: Shaped): string {
  if (witness.kind !== "apply") return `${printed(witness)} ${WORDS[shape]}`;
  return `${postOrder([witness]).length < 10 ? printed(witness) : "the value"} ${WORDS[shape]}`;
}

function join(parts: readonly Shaped[], place: Place): Shaped | undefined {
  const [first, ...others] = parts.filter(({ shape }) => shape !== "scalar");
  const other = others.find(({ shape }) => shape !== first?.shape);
  if (!first || !other) return first;
  const withParameters = first.shape === "parameters" || other.shape === "parameters";
  return fail("vectors of different types are mixed", {
    place,
    cause: `${describe(first)}, but ${describe(other)}`,
    remedy: withParameters ? "One fixed number is a <coefficient>, not a constvar." : "Check the declared types.",
  });
}

function shaped(exprs: readonly Expr[], names: Names, place: Place): Shaped {
  const visit = bottomUp<Shaped>((node, args) => {
    const witnessed = (shape: Shape): Shaped => ({ shape, witness: node });
    if (node.kind !== "apply") return witnessed((node.kind === "symbol" && names.variableOf(node)?.shape) || "scalar");
    if (MODEL_CALLS.has(node.op)) return witnessed(node.op === ALGEBRAICS ? "algebraics" : "states");
    if (node.op === NORM || node.op === LARGEST) return witnessed("scalar");
    return node.op === PREVIOUS ? witnessed(present(args[0]).shape) : (join(args, place) ?? witnessed("scalar"));
  });
  const parts = exprs.map(visit);
  return join(parts, place) ?? present(parts[0]);
}

/** The shape that some expressions have together. */
export function shapeOf(exprs: readonly Expr[], names: Names, place: Place): Shape {
  return shaped(exprs, names, place).shape;
}

/** A plain number passes for any vector, because 0*k has become 0 by now. */
export function requireShape(expr: Expr, wanted: Shape, what: string, names: Names, place: Place, remedy?: string) {
  const found = shaped([expr], names, place);
  if (found.shape === wanted || expr.kind === "constant") return;
  const must = WORDS[wanted].replace(/^is/, "be").replace(/^has/, "have");
  fail(`${what} must ${must}`, { place, cause: describe(found), remedy });
}
