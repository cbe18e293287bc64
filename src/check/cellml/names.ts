/** Indexes a file by name, as the reader does, but without what is at fault; and looks references up. */
import type { Place } from "../../diagnostics/diagnostic.js";
import { type Component, type Declaration, readComponent } from "../../formats/cellml/component.js";
import type { Document, Imported } from "../../formats/cellml/document.js";
import { HREF } from "../../formats/cellml/namespaces.js";
import { quietly } from "../../formats/tolerate.js";
import { BUILT_IN } from "../../formats/units.js";
import { attribute, elementsOf, type XmlElement } from "../../formats/xml/element.js";
import type { Judge, Rule } from "./judge.js";
import { isBuiltIn } from "./values.js";

export interface Indexed extends Document {
  readonly judge: Judge;
  /** Only the elements that stand where they may. */
  readonly model: XmlElement;
  /** Every <component> that is written here, also one whose name is at fault. */
  readonly written: ReadonlyMap<XmlElement, Component>;
  /** The files that could be read, by the place of their <import>. */
  readonly imports: Map<Place, Indexed>;
  /** The imported components that could not be found, which are left out of `components`. */
  readonly unknown: Set<string>;
}

/** A component, and the file that it is written in. */
export interface Owner {
  readonly file: Indexed;
  readonly component: Component;
}

/** The first element of each name. */
function byName(elements: readonly XmlElement[], ruleOf: (element: XmlElement) => Rule, judge: Judge) {
  const named = new Map<string, XmlElement>();
  for (const element of elements) {
    const name = attribute(element, "name");
    if (!name) continue;
    if (!named.has(name)) named.set(name, element);
    else
      judge.error(
        ruleOf(element),
        element.place,
        `another <${element.name}> is named ${name}`,
        "Rename or remove one.",
      );
  }
  return named;
}

function indexComponent(element: XmlElement, judge: Judge): Component {
  const variables = byName(elementsOf(element, "variable"), () => ["3.4.3.2", "2.8.1.1.2"], judge);
  const units = byName(elementsOf(element, "units"), () => "5.4.1.2", judge);
  const roles = elementsOf(element, "reaction")
    .flatMap((reaction) => elementsOf(reaction))
    .flatMap((reference) => elementsOf(reference));
  const maths = [element, ...roles].flatMap((holder) => elementsOf(holder, "math"));
  const children = [...variables.values(), ...units.values(), ...maths, ...elementsOf(element, "reset")];
  return readComponent({ ...element, children }, quietly);
}

export function indexFile(model: XmlElement, judge: Judge): Indexed {
  const imported = new Map<XmlElement, Imported>();
  const declared = elementsOf(model).flatMap((element) => {
    if (element.name !== "import") return element;
    const href = attribute(element, HREF) ?? "";
    for (const child of elementsOf(element)) {
      const reference = child.attributes.get(`${child.name}_ref`) ?? "";
      imported.set(child, { kind: "imported", href, reference, importPlace: element.place, place: child.place });
    }
    return elementsOf(element);
  });
  const named = (kind: string, legacy: string, local: string, foreign: string) => [
    ...byName(
      declared.filter(({ name }) => name === kind),
      (element) => [legacy, imported.has(element) ? foreign : local],
      judge,
    ),
  ];
  const written = new Map(elementsOf(model, "component").map((element) => [element, indexComponent(element, judge)]));
  const units = named("units", "5.4.1.2", "2.5.1.2", "2.3.1.2");
  const components = named("component", "3.4.2.2", "2.7.1.2", "2.4.1.2");
  return {
    source: model.place.source,
    name: attribute(model, "name") ?? "",
    version: judge.version,
    units: new Map(units.map(([name, element]) => [name, [imported.get(element) ?? element]])),
    components: new Map(components.map(([name, e]) => [name, imported.get(e) ?? (written.get(e) as Component)])),
    parents: new Map(),
    children: new Map(),
    mappings: [],
    terms: new Map(),
    judge,
    model,
    written,
    imports: new Map(),
    unknown: new Set(),
  };
}

/** Follows a component's name through the imports. */
export function ownerOf(file: Indexed, name: string): Owner | undefined {
  const component = file.components.get(name);
  if (component?.kind !== "imported") return component && { file, component };
  const from = file.imports.get(component.importPlace);
  return from && ownerOf(from, component.reference);
}

/** Whether an attribute names a component. A missing attribute is the grammar's to report. */
export function componentAt(file: Indexed, element: XmlElement, key: string, rule: Rule): string | undefined {
  const name = element.attributes.get(key);
  if (name === undefined || file.components.has(name) || file.unknown.has(name)) return name;
  const remedy = file.judge.near(name, () => file.components.keys(), "Define or import it.");
  file.judge.error(rule, element.place, `there is no component "${name}"`, remedy);
  return undefined;
}

export function variableIn(
  { variables }: Component,
  name: string | undefined,
  at: { judge: Judge; place: Place; rule: Rule; owner?: string },
): Declaration | undefined {
  if (name === undefined || variables.has(name)) return variables.get(name ?? "");
  const { judge, place, rule, owner = "this component" } = at;
  const remedy = judge.near(name, () => variables.keys(), `Declare it in ${owner}.`);
  judge.error(rule, place, `${owner} has no variable "${name}"`, remedy);
  return undefined;
}

export function hasUnits(file: Indexed, component: Component | undefined, name: string): boolean {
  return component?.units.has(name) || file.units.has(name) || isBuiltIn(name, file.version);
}

export function checkUnitsName(
  file: Indexed,
  component: Component | undefined,
  name: string | undefined,
  place: Place,
  rule: Rule,
): void {
  if (name === undefined || hasUnits(file, component, name)) return;
  const builtIn = [...BUILT_IN.keys()].filter((candidate) => isBuiltIn(candidate, file.version));
  const known = () => [...(component?.units.keys() ?? []), ...file.units.keys(), ...builtIn];
  const remedy = file.judge.near(name, known, "Define them in a <units> element.");
  file.judge.error(rule, place, `the units "${name}" are not defined`, remedy);
}
