/** A <component> as it is written. Each import of it makes a new instance. */
import type { Place } from "../../diagnostics/diagnostic.js";
import { fail } from "../../diagnostics/error.js";
import { append } from "../append.js";
import type { Tolerate } from "../tolerate.js";
import { attribute, elementsOf, textOf, type XmlElement } from "../xml/element.js";
import { idOf } from "./ids.js";
import { childrenOf, nameOf } from "./vocabulary.js";

/** CellML 2.0's interfaces are `open`: they have no direction. */
export type Interface = "in" | "out" | "open" | "none";

export interface Declaration {
  readonly name: string;
  readonly id: string | undefined;
  readonly units: string | undefined;
  readonly initial: string | undefined;
  readonly public: Interface;
  readonly private: Interface;
  readonly place: Place;
}

export interface Component {
  readonly kind: "component";
  readonly units: ReadonlyMap<string, XmlElement[]>;
  readonly variables: ReadonlyMap<string, Declaration>;
  readonly maths: readonly XmlElement[];
  readonly resets: readonly XmlElement[];
  /** The variables that stand alone on the left of an equation, themselves or as a derivative. */
  readonly defined: ReadonlySet<string>;
  /** The variables that it differentiates by. */
  readonly clocks: ReadonlySet<string>;
  readonly place: Place;
}

export function isInput(declaration: Declaration): boolean {
  return declaration.public === "in" || declaration.private === "in";
}

function interfaceOf(variable: XmlElement, side: "public" | "private"): Interface {
  const direction = attribute(variable, `${side}_interface`);
  if (direction === "in" || direction === "out") return direction;
  return attribute(variable, "interface")?.includes(side) ? "open" : "none";
}

function declare(variables: Map<string, Declaration>, element: XmlElement, tolerate: Tolerate): void {
  const { place } = element;
  // A variable that is left open swallows the elements after it.
  childrenOf(element, tolerate);
  const name = nameOf(element, tolerate);
  const initial = attribute(element, "initial_value");
  if (initial === "") tolerate("empty initial values", `the empty initial value of ${name} is skipped`, { place });
  const declaration: Declaration = {
    name,
    id: idOf(element),
    units: attribute(element, "units") || undefined,
    initial: initial || undefined,
    public: interfaceOf(element, "public"),
    private: interfaceOf(element, "private"),
    place,
  };
  const earlier = variables.get(name);
  if (!earlier) variables.set(name, declaration);
  else if (earlier.units === declaration.units && earlier.initial === declaration.initial) {
    tolerate("repeated variables", `the variable ${name} is declared twice`, { place });
  } else {
    const cause = "its units or initial value differ from the first";
    fail(`the variable ${name} is declared twice`, { place, cause, remedy: "Rename or remove one." });
  }
}

/** The elements of one name at any depth. */
export function descendants(roots: readonly XmlElement[], name: string): XmlElement[] {
  const found: XmlElement[] = [];
  const waiting = [...roots];
  for (const element of waiting) {
    if (element.name === name) found.push(element);
    else if (element.name !== "annotation-xml") {
      for (const child of element.children) if (child.kind === "element") waiting.push(child);
    }
  }
  return found;
}

function definedBy(equation: XmlElement): string[] {
  const [, left] = elementsOf(equation);
  if (!left) return [];
  return (elementsOf(left)[0]?.name === "diff" ? elementsOf(left, "ci") : left.name === "ci" ? [left] : []).map(textOf);
}

/** A role with a stoichiometry implies an equation for its delta variable, unless one is written. */
function refuseImpliedMaths(roles: readonly XmlElement[], maths: readonly XmlElement[]): void {
  const mentioned = new Set(descendants(maths, "ci").map(textOf));
  for (const role of roles) {
    const delta = attribute(role, "delta_variable");
    if (!delta || !role.attributes.has("stoichiometry") || mentioned.has(delta)) continue;
    fail("a <reaction> is read only where its maths is written out", {
      place: role.place,
      cause: `the equation of ${delta} is only implied by the stoichiometry`,
      remedy: `Add a <math> that gives ${delta} from the reaction's rate.`,
    });
  }
}

export function readComponent(element: XmlElement, tolerate: Tolerate): Component {
  const units = new Map<string, XmlElement[]>();
  const variables = new Map<string, Declaration>();
  const maths: XmlElement[] = [];
  const resets: XmlElement[] = [];
  const roles: XmlElement[] = [];
  const parts = childrenOf(element, tolerate);
  for (const part of parts) {
    if (part.name === "units") append(units, nameOf(part, tolerate), part);
    else if (part.name === "variable") declare(variables, part, tolerate);
    else if (part.name === "math") maths.push(part);
    else if (part.name === "reset") resets.push(part);
    else {
      // A reaction, a variable_ref or a role: their maths belongs to the component.
      if (part.name === "role") roles.push(part);
      for (const inner of childrenOf(part, tolerate)) parts.push(inner);
    }
  }
  if (roles.length > 0) refuseImpliedMaths(roles, maths);
  const defined = new Set(maths.flatMap((math) => elementsOf(math)).flatMap(definedBy));
  const clocks = new Set(descendants(maths, "bvar").flatMap((bvar) => elementsOf(bvar, "ci").map(textOf)));
  return { kind: "component", units, variables, maths, resets, defined, clocks, place: element.place };
}
