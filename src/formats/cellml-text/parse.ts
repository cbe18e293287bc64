/** CellML Text to the tree that the same model has in CellML 1.1, with places in the text. */
import { Lexer } from "chevrotain";
import type { Source } from "../../diagnostics/diagnostic.js";
import { fail } from "../../diagnostics/error.js";
import type { Comment, XmlElement } from "../xml/element.js";
import { refuseSyntax } from "./errors.js";
import { Grammar } from "./grammar.js";
import { createTokens } from "./tokens.js";

let built: { readonly lexer: Lexer; readonly grammar: Grammar } | undefined;

/** Analysing the grammar takes milliseconds, which a model in XML should not pay. */
function parser(): NonNullable<typeof built> {
  if (!built) {
    const tokens = createTokens();
    const lexer = new Lexer(Object.values(tokens), { positionTracking: "onlyOffset", recoveryEnabled: false });
    built = { lexer, grammar: new Grammar(tokens) };
  }
  return built;
}

/** Lines of `//` that stand alone, one below the other, are one comment. */
function commentsIn(source: Source, tokens: readonly { image: string; startOffset: number }[]): Comment[] {
  const comments: Comment[] = [];
  let runEnd: number | undefined;
  for (const { image, startOffset: offset } of tokens) {
    const isLine = image.startsWith("//");
    if (!isLine && (image.length < 4 || !image.endsWith("*/"))) {
      fail("this comment is never closed", { place: { source, offset }, remedy: "End it with */." });
    }
    const text = isLine ? image.slice(2) : image.slice(2, -2);
    const continues = isLine && runEnd !== undefined && /^(?:\r\n?|\n)[ \t]*$/.test(source.text.slice(runEnd, offset));
    const earlier = continues ? comments.pop() : undefined;
    comments.push(earlier ? { ...earlier, text: `${earlier.text}\n${text}` } : { text, offset });
    const standsAlone = /(?:^|[\r\n])[ \t]*$/.test(source.text.slice(Math.max(0, offset - 200), offset));
    runEnd = isLine && standsAlone ? offset + image.length : undefined;
  }
  return comments;
}

export function parseCellmlText(source: Source): { root: XmlElement; comments: Comment[] } {
  const { lexer, grammar } = parser();
  const { tokens, groups, errors } = lexer.tokenize(source.text);
  for (const { offset } of errors) {
    fail("a control character cannot stand here", { place: { source, offset }, remedy: "Delete it." });
  }
  const comments = commentsIn(source, groups.comments ?? []);
  grammar.start(source, tokens);
  const root = grammar.model();
  for (const error of grammar.errors) refuseSyntax(source, tokens, error);
  return { root, comments };
}
