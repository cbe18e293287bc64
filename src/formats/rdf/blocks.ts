/** Finds the <rdf:RDF> elements of a file. */
import type { XmlElement, XmlNode } from "../xml/element.js";

export const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

/** The usual prefix counts also where nothing declares it. */
export const isInRdf = (namespace: string | undefined): boolean =>
  namespace === RDF || namespace === "rdf:" || `${namespace}#` === RDF;

export const isRdf = (node: XmlNode): boolean =>
  node.kind === "element" && node.name === "RDF" && isInRdf(node.namespace);

export interface RdfBlock {
  readonly element: XmlElement;
  readonly parent: XmlElement;
}

/** In the order of the file, at any depth. Only elements whose text holds "RDF" are entered, which spares the maths. */
export function rdfBlocksIn(root: XmlElement): RdfBlock[] {
  const { text } = root.place.source;
  const blocks: RdfBlock[] = [];
  const waiting = [{ element: root, parent: root }];
  let mention = text.indexOf("RDF");
  for (let next = waiting.pop(); next && mention >= 0; next = waiting.pop()) {
    const { element } = next;
    if (mention < element.place.offset) mention = text.indexOf("RDF", element.place.offset);
    if (isRdf(element)) blocks.push(next);
    else if (mention < (element.end ?? 0)) {
      for (const child of element.children.toReversed()) {
        if (child.kind === "element") waiting.push({ element: child, parent: element });
      }
    }
  }
  return blocks;
}
