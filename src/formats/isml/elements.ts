/** How ISML nests its elements, and the refusal of those that cellstep gives no meaning. */
import type { Place } from "../../diagnostics/diagnostic.js";
import { decline, fail } from "../../diagnostics/error.js";
import { suggestion } from "../../diagnostics/wording.js";
import { elementsOf, requiredAttribute, textOf, type XmlElement } from "../xml/element.js";

export function unsupported(what: string, place: Place, remedy?: string): never {
  return decline(`ISML's ${what} is not supported`, { place, remedy });
}

/** Editors write every optional element, most of them empty. */
export const isBlank = (element: XmlElement): boolean =>
  element.children.length === 0 && [...element.attributes.values()].every((value) => value === "");

export const holdsNothing = ({ children }: XmlElement): boolean =>
  children.every((child) => child.kind === "element" && isBlank(child));

/** Refuses every other child that holds something. Those of other namespaces are an editor's layout, or metadata. */
export function allowOnly(parent: XmlElement, names: readonly string[]): void {
  for (const child of elementsOf(parent)) {
    if (child.namespace !== parent.namespace || names.includes(child.name) || isBlank(child)) continue;
    unsupported(`<${child.name}> in <${parent.name}>`, child.place, suggestion(child.name, names));
  }
}

export function childOf(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  const [child, second] = parent ? elementsOf(parent, name).filter((element) => !isBlank(element)) : [];
  if (second) fail(`<${parent?.name}> takes only one <${name}>`, { place: second.place });
  return child;
}

export function requiredChild(parent: XmlElement, name: string): XmlElement {
  return childOf(parent, name) ?? fail(`<${parent.name}> needs a <${name}>`, { place: parent.place });
}

/** The `<name>` elements in the parent's `<name-set>`. */
export function membersOf(parent: XmlElement, name: string): XmlElement[] {
  return elementsOf(parent, `${name}-set`).flatMap((set) => {
    allowOnly(set, [name, "description"]);
    return elementsOf(set, name);
  });
}

/** The same members, by their `name-id`. */
export function membersById<T>(parent: XmlElement, name: string, read: (member: XmlElement) => T): Map<string, T> {
  const members = new Map<string, T>();
  for (const member of membersOf(parent, name)) {
    const id = requiredAttribute(member, `${name}-id`);
    if (members.has(id)) fail(`two <${name}> elements have the id ${id}`, { place: member.place });
    members.set(id, read(member));
  }
  return members;
}

/** What the attribute `key` refers to. `where` completes "there is none of that id". */
export function referenced<T>(element: XmlElement, key: string, among: ReadonlyMap<string, T>, where: string): T {
  const id = requiredAttribute(element, key);
  const cause = `there is none of that id ${where}`;
  return among.get(id) ?? fail(`${key}="${id}" refers to nothing`, { place: element.place, cause });
}

export function nameOf(parent: XmlElement): string {
  const name = textOf(requiredChild(parent, "name")).replace(/\s+/g, " ");
  return name || fail(`the <name> of this <${parent.name}> is empty`, { place: parent.place });
}
