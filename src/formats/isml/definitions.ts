/** A `<definition>` as an equation: MathML, cases, or the value that arrives at a port. */
import { decline, fail, present } from "../../diagnostics/error.js";
import { select } from "../../math/arithmetic.js";
import type { Equation } from "../../math/equation.js";
import { constant, type Expr } from "../../math/graph.js";
import { readEquations, readExpression, type Scope } from "../mathml/read.js";
import { attribute, elementsOf, requiredAttribute, textOf, type XmlElement } from "../xml/element.js";
import { allowOnly, childOf, holdsNothing, requiredChild, unsupported } from "./elements.js";

const DEEPEST_CASES = 200;

export interface Context {
  readonly scope: Scope;
  /** The quantity that is defined. */
  readonly quantity: Expr;
  /** The value at the port that a `<reference>` names. */
  readonly received: (reference: XmlElement) => Expr;
  /** The value where no case applies. NaN when left out. */
  readonly otherwise?: Expr;
}

/** The `<reference>` of a definition that takes its value from a port. */
export function portReferenceOf(definition: XmlElement | undefined): XmlElement | undefined {
  if (!definition || attribute(definition, "type") !== "assign") return undefined;
  const from = attribute(definition, "sub-type") || "port";
  if (from !== "port") unsupported(`assignment from a ${from}`, definition.place);
  return requiredChild(definition, "reference");
}

function mathIn(holder: XmlElement): XmlElement {
  const format = attribute(holder, "format") || "mathml";
  if (format !== "mathml") unsupported(`format ${format}`, holder.place, "Write it in MathML.");
  allowOnly(holder, ["math", "description"]);
  const math = requiredChild(holder, "math");
  // Delays, random numbers and the step size are written as symbols.
  const elements = [math];
  for (const element of elements) {
    if (element.name === "csymbol") unsupported(`function ${textOf(element)}`, element.place);
    for (const child of elementsOf(element)) elements.push(child);
  }
  return math;
}

/** The first case whose condition holds counts, or else the one without a condition. */
function readCases(set: XmlElement, context: Context, depth: number): Equation {
  const { place } = set;
  if (depth > DEEPEST_CASES) decline(`cases are nested more than ${DEEPEST_CASES} deep`, { place });
  allowOnly(set, ["case", "description"]);
  const cases = elementsOf(set, "case").map((element) => {
    allowOnly(element, ["condition", "definition", "case-set", "description"]);
    const [condition, inner] = [childOf(element, "condition"), childOf(element, "case-set")];
    if (inner && childOf(element, "definition")) {
      fail("a <case> takes a <definition> or a <case-set>, not both", { place: element.place });
    }
    const equation = inner
      ? readCases(inner, context, depth + 1)
      : readDefinition(requiredChild(element, "definition"), context, depth + 1);
    const holds = condition && !holdsNothing(condition) ? readExpression(mathIn(condition), context.scope) : undefined;
    return { ...equation, holds };
  });
  const { left } = cases[0] ?? fail("<case-set> needs a <case>", { place });
  const stranger = cases.find((other) => other.left !== left);
  if (stranger) decline("all cases of a definition must have the same left side", { place: stranger.place });
  const [otherwise, another] = cases.filter(({ holds }) => !holds);
  if (another) fail("only one case can be without a condition", { place: another.place });
  const right = cases.reduceRight(
    (rest, { holds, right: value }) => (holds ? select(holds, value, rest) : rest),
    otherwise?.right ?? context.otherwise ?? constant(Number.NaN),
  );
  return { left, right, place };
}

export function readDefinition(definition: XmlElement, context: Context, depth = 0): Equation {
  const { place } = definition;
  const reference = portReferenceOf(definition);
  if (reference) return { left: context.quantity, right: context.received(reference), place };
  const type = requiredAttribute(definition, "type");
  if (type === "conditional") return readCases(requiredChild(definition, "case-set"), context, depth);
  if (type !== "ae" && type !== "ode") {
    unsupported(`definition of type ${type}`, place, "The supported types are ae, ode, conditional and assign.");
  }
  const equations = readEquations(mathIn(definition), context.scope);
  if (equations.length !== 1) decline(`a definition holds one equation, not ${equations.length}`, { place });
  return present(equations[0]);
}

/** The right side of a definition that must have the quantity alone on its left. */
export function readValue(definition: XmlElement, context: Context, name: string): Expr {
  const { left, right, place } = readDefinition(definition, context);
  return left === context.quantity ? right : decline(`the left side of this equation must be ${name}`, { place });
}
