/** The structure of an SBML file: which elements it may hold, and which are refused. */
import type { Source } from "../../diagnostics/diagnostic.js";
import { decline, fail } from "../../diagnostics/error.js";
import { suggestion } from "../../diagnostics/wording.js";
import { parseDecimal } from "../decimal.js";
import { readNumber } from "../mathml/number.js";
import { onlyPart, unwrapped } from "../mathml/read.js";
import type { Tolerate } from "../tolerate.js";
import { words } from "../words.js";
import { attribute, elementsOf, requiredAttribute, splitKey, type XmlElement } from "../xml/element.js";
import { parseXml } from "../xml/parse.js";
import { Packages } from "./packages.js";

export interface Document {
  readonly level: 2 | 3;
  readonly model: XmlElement;
}

/** The children of each element. Those that end in * may be repeated. */
const CHILDREN: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    sbml: "model",
    model: `listOfFunctionDefinitions listOfUnitDefinitions listOfCompartmentTypes listOfSpeciesTypes listOfCompartments
      listOfSpecies listOfParameters listOfInitialAssignments listOfRules listOfConstraints listOfReactions listOfEvents`,
    listOfFunctionDefinitions: "functionDefinition*",
    listOfUnitDefinitions: "unitDefinition*",
    listOfCompartmentTypes: "compartmentType*",
    listOfSpeciesTypes: "speciesType*",
    listOfCompartments: "compartment*",
    listOfSpecies: "species*",
    listOfParameters: "parameter*",
    listOfInitialAssignments: "initialAssignment*",
    listOfRules: "assignmentRule* rateRule* algebraicRule*",
    listOfConstraints: "constraint*",
    listOfReactions: "reaction*",
    listOfEvents: "event*",
    listOfUnits: "unit*",
    listOfReactants: "speciesReference*",
    listOfProducts: "speciesReference*",
    listOfModifiers: "modifierSpeciesReference*",
    listOfLocalParameters: "localParameter*",
    listOfEventAssignments: "eventAssignment*",
    unitDefinition: "listOfUnits",
    reaction: "listOfReactants listOfProducts listOfModifiers kineticLaw",
    speciesReference: "stoichiometryMath",
    kineticLaw: "math listOfParameters listOfLocalParameters",
    event: "trigger delay priority listOfEventAssignments",
    constraint: "math message",
    functionDefinition: "math",
    initialAssignment: "math",
    assignmentRule: "math",
    rateRule: "math",
    algebraicRule: "math",
    stoichiometryMath: "math",
    trigger: "math",
    delay: "math",
    priority: "math",
    eventAssignment: "math",
  }).map(([parent, children]) => [parent, words(children)]),
);
/** The attributes, in any level, of the elements where a misspelt one would change the maths unseen. */
const ATTRIBUTES: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    model: "conversionFactor substanceUnits timeUnits volumeUnits areaUnits lengthUnits extentUnits",
    compartment: "size spatialDimensions constant units outside compartmentType",
    species: `compartment initialAmount initialConcentration hasOnlySubstanceUnits boundaryCondition constant
      conversionFactor substanceUnits spatialSizeUnits charge speciesType`,
    parameter: "value constant units",
    localParameter: "value constant units",
    reaction: "reversible fast compartment",
    speciesReference: "species stoichiometry constant",
    event: "useValuesFromTriggerTime timeUnits",
    trigger: "initialValue persistent",
  }).map(([element, names]) => [element, words(`id name metaid sboTerm ${names}`)]),
);
const PROSE = new Set(["notes", "annotation"]);
/** The namespace of any level and version of the core, or a prefix that nothing declares. */
const CORE = /^(?:http:\/\/www\.sbml\.org\/sbml\/level\d(?:\/version\d+)?(?:\/core)?|sbml:)$/;

const partsOf = (parent: XmlElement, name?: string): XmlElement[] =>
  elementsOf(parent, name).filter((child) => !PROSE.has(child.name));

export const childOf = (parent: XmlElement | undefined, name: string): XmlElement | undefined =>
  parent && partsOf(parent, name)[0];

export function itemsOf(parent: XmlElement | undefined, list: string): XmlElement[] {
  const holder = childOf(parent, list);
  return holder ? partsOf(holder) : [];
}

/** An element without maths, or with an empty <math>, has no effect. */
export function mathOf(parent: XmlElement | undefined): XmlElement | undefined {
  const math = childOf(parent, "math");
  return math?.children.length ? math : undefined;
}

export function flagOf(element: XmlElement, name: string, byDefault: boolean): boolean {
  const text = attribute(element, name);
  if (text === undefined) return byDefault;
  if (/^(true|false|1|0)$/i.test(text)) return /^[t1]/i.test(text);
  return fail(`${name} must be true or false, not "${text}"`, { place: element.place });
}

