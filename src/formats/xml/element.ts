/** The XML tree that all readers share, and helpers to read it. */
import type { Place } from "../../diagnostics/diagnostic.js";
import { fail } from "../../diagnostics/error.js";

export interface XmlElement {
  readonly kind: "element";
  /** Without its prefix. */
  readonly name: string;
  /** Empty when it has none. An undeclared prefix `p` gives `p:`. */
  readonly namespace: string;
  /** By name, or by `{namespace}name` for those with a prefix. Namespace declarations are left out. */
  readonly attributes: ReadonlyMap<string, string>;
  /** Comments, and white space that stands alone between tags, are left out. */
  readonly children: readonly XmlNode[];
  readonly place: Place;
  /** The offset just after it. In CellML Text only statements have one. */
  readonly end?: number | undefined;
  /** The namespaces in force, by prefix. CellML Text has none. */
  readonly scope?: ReadonlyMap<string, string> | undefined;
}

/** Comments are kept apart from the tree, and placed by their offsets. */
export interface Comment {
  readonly text: string;
  readonly offset: number;
}

/** A run of text. Comments, CDATA and references end a run, so character i is at `offset + i` in the source. */
export interface XmlText {
  readonly kind: "text";
  readonly text: string;
  readonly offset: number;
}

export type XmlNode = XmlElement | XmlText;

/** The child elements, or those of one local name. */
export function elementsOf(parent: XmlElement, name?: string): XmlElement[] {
  return parent.children.filter(
    (child): child is XmlElement => child.kind === "element" && (name === undefined || child.name === name),
  );
}

/** An attribute's value without the white space around it. */
export function attribute(element: XmlElement, name: string): string | undefined {
  return element.attributes.get(name)?.trim();
}

/** The parts of a key of `attributes`. The namespace is undefined where there was no prefix. */
export function splitKey(key: string): { namespace: string | undefined; name: string } {
  const [, namespace, name = key] = /^\{(.*)\}(.*)$/s.exec(key) ?? [];
  return { namespace, name };
}

/** An attribute under any prefix, or none. */
export function attributeInAnyNamespace(element: XmlElement, name: string): string | undefined {
  return attribute(element, [...element.attributes.keys()].find((key) => key.endsWith(`}${name}`)) ?? name);
}

export function requiredAttribute(element: XmlElement, name: string): string {
  const value = attribute(element, name);
  if (value) return value;
  return fail(`<${element.name}> needs the attribute ${name}`, {
    place: element.place,
    cause: value === undefined ? "it is missing" : "it is empty",
    remedy: `Add ${name}="…".`,
  });
}

/** The text directly inside an element, trimmed. */
export function textOf(element: XmlElement): string {
  let text = "";
  for (const child of element.children) if (child.kind === "text") text += child.text;
  return text.trim();
}

/** Where the first text directly inside an element starts, if it has any but white space. */
export function strayTextIn({ children, place }: XmlElement): Place | undefined {
  const run = children.find((child): child is XmlText => child.kind === "text" && /\S/.test(child.text));
  return run && { ...place, offset: run.offset + run.text.search(/\S/) };
}

/** The text directly inside an element, untrimmed, and where in the file each of its characters is. */
export function locatedTextOf(element: XmlElement): { text: string; placeAt: (index: number) => Place } {
  const runs = element.children.filter((child) => child.kind === "text");
  const placeAt = (index: number): Place => {
    let rest = index;
    for (const run of runs) {
      if (rest < run.text.length || run === runs.at(-1)) return { ...element.place, offset: run.offset + rest };
      rest -= run.text.length;
    }
    return element.place;
  };
  return { text: runs.map((run) => run.text).join(""), placeAt };
}
