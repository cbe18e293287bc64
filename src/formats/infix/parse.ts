/** Infix text to syntax. */
import { type IRecognitionException, type IToken, Lexer } from "chevrotain";
import { fail } from "../../diagnostics/error.js";
import { syntaxFault } from "../syntax-fault.js";
import { Grammar } from "./grammar.js";
import type { EquationSyntax, Excerpt, Syntax } from "./syntax.js";
import { createTokens } from "./tokens.js";

/** What people write who are used to other languages. */
const HABITS: readonly (readonly [RegExp, string])[] = [
  [/^\*\*/, "A power is written a^b."],
  [/^&/, "Write a and b."],
  [/^\|/, "Write a or b, and abs(a) for a magnitude."],
  [/^!/, "Write not a."],
  [/^\?/, "A choice is written if(condition, a, b)."],
  [/^(\/\/|\/\*|%)/, "A comment begins with #."],
  [/^[−–]/, "Use the plain hyphen - as a minus sign."],
  [/^["“”‘’]/, 'A file is named between two plain quotes: "ap.csv".'],
  [/^[×·]/, "A product is written a*b."],
];

let built: { readonly lexer: Lexer; readonly grammar: Grammar } | undefined;

/** Analysing the grammar takes milliseconds, which a run without infix text should not pay. */
function parser(): NonNullable<typeof built> {
  if (!built) {
    const tokens = createTokens();
    const lexer = new Lexer(Object.values(tokens), {
      positionTracking: "onlyOffset",
      recoveryEnabled: false,
      skipValidations: true,
    });
    built = { lexer, grammar: new Grammar(tokens) };
  }
  return built;
}

const habitAt = (text: string, index: number): string | undefined =>
  HABITS.find(([pattern]) => pattern.test(text.slice(index, index + 2)))?.[1];

const PRODUCT = "A product needs its sign, as in 2*d.";

/** `between` says what may be missing between two values. */
function refuse(
  { text, placeAt }: Excerpt,
  tokens: readonly IToken[],
  error: IRecognitionException,
  between: string,
): never {
  const { expected, token, atEnd, afterLast, unended, offset } = syntaxFault(text, tokens, error);
  const place = placeAt(offset);
  const juxtaposed = !atEnd && expected !== "a value" && /^[\w(.]/.test(token.image);

  let remedy = atEnd ? undefined : habitAt(text, afterLast - 1);
  if (unended) remedy = 'Each equation ends in ";".';
  else if (juxtaposed) remedy ??= between;
  else if (token.image === "=" && expected !== "an equation") remedy ??= 'An equation has one "=". Compare with "==".';
  return fail(`expected ${expected}, but ${atEnd ? "the text ends" : `found "${token.image}"`}`, { place, remedy });
}

function parse<T>(excerpt: Excerpt, rule: (grammar: Grammar) => T, between = PRODUCT): T {
  const { lexer, grammar } = parser();
  const { tokens, errors } = lexer.tokenize(excerpt.text);
  for (const { offset } of errors) {
    const [character] = excerpt.text.slice(offset, offset + 2);
    fail(`"${character}" has no meaning in an expression`, {
      place: excerpt.placeAt(offset),
      remedy: habitAt(excerpt.text, offset) ?? "Names have only the letters a to z, digits and underscores.",
    });
  }
  grammar.start(excerpt, tokens);
  const result = rule(grammar);
  for (const error of grammar.errors) refuse(excerpt, tokens, error, between);
  return result;
}

export const parseExpression = (text: Excerpt): Syntax => parse(text, (grammar) => grammar.expression());

/** Expressions between commas; there may be none. */
export const parseList = (text: Excerpt): Syntax[] =>
  parse(text, (grammar) => grammar.list(), `Put commas between the entries. ${PRODUCT}`);

/** One `left = right`, without a semicolon. */
export const parseEquation = (text: Excerpt): EquationSyntax => parse(text, (grammar) => grammar.equation());

/** Any number of `left = right;`. */
export const parseEquations = (text: Excerpt): EquationSyntax[] => parse(text, (grammar) => grammar.equations());
