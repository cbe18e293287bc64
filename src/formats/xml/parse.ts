/**
 * XML text to a tree with namespaces and places. fast-xml-parser finds the elements and their extents. It checks no
 * syntax, drops repeated attributes and gives text no offsets, so tags and text are then read from those extents.
 */
import { XMLParser } from "fast-xml-parser";
import type { Source } from "../../diagnostics/diagnostic.js";
import { decline } from "../../diagnostics/error.js";
import type { XmlElement, XmlNode } from "./element.js";
import { firstFault, malformed } from "./malformed.js";
import { type Prolog, readProlog } from "./prolog.js";
import { type Expand, referenceExpander } from "./references.js";

export const DEEPEST_NESTING = 20_000;
/** Each takes most of a kilobyte until the model is read. */
const MOST_ELEMENTS = 2_000_000;
/** Declared attributes, counted once for each element that they apply to. */
const MOST_DEFAULTS = 10_000_000;

/** The library's node: its children under its name, and its extent under a symbol. */
type Parsed = Readonly<Record<string | symbol, unknown>>;
interface Extent {
  readonly startIndex: number;
  /** Missing when the element is never closed. */
  readonly endIndex?: number;
}
type Strings = ReadonlyMap<string, string>;

const EXTENT = XMLParser.getMetaDataSymbol() as unknown as symbol;
const RESERVED = new Set(["__proto__", "constructor", "prototype"]);
const NO_ATTRIBUTES: Strings = new Map();

const NAME = "[A-Za-z_\\u00C0-\\uFFFF][-\\w.:\\u00B7-\\uFFFF]*";
const TAG_NAME = new RegExp(NAME, "y");
const ATTRIBUTE = new RegExp(`\\s+(${NAME})\\s*=\\s*(?:"([^"]*)"|'([^']*)')`, "y");
const TAG_END = /\s*\/?>/y;
const SPACE = /\s*/y;
const TEXT_TOKEN = /<!--.*?-->|<\?.*?\?>|<!\[CDATA\[(.*?)\]\]>|(&[^\s&;<]+;|[^<&]+|.)/gs;

const parser = new XMLParser({
  preserveOrder: true,
  captureMetaData: true,
  parseTagValue: false,
  processEntities: false,
  jPath: false,
  maxNestedTags: DEEPEST_NESTING,
  // The library refuses these names, but what it calls an element does not matter here.
  transformTagName: (name) => (RESERVED.has(name) ? `_${name}` : name),
});

