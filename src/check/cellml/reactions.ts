/** The reactions of CellML 1.x. */
import { descendants } from "../../formats/cellml/component.js";
import { attribute, elementsOf, textOf, type XmlElement } from "../../formats/xml/element.js";
import type { Judge } from "./judge.js";
import { type Owner, variableIn } from "./names.js";

/** A <role>, with its defaults. */
interface Role {
  readonly element: XmlElement;
  readonly variable: string | undefined;
  readonly role: string | undefined;
  readonly direction: string;
  readonly delta: string | undefined;
  readonly hasStoichiometry: boolean;
  readonly maths: readonly XmlElement[];
}

const isSpecies = ({ role }: Role): boolean => role === "reactant" || role === "product";
const isRate = ({ role }: Role): boolean => role === "rate";

function rolesOf(reference: XmlElement): Role[] {
  return elementsOf(reference).map((element) => ({
    element,
    variable: reference.attributes.get("variable"),
    role: element.attributes.get("role"),
    direction: element.attributes.get("direction") ?? "forward",
    delta: element.attributes.get("delta_variable"),
    hasStoichiometry: element.attributes.has("stoichiometry"),
    maths: elementsOf(element),
  }));
}

/** The roles of one variable. */
function checkRoles(roles: readonly Role[], isReversible: boolean, judge: Judge): void {
  const seen = new Set<string>();
  for (const entry of roles) {
    const { role, direction, delta, variable, maths } = entry;
    const { place } = entry.element;
    if (isRate(entry) && roles.length > 1) {
      judge.error("7.4.3.3", place, "a rate can have no other role", "Give the rate a variable of its own.");
    }
    if (isRate(entry) && (delta !== undefined || entry.hasStoichiometry)) {
      judge.error("7.4.3.3", place, "a rate has no delta_variable or stoichiometry", "Remove the attribute.");
    }
    if (direction !== "forward" && (!isReversible || isRate(entry) || isSpecies(entry))) {
      const what = isReversible ? `a ${role}` : "a role in an irreversible reaction";
      judge.error("7.4.3.5", place, `the direction of ${what} must be forward`, "Remove the direction.");
    }
    const key = `${role} in the direction ${direction}`;
    if (seen.has(key)) judge.error("7.4.3.5", place, `${variable} is ${key} twice`, "Remove one <role>.");
    seen.add(key);

    const subject = (isSpecies(entry) && delta) || variable;
    if (maths.length > 0 && subject && !descendants(maths, "ci").some((ci) => textOf(ci) === subject)) {
      judge.error("7.4.3.9", place, `the maths of this role does not mention ${subject}`, "Move it to the component.");
    }
  }
}

function checkDelta(entry: Role, hasRate: boolean, { file: { judge }, component }: Owner): void {
  const { delta, hasStoichiometry, maths } = entry;
  const { place } = entry.element;
  variableIn(component, delta, { judge, place, rule: "7.4.3.7" });
  if (!isSpecies(entry)) {
    judge.error("7.4.3.8", place, "only a reactant or a product has a delta_variable", "Remove the attribute.");
  } else if (!hasStoichiometry && maths.length === 0) {
    judge.error("7.4.3.8", place, `nothing relates ${delta} to the rate`, "Add a stoichiometry, or a <math>.");
  } else if (hasStoichiometry && (maths.length > 0 || component.defined.has(delta ?? ""))) {
    const message = `${delta} follows from the stoichiometry, so it cannot have maths too`;
    judge.error(maths.length > 0 ? "7.4.3.8" : "7.5.5", place, message, "Remove the stoichiometry, or the maths.");
  } else if (hasStoichiometry && !hasRate) {
    const remedy = 'Add a <variable_ref> with <role role="rate"/>.';
    judge.error("7.4.3.8", place, `${delta} follows from the reaction's rate, but there is none`, remedy);
  }
}

export function checkReactions(element: XmlElement, owner: Owner): void {
  const { file, component } = owner;
  const { judge } = file;
  const encapsulates = file.children.has(attribute(element, "name") ?? "");
  const deltas = new Set<string>();
  for (const reaction of elementsOf(element, "reaction")) {
    const variables = new Set<string>();
    const roles = elementsOf(reaction).flatMap((reference) => {
      const { attributes, place } = reference;
      const name = variableIn(component, attributes.get("variable"), { judge, place, rule: "7.4.2.2" })?.name;
      if (name && variables.has(name)) {
        judge.error("7.4.2.2", place, `the reaction names ${name} twice`, "Put all its roles in one <variable_ref>.");
      }
      if (name) variables.add(name);
      const ofReference = rolesOf(reference);
      checkRoles(ofReference, attribute(reaction, "reversible") !== "no", judge);
      return ofReference;
    });
    const [rate, second] = roles.filter(isRate);
    if (second) judge.error("7.4.3.3", second.element.place, "a reaction has one rate", "Remove this one.");
    for (const entry of roles) {
      const { delta, maths } = entry;
      const { place } = entry.element;
      if (encapsulates && (delta !== undefined || (maths.length > 0 && (isRate(entry) || isSpecies(entry))))) {
        const message = "a reaction in an encapsulating component cannot compute its rate or its changes";
        judge.error("7.4.1.3", place, message, "Leave that to the reactions of the components inside.");
      }
      if (delta === undefined) continue;
      if (deltas.has(delta)) {
        judge.error("7.4.3.7", place, `${delta} is the delta_variable of two roles`, "Give each its own variable.");
      }
      deltas.add(delta);
      checkDelta(entry, rate !== undefined, owner);
    }
  }
}
