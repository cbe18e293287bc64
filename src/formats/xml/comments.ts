import type { Source } from "../../diagnostics/diagnostic.js";
import type { Comment } from "./element.js";
import { DOUBLE_HYPHEN } from "./write.js";

/** The comments of an XML file. `onInstruction` is told of each processing instruction between them. */
export function xmlComments(source: Source, onInstruction?: (target: string, offset: number) => void): Comment[] {
  const comments: Comment[] = [];
  const markup = source.text.matchAll(/<!--(.*?)(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<\?(\S*).*?(?:\?>|$)/gs);
  for (const { 1: text, 2: target, index: offset } of markup) {
    if (text !== undefined) comments.push({ text: text.replaceAll(DOUBLE_HYPHEN, "--"), offset });
    else if (target && target !== "xml") onInstruction?.(target, offset);
  }
  return comments;
}