export function numberOf(element: XmlElement, name: string): number | undefined {
  const text = attribute(element, name);
  if (text === undefined) return undefined;
  if (/^[+-]?inf$/i.test(text)) return text.startsWith("-") ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  if (/^nan$/i.test(text)) return Number.NaN;
  const remedy = "Write it like 12, -0.5 or 1.5e-3";
  return parseDecimal(text) ?? fail(`${name} must be a number, not "${text}"`, { place: element.place, remedy });
}

/** Editors write a delay of 0, which is the same as none. */
function isWait(delay: XmlElement): boolean {
  const math = mathOf(delay);
  const value = math && unwrapped(onlyPart(math));
  return value !== undefined && (value.name !== "cn" || readNumber(value) !== 0);
}

/** Whether an event can fire and change something. */
const isEffective = (event: XmlElement): boolean =>
  mathOf(childOf(event, "trigger")) !== undefined && itemsOf(event, "listOfEventAssignments").some(mathOf);

function refuseFeatures(element: XmlElement): void {
  const { name, place } = element;
  if (name === "event" && isEffective(element)) {
    const [delay, priority] = [childOf(element, "delay"), childOf(element, "priority")];
    if (delay && isWait(delay)) {
      const remedy = "Let one event note the time, and trigger a second one on that";
      decline("an event's delay is not supported", { place: delay.place, remedy });
    }
    if (priority && mathOf(priority)) {
      const remedy = "Remove it. Events at one moment are applied in the order of the file";
      decline("an event's priority is not supported", { place: priority.place, remedy });
    }
  }
  if (name === "reaction" && flagOf(element, "fast", false))
    decline("a fast reaction is not supported", {
      place,
      remedy: 'Set fast="false", and give it large rate constants',
    });
}

/** Those with a prefix of the core lose it. */
function plainAttributes({ name: tag, attributes, place }: XmlElement, tolerate: Tolerate): Map<string, string> {
  const known = ATTRIBUTES.get(tag);
  const plain = new Map<string, string>();
  for (const [key, value] of attributes) {
    const { namespace, name } = splitKey(key);
    if (namespace !== undefined && !CORE.test(namespace)) continue;
    const counting = attributes.get(name) ?? plain.get(name) ?? value;
    plain.set(name, counting);
    if (counting !== value) {
      const cause = `"${counting}" counts, and "${value}" is skipped`;
      tolerate("repeated attributes", `<${tag}> has the attribute ${name} twice`, { place, cause });
    } else if (known && !known.includes(name)) {
      const remedy = suggestion(name, known);
      tolerate("unknown attributes", `<${tag}> has no attribute ${name}; it is skipped`, { place, remedy });
    }
  }
  return plain;
}

/** The tree without its packages. An element that is skipped unseen could be part of the maths, so every one must be known. */
function coreOf(element: XmlElement, packages: Packages, tolerate: Tolerate): XmlElement {
  packages.admitAttributes(element);
  const attributes = plainAttributes(element, tolerate);
  const allowed = CHILDREN.get(element.name) ?? [];
  const seen = new Set<string>();
  const children = elementsOf(element).flatMap((child) => {
    const { name, place } = child;
    if (PROSE.has(name)) return child;
    if (packages.skips(child)) return [];
    if (!allowed.includes(name) && !allowed.includes(`${name}*`)) {
      const known = allowed.map((pattern) => pattern.replace("*", ""));
      fail(`<${name}> cannot stand in <${element.name}>`, { place, remedy: suggestion(name, known) });
    }
    if (seen.has(name) && allowed.includes(name)) fail(`<${element.name}> has a second <${name}>`, { place });
    seen.add(name);
    return name === "math" || name === "message" ? child : coreOf(child, packages, tolerate);
  });
  const core = { ...element, attributes, children };
  refuseFeatures(core);
  return core;
}

export function readDocument(source: Source, tolerate: Tolerate): Document {
  const root = parseXml(source);
  const { place } = root;
  const level = Number(/\/level(\d)/.exec(root.namespace)?.[1] ?? requiredAttribute(root, "level"));
  if (level !== 2 && level !== 3)
    decline(`SBML level ${level} is not supported`, { place, remedy: "Convert the file to level 2 or 3" });
  const packages = new Packages(root);
  const model = childOf(coreOf(root, packages, tolerate), "model") ?? decline("the file holds no <model>", { place });
  const reactions = itemsOf(model, "listOfReactions");
  if (reactions.length > 0 && !reactions.some((reaction) => mathOf(childOf(reaction, "kineticLaw"))))
    packages.refuseFluxBalance();
  return { level, model };
}
