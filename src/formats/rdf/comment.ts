/** RDF in a comment, which is the only place that CellML Text and CellML 2.0 have for it. */
import type { Place, Source } from "../../diagnostics/diagnostic.js";
import { CellstepError } from "../../diagnostics/error.js";
import type { Comment } from "../xml/element.js";
import { parseXml } from "../xml/parse.js";
import { isRdf, type RdfBlock, rdfBlocksIn } from "./blocks.js";

/** A line of its own. Without it, RDF that was commented out would come back. */
export const RDF_MARK = "cellstep:rdf";
const MARK_LINE = new RegExp(`(?:^|[\\r\\n])[ \\t]*${RDF_MARK}[ \\t]*(?=[\\r\\n])`);

/** Its RDF, or why it has none. `margin` is whether each line has a space before it, as after `//`. */
function blocksIn(text: string, margin: boolean, file: string): RdfBlock[] | string {
  try {
    const root = parseXml({ file, text: `<comment>${margin ? text.replaceAll("\n ", "\n") : text}</comment>` });
    return root.children.every(isRdf) ? rdfBlocksIn(root) : "it holds something other than <rdf:RDF> elements";
  } catch (error) {
    if (!(error instanceof CellstepError)) throw error;
    return error.diagnostics.map(({ message, cause }) => cause ?? message).join("; ");
  }
}

/** Parts the RDF from the other comments. A comment whose RDF is broken stays a comment, and `onFault` is told. */
export function splitComments(
  source: Source,
  all: readonly Comment[],
  onFault: (cause: string, place: Place) => void,
): { blocks: RdfBlock[]; comments: Comment[] } {
  const blocks: RdfBlock[] = [];
  const comments = all.flatMap((comment) => {
    const { text, offset } = comment;
    const mark = MARK_LINE.exec(text);
    if (!mark) return comment;
    const found = blocksIn(text.slice(mark.index + mark[0].length), source.text.startsWith("//", offset), source.file);
    if (typeof found === "string") {
      onFault(found, { source, offset });
      return comment;
    }
    for (const block of found) blocks.push(block);
    const above = text.slice(0, mark.index);
    return above.trim() ? { text: above, offset } : [];
  });
  return { blocks, comments };
}
