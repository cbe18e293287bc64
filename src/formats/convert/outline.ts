/** One CellML file as a tree that can be changed: its definitions, ids, comments and RDF, in either notation. */
import type { Place, Source } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import { baseOf } from "../cellml/addresses.js";
import { readComponent } from "../cellml/component.js";
import { idOf } from "../cellml/ids.js";
import { versionOf } from "../cellml/namespaces.js";
import { parseNotation } from "../cellml/parse.js";
import { attributesOf, childrenOf } from "../cellml/vocabulary.js";
import { DEEPEST } from "../cellml-text/vocabulary.js";
import { partsOf, sidesOf } from "../mathml/read.js";
import { rdfBlocksIn } from "../rdf/blocks.js";
import { splitComments } from "../rdf/comment.js";
import { quietly } from "../tolerate.js";
import { xmlComments } from "../xml/comments.js";
import { elementsOf, requiredAttribute, splitKey, type XmlElement } from "../xml/element.js";
import type { Remark } from "../xml/write.js";
import { Comments } from "./comments.js";
import { noteElement, noteExtras } from "./extras.js";
import type { Losses } from "./losses.js";
import { type KeptRdf, keptRdf } from "./rdf.js";

export interface Part {
  /** A CellML element's name, `math`, or `formula` for a child of that. */
  name: string;
  /** By their local names. None is empty. */
  readonly attributes: Map<string, string>;
  id?: string | undefined;
  children: Part[];
  /** The comments above it, and those after its last child. */
  above: Remark[];
  closing: Remark[];
  /** Of a formula: the two sides of an equation, or the one value in a reset. */
  readonly sides?: readonly XmlElement[];
  /** Of a component: the new names of the units that its numbers have. */
  renamed?: ReadonlyMap<string, string>;
  /** Of an import: the folder that `xml:base` makes it start from. */
  base?: string | undefined;
  readonly place: Place;
}

/** What cannot be written without. */
const REQUIRED: Readonly<Record<string, readonly string[]>> = {
  units: ["name"],
  unit: ["units"],
  component: ["name"],
  variable: ["name"],
  component_ref: ["component"],
  map_components: ["component_1", "component_2"],
  map_variables: ["variable_1", "variable_2"],
};

export function part(name: string, place: Place, attributes: Record<string, string> = {}, children: Part[] = []): Part {
  return { name, attributes: new Map(Object.entries(attributes)), children, above: [], closing: [], place };
}

export const named = (parent: Part, name: string): Part[] => parent.children.filter((child) => child.name === name);
export const valueIn = ({ attributes }: Part, key: string): string => present(attributes.get(key));

/** A part and all below it. */
export function allOf(root: Part): Part[] {
  const parts = [root];
  for (const { children } of parts) for (const child of children) parts.push(child);
  return parts;
}

class Outliner {
  constructor(
    private readonly comments: Comments,
    private readonly losses: Losses,
  ) {}

  read(element: XmlElement, parent = "", depth = 0): Part {
    const { name, place, end = place.offset } = element;
    if (depth > DEEPEST) fail(`components nest more than ${DEEPEST} deep`, { place });
    const outlined: Part = { ...part(name, place), id: idOf(element), above: this.comments.before(place.offset) };
    const known = attributesOf(name);
    for (const [key, value] of element.attributes) {
      const { namespace, name: local } = splitKey(key);
      const isOurs = namespace === undefined || local === "href" || versionOf(namespace);
      if (!isOurs || !known.includes(local)) noteExtras(element, key, this.losses);
      else if (value.trim() && (key === local || !outlined.attributes.has(local)))
        outlined.attributes.set(local, value.trim());
    }
    const needed = [...(REQUIRED[name] ?? []), ...(parent === "import" ? [`${name}_ref`] : [])];
    for (const key of name === "import" ? ["href"] : needed)
      if (!outlined.attributes.has(key)) requiredAttribute(element, key);

    const children = name === "math" ? partsOf(element) : childrenOf(element, quietly);
    const kept = new Set(children.map((child) => child.place));
    for (const child of element.children) {
      if (child.kind === "element" ? !kept.has(child.place) : child.text.trim())
        noteElement(child, element, this.losses);
    }
    // It refuses a reaction whose equations are only implied.
    if (elementsOf(element, "reaction").length > 0) readComponent(element, quietly);
    outlined.children = children.flatMap((child) =>
      name === "math" ? this.formulas(child, parent.endsWith("_value")) : this.read(child, name, depth + 1),
    );
    outlined.closing = this.comments.before(end);
    if (name !== "math" && outlined.children.length === 0) outlined.above.push(...this.comments.beside(end));
    return outlined;
  }

  /** `a = b = c` gives `a = c` and `b = c`. The comments inside an equation go above it. */
  private formulas(element: XmlElement, isValue: boolean): Part[] {
    const { place, end = place.offset } = element;
    const above = [...this.comments.before(end), ...this.comments.beside(end)];
    if (isValue) return [{ ...part("formula", place), above, sides: [element] }];
    let apply = element;
    for (;;) {
      for (const key of apply.attributes.keys()) noteExtras(apply, key, this.losses);
      const inner = partsOf(apply);
      for (const child of elementsOf(apply)) if (!inner.includes(child)) noteElement(child, apply, this.losses);
      if (apply.name !== "semantics" || !inner[0]) break;
      apply = inner[0];
    }
    const sides = sidesOf(element);
    const right = present(sides.pop());
    return sides.map((left, i) => ({
      ...part("formula", place),
      ...(i === 0 && { above, id: idOf(apply) ?? idOf(element) }),
      sides: [left, right],
    }));
  }
}

/** Both versions' connections and encapsulation get the shape that they have in 1.x. */
function normalise(element: Part): void {
  const { name, place, attributes } = element;
  if (name === "encapsulation") {
    element.name = "group";
    element.children.unshift(part("relationship_ref", place, { relationship: "encapsulation" }));
  } else if (name === "connection") {
    const [ends = part("map_components", place, Object.fromEntries(attributes)), second] = named(
      element,
      "map_components",
    );
    if (second) fail("a connection joins one pair of components", { place: second.place, remedy: "Start a new one." });
    if (ends.attributes.size < 2) fail("this connection does not name its two components", { place });
    element.children = [ends, ...named(element, "map_variables")];
    attributes.clear();
  }
}

export function outlineOf(source: Source, losses: Losses): { model: Part; namespace: string; rdf: KeptRdf[] } {
  const { root, comments: ofText } = parseNotation(source);
  const noteInstruction = (target: string, offset: number): void =>
    losses.note(`the instruction <?${target} is not kept`, { source, offset });
  const { blocks, comments } = splitComments(source, ofText ?? xmlComments(source, noteInstruction), (cause, place) =>
    losses.note("RDF that cannot be read stays a comment", place, cause),
  );
  const queue = new Comments(source, comments);
  const model = new Outliner(queue, losses).read(root);
  model.closing = model.closing.concat(queue.before(source.text.length));
  model.children.forEach(normalise);
  const bases = new Map(elementsOf(root, "import").map((element) => [element.place, baseOf(root, element)]));
  for (const imported of named(model, "import")) imported.base = bases.get(imported.place);
  const rdf = keptRdf(ofText ? blocks : [...rdfBlocksIn(root), ...blocks], root, losses);
  return { model, namespace: root.namespace, rdf };
}
