/** The statements of RDF/XML that say that something is a term of the Oxford metadata ontology. */
import { attribute, attributeInAnyNamespace, elementsOf, splitKey, textOf, type XmlElement } from "../xml/element.js";
import { isInRdf } from "./blocks.js";

export const BQBIOL = "http://biomodels.net/biology-qualifiers/";

/** Every term's address holds this. */
export const ONTOLOGY = "oxford-metadata";
const TERM = /^https?:\/\/chaste\.comlab\.ox\.ac\.uk\/cellml\/ns\/oxford-metadata#([A-Za-z_]\w*)$/;
const QUALIFIERS = /^(?:https?:\/\/(?:www\.)?biomodels\.net\/biology-qualifiers[/#]?|bqbiol:)$/;

export interface Statement {
  /** An address, which is usually `#` and an id. */
  readonly subject: string;
  readonly term: string;
}

const saysIs = ({ name, namespace = "" }: ReturnType<typeof splitKey>): boolean =>
  name === "is" && QUALIFIERS.test(namespace);

function subjectOf(node: XmlElement): string | undefined {
  const id = attributeInAnyNamespace(node, "ID");
  return attributeInAnyNamespace(node, "about") ?? (id && `#${id}`);
}

/** What a property points to: by an attribute, as text or as a description, and alone or in a container. */
function objectsOf(property: XmlElement): string[] {
  const holders = [property];
  for (const holder of holders) {
    for (const child of elementsOf(holder)) {
      const isMember = isInRdf(child.namespace) && /^(?:Bag|Seq|li|_\d+)$/.test(child.name);
      if (isMember) holders.push(child);
    }
  }
  return holders.flatMap((holder) => [
    attributeInAnyNamespace(holder, "resource") ?? textOf(holder),
    ...elementsOf(holder).flatMap((node) => attributeInAnyNamespace(node, "about") ?? []),
  ]);
}

/** Those of one <rdf:RDF>. All else in it is passed over, whether it is valid or not. */
export function statementsIn(block: XmlElement): Statement[] {
  const statements: Statement[] = [];
  const nodes = elementsOf(block);
  for (const node of nodes) {
    if (attributeInAnyNamespace(node, "parseType") === "Literal") continue;
    const subject = subjectOf(node);
    const note = (object = ""): void => {
      const term = TERM.exec(object)?.[1];
      if (subject && term) statements.push({ subject, term });
    };
    for (const key of node.attributes.keys())
      if (key.endsWith("}is") && saysIs(splitKey(key))) note(attribute(node, key));
    for (const child of elementsOf(node)) {
      if (saysIs(child)) for (const object of objectsOf(child)) note(object);
      nodes.push(child);
    }
  }
  return statements;
}
