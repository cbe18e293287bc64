import type { Source } from "../../diagnostics/diagnostic.js";
import { parseCellmlText } from "../cellml-text/parse.js";
import { isCellmlText } from "../cellml-text/recognise.js";
import type { Comment, XmlElement } from "../xml/element.js";
import { parseXml } from "../xml/parse.js";

type Options = Parameters<typeof parseXml>[1];

/** The tree of a CellML file, in XML or in CellML Text. Only the parser of the text finds the comments too. */
export function parseNotation(source: Source, options?: Options): { root: XmlElement; comments?: Comment[] } {
  return isCellmlText(source) ? parseCellmlText(source) : { root: parseXml(source, options) };
}

export const parseCellml = (source: Source, options?: Options): XmlElement => parseNotation(source, options).root;
