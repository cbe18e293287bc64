/** What comes before the root element: the declaration, comments and the document type. */
import type { Details, Source } from "../../diagnostics/diagnostic.js";

export interface Prolog {
  /** Where the root element starts, if the file is well-formed. */
  readonly end: number;
  /** The declared entities. An external one has no text. */
  readonly entities: ReadonlyMap<string, string | undefined>;
  /** By the names of an element and of its attribute, with their prefixes. One that is declared without has none. */
  readonly defaults: ReadonlyMap<string, ReadonlyMap<string, Literal | undefined>>;
  /** In words, where the document type takes declarations from elsewhere: another file, or a parameter entity. */
  readonly unread: readonly Literal[];
}

export interface Literal {
  readonly text: string;
  readonly offset: number;
}

interface Declarations extends Omit<Prolog, "end"> {
  readonly entities: Map<string, string | undefined>;
  readonly defaults: Map<string, Map<string, Literal | undefined>>;
  readonly unread: Literal[];
}

const MISCELLANY = /\s+|<!--.*?-->|<\?.*?\?>/sy;
const DOCTYPE_TOKEN =
  /<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|<!ENTITY\s+([^\s%"'<>]+)\s+(?:"([^"]*)"|'([^']*)')?|<!ATTLIST\s+([^\s%"'<>]+)|%[^\s%;"'<>]+;|"[^"]*"|'[^']*'|[[\]>]/gs;
/** A name, a type, and either a default or the word that there is none. */
const ATTRIBUTE_DEFINITION =
  /\s+([^\s"'<>()]+)\s+(?:(?:NOTATION\s*)?\([^()<>]*\)|[A-Z]+)\s+(?:#REQUIRED|#IMPLIED|(?:#FIXED\s+)?(?:"([^"]*)"|'([^']*)'))/y;
const DECLARATION_END = /\s*>/y;

/** The first declaration of an attribute counts. Returns where the list ends, or else as much as could be read of it. */
function readAttributeList(text: string, start: number, defaults: Map<string, Literal | undefined>): number {
  let end = start;
  ATTRIBUTE_DEFINITION.lastIndex = start;
  for (let match = ATTRIBUTE_DEFINITION.exec(text); match; match = ATTRIBUTE_DEFINITION.exec(text)) {
    const [, name = "", double, single] = match;
    const value = double ?? single;
    if (!defaults.has(name)) defaults.set(name, value === undefined ? undefined : { text: value, offset: match.index });
    end = ATTRIBUTE_DEFINITION.lastIndex;
  }
  return end;
}

/** Returns where the document type ends, or undefined when it does not. */
function readDoctype(text: string, start: number, { entities, defaults, unread }: Declarations): number | undefined {
  let inSubset = false;
  let external: Literal | undefined;
  DOCTYPE_TOKEN.lastIndex = start;
  for (let token = DOCTYPE_TOKEN.exec(text); token; token = DOCTYPE_TOKEN.exec(text)) {
    const { 0: whole, 1: name, 2: double, 3: single, 4: element, index: offset } = token;
    if (name && !entities.has(name)) entities.set(name, double ?? single);
    if (element) {
      const ofElement = defaults.get(element) ?? new Map<string, Literal | undefined>();
      defaults.set(element, ofElement);
      DOCTYPE_TOKEN.lastIndex = readAttributeList(text, DOCTYPE_TOKEN.lastIndex, ofElement);
      DECLARATION_END.lastIndex = DOCTYPE_TOKEN.lastIndex;
      if (!DECLARATION_END.test(text)) unread.push({ text: `the rest of the attribute list of <${element}>`, offset });
    }
    if (whole.startsWith("%")) unread.push({ text: `the parameter entity ${whole}`, offset });
    if (!inSubset && /^["']/.test(whole)) external = { text: `the document type ${whole}`, offset };
    if (whole === "[" || whole === "]") inSubset = whole === "[";
    if (whole !== ">" || inSubset) continue;
    if (external) unread.push(external);
    return DOCTYPE_TOKEN.lastIndex;
  }
  return undefined;
}

export function readProlog({ text }: Source): Prolog {
  const declarations: Declarations = { entities: new Map(), defaults: new Map(), unread: [] };
  for (let end = 0; ; ) {
    MISCELLANY.lastIndex = end;
    if (MISCELLANY.test(text)) end = MISCELLANY.lastIndex;
    else {
      const after = /^<!doctype/i.test(text.slice(end, end + 9)) ? readDoctype(text, end, declarations) : undefined;
      if (after === undefined) return { end, ...declarations };
      end = after;
    }
  }
}

/** What is not read could give attributes default values, which would then be missing unseen. */
export function noteUnread(source: Source, note: (message: string, details: Details) => void): void {
  const [first] = readProlog(source).unread;
  if (!first) return;
  note(`${first.text} is not read`, {
    place: { source, offset: first.offset },
    cause: "any default values that it gives to attributes are missing",
    remedy: "Write those attributes on their elements, and remove it",
  });
}

/** The local name of the root element, found without parsing the rest. undefined when the text is not XML. */
export function rootNameOf(source: Source): string | undefined {
  const { end } = readProlog(source);
  return /^<(?:[^\s<>/:!?]+:)?([^\s<>/:!?]+)/.exec(source.text.slice(end, end + 500))?.[1];
}
