/** One CellML file, indexed by name. Imports are not followed yet. */
import type { Place, Source } from "../../diagnostics/diagnostic.js";
import { fail } from "../../diagnostics/error.js";
import { append } from "../append.js";
import { stemOf } from "../files.js";
import type { Tolerate } from "../tolerate.js";
import { attribute, attributeInAnyNamespace, elementsOf, requiredAttribute, type XmlElement } from "../xml/element.js";
import { type Address, baseOf } from "./addresses.js";
import { termsOf } from "./annotations.js";
import { type Component, readComponent } from "./component.js";
import { knownVersionOf, type Version, versionOf } from "./namespaces.js";
import { parseNotation } from "./parse.js";
import { childrenOf, nameOf } from "./vocabulary.js";

/** A component or units of another file. */
export interface Imported extends Address {
  readonly kind: "imported";
  /** Its name in that file. */
  readonly reference: string;
  /** The <import> element, which it shares with its siblings. */
  readonly importPlace: Place;
  readonly place: Place;
}

/** A pair of connected variables. */
export interface Mapping {
  readonly components: readonly [string, string];
  readonly variables: readonly [string, string];
  readonly place: Place;
}

export interface Document {
  readonly source: Source;
  readonly name: string;
  readonly version: Version;
  /** A name has several definitions only by mistake. */
  readonly units: Map<string, (XmlElement | Imported)[]>;
  readonly components: Map<string, Component | Imported>;
  /** The encapsulation hierarchy, by component name. */
  readonly parents: Map<string, string>;
  readonly children: Map<string, string[]>;
  readonly mappings: Mapping[];
  /** What its RDF says that each id is. */
  readonly terms: ReadonlyMap<string, readonly string[]>;
}

function readVersion(model: XmlElement, tolerate: Tolerate): Version {
  const { name, namespace, place } = model;
  if (name !== "model") fail(`${place.source.file} is not a CellML model`, { place, cause: "expected <model>" });
  const [known, version] = [knownVersionOf(namespace), versionOf(namespace)];
  if (known) return known;
  if (version) fail(`CellML ${version} is not supported`, { place, remedy: "Use CellML 1.0, 1.1 or 2.0." });
  const remedy = 'Declare one, such as xmlns="http://www.cellml.org/cellml/1.1#".';
  const components = elementsOf(model, "component");
  if (components.length === 0) fail("this <model> is in no CellML namespace", { place, remedy });
  const variables = components.flatMap((component) => elementsOf(component, "variable"));
  const likely = variables.some(({ attributes }) => attributes.has("interface")) ? "2.0" : "1.1";
  tolerate("wrong namespaces", `this <model> is in no CellML namespace; it is read as CellML ${likely}`, {
    place,
    remedy,
  });
  return likely;
}

function addComponent(document: Document, name: string, component: Component | Imported): void {
  if (document.components.has(name)) {
    fail(`there are two components named ${name}`, { place: component.place, remedy: "Rename or remove one." });
  }
  document.components.set(name, component);
}

function readImport(document: Document, element: XmlElement, base: string | undefined, tolerate: Tolerate): void {
  const importPlace = element.place;
  const href = attributeInAnyNamespace(element, "href") || requiredAttribute(element, "xlink:href");
  if (document.version === "1.0") {
    tolerate("version mix-ups", "CellML 1.0 has no imports; they are read as in 1.1", { place: importPlace });
  }
  for (const child of childrenOf(element, tolerate)) {
    const reference = requiredAttribute(child, `${child.name}_ref`);
    const imported: Imported = { kind: "imported", href, base, reference, importPlace, place: child.place };
    if (child.name === "units") append(document.units, nameOf(child, tolerate), imported);
    else addComponent(document, nameOf(child, tolerate), imported);
  }
}

function readEncapsulation(document: Document, group: XmlElement, tolerate: Tolerate): void {
  const parts = childrenOf(group, tolerate);
  const encapsulates = (part: XmlElement): boolean => attribute(part, "relationship") === "encapsulation";
  if (group.name === "group" && !parts.some(encapsulates)) return;
  const references = parts.filter(({ name }) => name === "component_ref");
  for (const reference of references) {
    const parent = requiredAttribute(reference, "component");
    const { place } = reference;
    if (!document.components.has(parent)) {
      tolerate("faults of encapsulation", `the encapsulation names ${parent}, which is not a component`, { place });
    }
    for (const inner of childrenOf(reference, tolerate)) {
      references.push(inner);
      const child = requiredAttribute(inner, "component");
      const earlier = document.parents.get(child);
      if (earlier === undefined) document.parents.set(child, parent);
      else if (earlier !== parent) {
        const message = `${child} is encapsulated by both ${earlier} and ${parent}`;
        tolerate("faults of encapsulation", message, { place: inner.place });
      }
      append(document.children, parent, child);
    }
  }
}

function readConnection(document: Document, connection: XmlElement, tolerate: Tolerate): void {
  const parts = childrenOf(connection, tolerate);
  const [ends = connection, second] = parts.filter(({ name }) => name === "map_components");
  if (second) fail("a connection joins one pair of components", { place: second.place, remedy: "Start a new one." });
  for (const part of parts) {
    if (part.name !== "map_variables") continue;
    document.mappings.push({
      components: [requiredAttribute(ends, "component_1"), requiredAttribute(ends, "component_2")],
      variables: [requiredAttribute(part, "variable_1"), requiredAttribute(part, "variable_2")],
      place: part.place,
    });
  }
}

export function readDocument(source: Source, tolerate: Tolerate): Document {
  const { root: model, comments } = parseNotation(source);
  const document: Document = {
    source,
    name: attribute(model, "name") || stemOf(source.file),
    version: readVersion(model, tolerate),
    units: new Map(),
    components: new Map(),
    parents: new Map(),
    children: new Map(),
    mappings: [],
    terms: termsOf(model, comments, tolerate),
  };
  const groups: XmlElement[] = [];
  for (const element of childrenOf(model, tolerate)) {
    const { name } = element;
    if (name === "import") readImport(document, element, baseOf(model, element), tolerate);
    else if (name === "units") append(document.units, nameOf(element, tolerate), element);
    else if (name === "component") addComponent(document, nameOf(element, tolerate), readComponent(element, tolerate));
    else if (name === "connection") readConnection(document, element, tolerate);
    else groups.push(element);
  }
  for (const group of groups) readEncapsulation(document, group, tolerate);
  return document;
}
