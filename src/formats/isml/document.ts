/** The modules of an ISML file as they are written: ports, and physical quantities with their definitions. */
import type { Place, Source } from "../../diagnostics/diagnostic.js";
import { decline } from "../../diagnostics/error.js";
import { suggestion } from "../../diagnostics/wording.js";
import { stemOf } from "../files.js";
import type { Tolerate } from "../tolerate.js";
import { words } from "../words.js";
import { attribute, elementsOf, requiredAttribute, textOf, type XmlElement } from "../xml/element.js";
import { parseXml } from "../xml/parse.js";
import {
  allowOnly,
  childOf,
  holdsNothing,
  isBlank,
  membersById,
  membersOf,
  nameOf,
  referenced,
  requiredChild,
  unsupported,
} from "./elements.js";
import { disagree, readUnits, type Unit, type UnitOf } from "./units.js";

const NUMERIC_TYPES = ["state", "variable-parameter", "static-parameter"];
const OTHER_TYPES = ["func-expression", "nominal", "morphology", "timeseries"];

/** The `<definition>` elements of a quantity. An instance may replace the first two. */
export interface Definitions {
  readonly initial?: XmlElement | undefined;
  readonly implementation?: XmlElement | undefined;
  /** How several inputs become one number. */
  readonly reduction?: XmlElement | undefined;
  /** What the quantity jumps to, and when. */
  readonly jumps: readonly XmlElement[];
}

export interface Declaration extends Definitions {
  readonly name: string;
  readonly type: string;
  readonly unit: Unit;
  readonly place: Place;
}

export interface Port {
  readonly name: string;
  /** The quantity that it sends. A capsule's ports have none, and only pass values on. */
  readonly sends: Declaration | undefined;
}

export interface Module {
  readonly id: string;
  readonly name: string;
  readonly isTemplate: boolean;
  readonly capsulatedBy: XmlElement | undefined;
  readonly ports: ReadonlyMap<string, Port>;
  /** By id. */
  readonly quantities: ReadonlyMap<string, Declaration>;
  readonly place: Place;
}

export interface Document {
  readonly name: string;
  readonly root: XmlElement;
  readonly timeUnit: Unit;
  readonly modules: ReadonlyMap<string, Module>;
}

export const isNumeric = ({ type }: Pick<Declaration, "type">): boolean => NUMERIC_TYPES.includes(type);

/** The definition in a quantity's `<initial-value>` or `<implementation>`. */
export function definitionIn(quantity: XmlElement, name: string, others: string[] = []): XmlElement | undefined {
  const holder = childOf(quantity, name);
  if (holder) allowOnly(holder, ["definition", "description", ...others]);
  const definition = childOf(holder, "definition");
  const isUnwritten =
    definition && holdsNothing(definition) && ["", "ae", "ode"].includes(attribute(definition, "type") ?? "");
  return isUnwritten ? undefined : definition;
}

function definitionsOf(quantity: XmlElement): Definitions {
  const implementation = childOf(quantity, "implementation");
  const jumps: XmlElement[] = [];
  let reduction: XmlElement | undefined;
  for (const extra of implementation ? elementsOf(implementation, "extra-implementation") : []) {
    if (isBlank(extra)) continue;
    const type = requiredAttribute(extra, "type");
    if (type === "instantaneous") jumps.push(requiredChild(extra, "definition"));
    else if (type === "multiple-input-assignment") reduction = requiredChild(extra, "definition");
    else unsupported(`<extra-implementation> of type ${type}`, extra.place);
  }
  return {
    initial: definitionIn(quantity, "initial-value"),
    implementation: definitionIn(quantity, "implementation", ["extra-implementation"]),
    reduction,
    jumps,
  };
}

function readQuantity(element: XmlElement, unitOf: UnitOf, tolerate: Tolerate): Declaration {
  const { place } = element;
  const [name, type] = [nameOf(element), requiredAttribute(element, "type")];
  if (OTHER_TYPES.includes(type)) return { name, type, unit: unitOf(undefined), jumps: [], place };
  if (!isNumeric({ type })) unsupported(`quantity of type ${type}`, place, suggestion(type, NUMERIC_TYPES));
  allowOnly(element, words("name description dimension value-type-set initial-value implementation max-delay"));

  const dimension = childOf(element, "dimension");
  const shape = dimension && attribute(dimension, "type");
  if (shape && shape !== "scalar") unsupported(`quantity of dimension ${shape}`, place, "Write one for each entry.");
  const [valueType] = membersOf(element, "value-type");
  const precision = valueType && attribute(valueType, "precision");
  if (precision && precision !== "double") {
    tolerate("precisions", `${name} has the precision ${precision}, but is computed as a double`, { place });
  }
  return { name, type, unit: unitOf(valueType), place, ...definitionsOf(element) };
}

function readModule(element: XmlElement, unitOf: UnitOf, timeUnit: Unit, tolerate: Tolerate): Module {
  // A morphology or a time series reaches the equations only through a quantity of its type.
  allowOnly(element, ["property", "port-set", "physical-quantity-set", "morphology", "timeseries-set", "description"]);
  const property = requiredChild(element, "property");
  const name = nameOf(property);
  for (const holder of [property, childOf(property, "numerical-configuration")]) {
    const discretization = childOf(holder, "time-discretization");
    if (discretization && disagree(unitOf(discretization), timeUnit))
      unsupported("module with a unit of time of its own", discretization.place);
  }
  const quantities = membersById(element, "physical-quantity", (quantity) => readQuantity(quantity, unitOf, tolerate));
  const key = "ref-physical-quantity-id";
  const ports = membersById(element, "port", (port): Port => {
    const sends = attribute(port, "direction") === "out" && Number(attribute(port, key) || 0) !== 0;
    return {
      name: textOf(childOf(port, "name") ?? port) || requiredAttribute(port, "port-id"),
      sends: sends ? referenced(port, key, quantities, `in the module ${name}`) : undefined,
    };
  });
  const [template, capsulation] = [childOf(property, "template"), childOf(property, "capsulation")];
  const isCapsulated = capsulation && attribute(capsulation, "state") !== "false";
  return {
    id: requiredAttribute(element, "module-id"),
    name,
    isTemplate: template !== undefined && attribute(template, "state") === "true",
    capsulatedBy: isCapsulated ? childOf(capsulation, "capsulated-by") : undefined,
    ports,
    quantities,
    place: element.place,
  };
}

export function readDocument(source: Source, tolerate: Tolerate): Document {
  const root = parseXml(source);
  allowOnly(root, words("header unit-set module-set edge-set template-set instance-set timeseries-set"));
  const unitOf = readUnits(root);
  const header = childOf(root, "header");
  const timeUnit = unitOf(childOf(childOf(header, "numerical-configuration"), "time-discretization"));
  const modules = membersById(root, "module", (module) => readModule(module, unitOf, timeUnit, tolerate));
  if (modules.size === 0) decline(`${source.file} has no modules`, { place: root.place });
  const title = childOf(header, "model-name");
  return { name: (title && textOf(title)) || stemOf(source.file), root, timeUnit, modules };
}