/** Where a match of a sticky pattern at `start` ends, or -1. */
function endOf(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

/** The text with all but tags and plain text blanked out, so that every offset stays as it is. */
function bodyOf(source: Source, start: number): string {
  const body = source.text
    .slice(start)
    .replace(/<!--.*?(-->|$)|<!\[CDATA\[.*?(\]\]>|$)|<\?.*?(\?>|$)|<!/gs, (markup, a, b, c, offset: number) => {
      if (a || b || c) return " ".repeat(markup.length);
      const cause = markup === "<!" ? "this is neither a comment nor CDATA" : "this is never closed";
      return malformed(source, start + offset, cause);
    });
  return " ".repeat(start) + body.replaceAll("\r", " ");
}

function namespaceOf(name: string, namespaces: Strings): string {
  const prefix = name.slice(0, Math.max(0, name.indexOf(":")));
  return namespaces.get(prefix) ?? `${prefix}:`;
}

const isDeclaration = (name: string): boolean => name === "xmlns" || name.startsWith("xmlns:");

class TreeBuilder {
  /** Elements wait here for their children, because a recursion would overflow on a deep expression. */
  private readonly waiting: { node: Parsed; children: XmlNode[]; namespaces: Strings; start: number; end: number }[] =
    [];
  private defaulted = 0;

  constructor(
    private readonly source: Source,
    private readonly body: string,
    private readonly expand: Expand,
    private readonly defaults: Prolog["defaults"],
    private readonly keepsPrefixes: boolean,
  ) {}

  build(): XmlElement {
    const node = this.parse().find((candidate) => candidate[EXTENT]) ?? this.fault(0, "it has no element");
    const { startIndex, endIndex = 0 } = node[EXTENT] as Extent;
    const root = this.open(node, new Map([["", ""]]));
    for (const [start, end] of [
      [0, startIndex],
      [endIndex, this.body.length],
    ] as const) {
      const stray = endOf(SPACE, this.body, start);
      if (stray < end) this.fault(stray, "this is outside the root element");
    }
    for (let parent = this.waiting.pop(); parent; parent = this.waiting.pop()) {
      let position = parent.start;
      for (const child of Object.values(parent.node)[0] as Parsed[]) {
        const extent = child[EXTENT] as Extent | undefined;
        if (!extent) continue;
        this.addText(parent.children, position, extent.startIndex);
        parent.children.push(this.open(child, parent.namespaces));
        position = extent.endIndex as number;
      }
      this.addText(parent.children, position, parent.end);
    }
    return root;
  }

  private fault(offset: number, cause: string): never {
    return firstFault(this.source, this.body, offset, cause);
  }

  private parse(): Parsed[] {
    try {
      return parser.parse(this.body) as Parsed[];
    } catch (error) {
      if (!String(error).includes("Maximum nested")) this.fault(this.body.lastIndexOf("<"), "a tag is never closed");
      const remedy = "Split the deepest expression.";
      return decline(`${this.source.file} nests elements more than ${DEEPEST_NESTING} deep`, { remedy });
    }
  }

  private open(node: Parsed, outer: Strings): XmlElement {
    const { body, source } = this;
    const { startIndex: offset, endIndex } = node[EXTENT] as Extent;
    const nameEnd = endOf(TAG_NAME, body, offset + 1);
    if (nameEnd < 0) this.fault(offset, "expected a name after '<'");
    const tag = body.slice(offset + 1, nameEnd);
    const bare = this.defaults.has(tag) ? -1 : endOf(TAG_END, body, nameEnd);
    const { attributes, namespaces, start } =
      bare < 0
        ? this.readAttributes(tag, nameEnd, outer)
        : { attributes: NO_ATTRIBUTES, namespaces: outer, start: bare };

    const children: XmlNode[] = [];
    if (body[start - 2] !== "/") {
      const end = endIndex === undefined ? -1 : body.lastIndexOf("</", endIndex - 2);
      const isClosed =
        end >= start && body.startsWith(tag, end + 2) && endOf(SPACE, body, end + 2 + tag.length) + 1 === endIndex;
      if (!isClosed) this.fault(offset, "this element is never closed");
      this.waiting.push({ node, children, namespaces, start, end });
    }
    const colon = tag.indexOf(":");
    const namespace = namespaceOf(tag, namespaces);
    const place = { source, offset };
    const name = tag.slice(colon + 1);
    return { kind: "element", name, namespace, attributes, children, place, end: endIndex, scope: namespaces };
  }

  /** Reads the rest of a start tag. */
  private readAttributes(
    tag: string,
    from: number,
    outer: Strings,
  ): { attributes: Strings; namespaces: Strings; start: number } {
    const written = new Map<string, string>();
    let position = from;
    ATTRIBUTE.lastIndex = from;
    for (let match = ATTRIBUTE.exec(this.body); match; match = ATTRIBUTE.exec(this.body)) {
      const name = match[1] as string;
      if (written.has(name)) this.fault(position, `the attribute ${name} is repeated`);
      written.set(name, this.expand(match[2] ?? match[3] ?? "", position + 1));
      position = ATTRIBUTE.lastIndex;
    }
    const start = endOf(TAG_END, this.body, position);
    if (start < 0) this.fault(position, 'expected name="value" or the end of the tag');
    this.addDefaults(tag, written, from);

    let declared: Map<string, string> | undefined;
    let isPlain = true;
    for (const [name, value] of written) {
      isPlain &&= name !== "xmlns" && !name.includes(":");
      if (!isDeclaration(name)) continue;
      declared ??= new Map(outer);
      declared.set(name.slice("xmlns:".length), value);
    }
    const namespaces = declared ?? outer;
    if (isPlain) return { attributes: written, namespaces, start };

    const attributes = new Map<string, string>();
    const tagNamespace = this.keepsPrefixes ? undefined : namespaceOf(tag, namespaces);
    for (const [name, value] of written) {
      if (isDeclaration(name)) continue;
      const [local, namespace] = [name.slice(name.indexOf(":") + 1), namespaceOf(name, namespaces)];
      const isBare = local === name || (namespace === tagNamespace && !written.has(local));
      attributes.set(isBare ? local : `{${namespace}}${local}`, value);
    }
    return { attributes, namespaces, start };
  }

  private addDefaults(tag: string, written: Map<string, string>, offset: number): void {
    for (const [name, value] of this.defaults.get(tag) ?? []) {
      if (++this.defaulted > MOST_DEFAULTS)
        decline(`the document type adds more than ${MOST_DEFAULTS} attributes`, {
          place: { source: this.source, offset },
        });
      if (value && !written.has(name)) written.set(name, this.expand(value.text, value.offset));
    }
  }

  private addText(children: XmlNode[], start: number, end: number): void {
    if (endOf(SPACE, this.source.text, start) >= end) return;
    const raw = this.source.text.slice(start, end);
    if (!/[<&]/.test(raw)) {
      children.push({ kind: "text", text: raw, offset: start });
      return;
    }
    const runs = [...raw.matchAll(TEXT_TOKEN)].flatMap(({ 1: literal, 2: text, index }) => {
      const offset = start + index;
      if (text === "&" || text === "<") malformed(this.source, offset, `'${text}' cannot stand in text`);
      if (literal) return { kind: "text", text: literal, offset: offset + "<![CDATA[".length } as const;
      return text ? ({ kind: "text", text: this.expand(text, offset), offset } as const) : [];
    });
    if (runs.some((run) => /\S/.test(run.text))) for (const run of runs) children.push(run);
  }
}

function checkSize(source: Source): void {
  const { text } = source;
  for (let count = 0, offset = text.indexOf("<"); offset >= 0; offset = text.indexOf("<", offset + 1)) {
    if (text[offset + 1] !== "/" && ++count > MOST_ELEMENTS)
      decline(`${source.file} has more than ${MOST_ELEMENTS} elements`, { place: { source, offset } });
  }
}

/** An attribute in the namespace of its own element counts as one without a prefix, unless `keepsPrefixes`. */
export function parseXml(source: Source, { keepsPrefixes = false } = {}): XmlElement {
  checkSize(source);
  const { end, entities, defaults } = readProlog(source);
  const expand = referenceExpander(source, entities);
  return new TreeBuilder(source, bodyOf(source, end), expand, defaults, keepsPrefixes).build();
}
