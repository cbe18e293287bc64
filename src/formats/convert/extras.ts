/** Documentation and extensions, for which neither CellML 2.0 nor CellML Text has a place. */
import { idKeyOf } from "../cellml/ids.js";
import { isRdf } from "../rdf/blocks.js";
import { splitKey, type XmlElement, type XmlNode } from "../xml/element.js";
import type { Losses } from "./losses.js";

const CAUSE = "only comments, RDF, and the ids of definitions and equations, are converted";

export function noteAttribute({ name, place }: XmlElement, key: string, losses: Losses): void {
  const { namespace, name: local } = splitKey(key);
  losses.note(
    `the attribute ${local}${namespace === undefined ? "" : ` (of ${namespace})`} on <${name}> is not kept`,
    place,
    CAUSE,
  );
}

/** Notes an attribute, unless it is the id. */
export function noteExtras(element: XmlElement, key: string, losses: Losses): void {
  if (key !== idKeyOf(element)) noteAttribute(element, key, losses);
}

/** RDF is gathered from the whole file, and kept. */
export function noteElement(node: XmlNode, parent: XmlElement, losses: Losses): void {
  if (isRdf(node)) return;
  if (node.kind === "text") losses.note(`the text directly in <${parent.name}> is not kept`, parent.place);
  else losses.note(`<${node.name}>${node.namespace && ` (of ${node.namespace})`} is not kept`, node.place, CAUSE);
}
