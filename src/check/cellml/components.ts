/** What is inside a component: its variables, its maths and its resets. */
import { present } from "../../diagnostics/error.js";
import { listOf } from "../../diagnostics/wording.js";
import { type Declaration, isInput } from "../../formats/cellml/component.js";
import { elementsOf, type XmlElement } from "../../formats/xml/element.js";
import { checkDimensions } from "./dimensions.js";
import type { Rule } from "./judge.js";
import { MathJudge } from "./mathml.js";
import { differenceOf, type MeasureOf } from "./measures.js";
import { checkUnitsName, type Owner, variableIn } from "./names.js";
import { checkReactions } from "./reactions.js";
import { isEquation, subjectOf, type Term } from "./terms.js";
import { REAL } from "./values.js";

function checkVariable({ attributes, place }: XmlElement, owner: Owner, measureOf: MeasureOf): void {
  const { file, component } = owner;
  const { judge } = file;
  const units = attributes.get("units");
  checkUnitsName(file, component, units, place, ["3.4.3.3", "2.8.1.2.1"]);
  const inputs = ["public_interface", "private_interface"].filter((side) => attributes.get(side) === "in");
  if (inputs.length === 2 && !judge.isModern) {
    judge.error("3.4.3.6", place, 'a variable cannot have both interfaces "in"', 'Make one of them "out" or "none".');
  }
  const initial = attributes.get("initial_value");
  if (initial === undefined) return;
  if (inputs.length > 0 && !judge.isModern) {
    judge.error("3.4.3.8", place, "an input cannot have an initial value", "Move the value to the variable's source.");
  }
  if (judge.version === "1.0" || REAL.accepts(initial)) return;

  const named = component.variables.get(initial);
  if (!named) {
    const remedy = judge.near(initial, () => component.variables.keys(), `Use ${REAL.expected}, or a variable's name.`);
    const message = `the initial value "${initial}" is neither a number nor a variable of this component`;
    judge.error(["3.4.3.7", "2.8.2.2.1"], place, message, remedy);
    return;
  }
  const [measure, other] = [measureOf(owner, units), measureOf(owner, named.units)];
  const difference = measure && other && differenceOf(measure, other);
  if (!difference) return;
  const message = `a variable and its initial value differ in units: ${units} and ${named.units}`;
  judge.warn(["5.2.7", "3.8.3"], place, message, "Give both the same units.", difference.cause);
}

/** The variables of an equation that it might compute: all but those that it differentiates by. */
function unknownsOf(terms: readonly Term[]): Declaration[] {
  const clocks = new Set(terms.map(({ meaning, operands }) => meaning.kind === "derivative" && operands[1]));
  const named = terms.flatMap((term) => (term.meaning.kind === "variable" && !clocks.has(term) ? term.meaning : []));
  return [...new Set(named.map(({ declaration }) => declaration))];
}

/** An equation has no direction, so `input = x` is sound as long as it is x that it computes. */
function checkSubjects(equations: readonly Term[][], { file: { judge } }: Owner): void {
  const leftOf = (terms: readonly Term[]): Declaration | undefined => subjectOf(terms[0]?.operands[0]);
  const defined = new Set(equations.map(leftOf));
  const seen = new Set<Declaration>();
  for (const terms of equations) {
    if (terms.some(({ meaning }) => meaning.kind === "opaque")) continue;
    const { place } = present(terms[0]);
    const left = leftOf(terms);
    const unknowns = unknownsOf(terms);
    const local = unknowns.filter((variable) => !isInput(variable));
    const free = local.filter((variable) => !defined.has(variable));
    const isSpare = free.every(({ initial }) => initial !== undefined);
    const modifiesInput = left && isInput(left) ? isSpare : local.length === 0 && unknowns.length > 0;
    if (modifiesInput && !judge.isModern) {
      const names = listOf((left ? [left] : unknowns).map(({ name }) => name));
      const remedy = "Move the equation to the component that owns the variable, or change the interface.";
      // A value may be only the guess for an unknown.
      const [severity, verb] = free.length > 0 ? (["warn", "seems to set"] as const) : (["error", "sets"] as const);
      judge[severity]("4.4.4", place, `this equation ${verb} an input: ${names}`, remedy);
    } else if (left && seen.has(left) && free.length === 0) {
      const message = `${left.name} has a second equation, which has nothing else to compute`;
      judge.warn(["4.5.2", "3.8.2"], place, message, "Remove one, or join them in a <piecewise>.");
    }
    if (left) seen.add(left);
  }
}

function checkReset(reset: XmlElement, owner: Owner, measureOf: MeasureOf): void {
  const { judge } = owner.file;
  for (const [key, holder, rule, single] of [
    ["variable", "reset_value", "2.9.1.1.1", "3.11.5"],
    ["test_variable", "test_value", "2.9.1.2.1", "3.11.4"],
  ] as const) {
    const target = variableIn(owner.component, reset.attributes.get(key), { judge, place: reset.place, rule });
    for (const math of elementsOf(reset, holder).flatMap((element) => elementsOf(element))) {
      const expressions = new MathJudge(owner).expressionsIn(math);
      if (expressions.length !== 1) {
        const message = `the <math> of a <${holder}> must hold one expression, not ${expressions.length}`;
        judge.error(single, math.place, message, "Write the value alone.");
      }
      for (const terms of expressions) checkDimensions(terms, owner, measureOf, target);
    }
  }
}

export function checkComponent(element: XmlElement, owner: Owner, measureOf: MeasureOf): void {
  for (const variable of elementsOf(element, "variable")) checkVariable(variable, owner, measureOf);
  const equations: Term[][] = [];
  const maths = new MathJudge(owner);
  const statements: Rule = ["4.2.1", "3.8.2"];
  for (const terms of owner.component.maths.flatMap((math) => maths.expressionsIn(math))) {
    checkDimensions(terms, owner, measureOf);
    const whole = present(terms[0]);
    if (isEquation(whole)) equations.push(terms);
    else if (whole.meaning.kind !== "opaque") {
      owner.file.judge.warn(statements, whole.place, "this is not an equation", "Write <apply><eq/>…</apply>.");
    }
  }
  checkSubjects(equations, owner);
  for (const reset of elementsOf(element, "reset")) checkReset(reset, owner, measureOf);
  checkReactions(element, owner);
}
