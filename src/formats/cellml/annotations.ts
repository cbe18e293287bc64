/** The terms of the Oxford metadata that a file's RDF gives its variables. */
import { append } from "../append.js";
import { rdfBlocksIn } from "../rdf/blocks.js";
import { RDF_MARK, splitComments } from "../rdf/comment.js";
import { ONTOLOGY, statementsIn } from "../rdf/terms.js";
import type { Tolerate } from "../tolerate.js";
import { xmlComments } from "../xml/comments.js";
import type { Comment, XmlElement } from "../xml/element.js";
import { idAt } from "./ids.js";
import type { Member } from "./instances.js";

/** Imports multiply them. */
const MOST_ANNOTATIONS = 100_000;

/** By id. `comments` are those of a file in CellML Text. */
export function termsOf(model: XmlElement, comments: Comment[] | undefined, tolerate: Tolerate): Map<string, string[]> {
  const { source } = model.place;
  const terms = new Map<string, string[]>();
  if (!source.text.includes(ONTOLOGY)) return terms;
  const marked = source.text.includes(RDF_MARK) ? (comments ?? xmlComments(source)) : [];
  const { blocks } = splitComments(source, marked, (cause, place) => {
    const remedy = "Mend it, or its annotated names will not work.";
    tolerate("faults of RDF", `the RDF in a comment of ${source.file} is skipped`, { place, cause, remedy });
  });
  for (const { element } of comments ? blocks : [...rdfBlocksIn(model), ...blocks]) {
    for (const { subject, term } of statementsIn(element)) {
      const id = idAt(subject, model);
      if (id) append(terms, id, term);
    }
  }
  return terms;
}

/** The declarations that bear each term. Over the limit there are none, because a part could hide an ambiguity. */
export function annotationsOf(members: readonly Member[], tolerate: Tolerate): Map<string, string[]> | undefined {
  const annotations = new Map<string, string[]>();
  let count = 0;
  for (const { name, declaration, instance } of members) {
    for (const term of (declaration.id && instance.document.terms.get(declaration.id)) || []) {
      if (++count > MOST_ANNOTATIONS) {
        const message = `the model has more than ${MOST_ANNOTATIONS} annotations, so no annotated name works`;
        tolerate("faults of RDF", message, { place: declaration.place });
        return undefined;
      }
      if (annotations.get(term)?.at(-1) !== name) append(annotations, term, name);
    }
  }
  return count > 0 ? annotations : undefined;
}
