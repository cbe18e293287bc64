/** A file's RDF as pieces of XML that stand alone, so that they mean the same in any other file. */
import type { Place, Source } from "../../diagnostics/diagnostic.js";
import { idAt } from "../cellml/ids.js";
import { RDF, type RdfBlock } from "../rdf/blocks.js";
import { BQBIOL } from "../rdf/terms.js";
import { elementsOf, splitKey, type XmlElement } from "../xml/element.js";
import { readProlog } from "../xml/prolog.js";
import { type Expand, referenceExpander } from "../xml/references.js";
import { escaped } from "../xml/write.js";
import type { Losses } from "./losses.js";

export interface KeptRdf {
  /** As it was written, with the indentation of its first line. */
  readonly xml: string;
  /** The element that it stood in, and whether it was the first thing there. */
  readonly owner: Place;
  readonly leads: boolean;
}

/** Each piece repeats the namespaces that it uses, so the result could be far larger than the file. */
const MOST_CHARACTERS = 50_000_000;

const USUAL_PREFIXES = new Map(Object.entries({ rdf: RDF, bqbiol: BQBIOL }));
const MARKUP = /<!--.*?-->|<\?.*?\?>|<!\[CDATA\[(.*?)\]\]>|&(?!#|(?:lt|gt|amp|quot|apos);)[^\s&;<]+;/gs;
const TAG = /<[^\s/>]+(?:\s+[^\s=/>]+\s*=\s*(?:"[^"]*"|'[^']*'))*/g;
const ATTRIBUTE = /(?<=\s)([^\s=]+)(\s*=\s*)("[^"]*"|'[^']*')/g;
/** What would end the line of a comment, or act on a terminal. */
const UNPRINTABLE = /[^\P{Cc}\t\n]|[\u2028\u2029]/gu;

const prefixOf = (name: string): string => name.slice(0, Math.max(0, name.indexOf(":")));

/** The namespaces that the reader knew a block's undeclared prefixes by. */
function undeclaredIn(block: XmlElement): Map<string, string> {
  const found = new Map<string, string>();
  const elements = [block];
  for (const element of elements) {
    for (const space of [element.namespace, ...[...element.attributes.keys()].map((key) => splitKey(key).namespace)]) {
      const prefix = /^([^:/]+):$/.exec(space ?? "")?.[1];
      if (prefix && prefix !== "xml") found.set(prefix, USUAL_PREFIXES.get(prefix) ?? `${prefix}:`);
    }
    for (const child of elementsOf(element)) elements.push(child);
  }
  return found;
}

/** Without entities, CDATA and instructions. Its comments are kept with all the others. */
function plainTextOf({ place: { source, offset }, end }: XmlElement, expand: Expand): string {
  return source.text
    .slice(offset, end)
    .replace(/\r\n?/g, "\n")
    .replace(MARKUP, (markup, literal: string | undefined) =>
      escaped(literal ?? (markup.startsWith("&") ? expand(markup, offset) : "")).replaceAll("'", "&apos;"),
    )
    .replace(UNPRINTABLE, (character) => `&#${character.charCodeAt(0)};`);
}

function standingAlone(block: XmlElement, model: XmlElement, expand: Expand): string {
  const used = new Set<string>();
  let declared: Set<string> | undefined;
  const xml = plainTextOf(block, expand).replace(TAG, (tag) => {
    const names = [...tag.matchAll(ATTRIBUTE)].map(({ 1: name = "" }) => name);
    declared ??= new Set(names);
    used.add(prefixOf(tag.slice(1).replace(/\s.*/s, "")));
    for (const name of names) if (name.includes(":")) used.add(prefixOf(name));
    // The result has another name and no xml:base, so a reference to this file keeps only its fragment.
    return tag.replace(ATTRIBUTE, (attribute, name: string, sign: string, value: string) => {
      const mark = value.indexOf("#");
      const isOwn = mark > 1 && /(?:^|:)(?:about|resource)$/.test(name) && idAt(value.slice(1, -1).trim(), model);
      return isOwn ? name + sign + value[0] + value.slice(mark) : attribute;
    });
  });
  const undeclared = undeclaredIn(block);
  const declarations = [...used].map((prefix) => {
    const [key, namespace] = [prefix ? `xmlns:${prefix}` : "xmlns", block.scope?.get(prefix) ?? undeclared.get(prefix)];
    return namespace === undefined || declared?.has(key) ? "" : ` ${key}="${escaped(namespace)}"`;
  });
  return xml.replace(/^<[^\s/>]+/, (start) => start + declarations.join(""));
}

function indentOf({ source, offset }: Place): string {
  return /\n([ \t]*)$/.exec(source.text.slice(Math.max(0, offset - 200), offset))?.[1] ?? "";
}

export function keptRdf(blocks: readonly RdfBlock[], model: XmlElement, losses: Losses): KeptRdf[] {
  const expanders = new Map<Source, Expand>();
  const kept: KeptRdf[] = [];
  let size = 0;
  for (const { element, parent } of blocks) {
    const { source } = element.place;
    const expand = expanders.get(source) ?? referenceExpander(source, readProlog(source).entities);
    expanders.set(source, expand);
    const xml = indentOf(element.place) + standingAlone(element, model, expand);
    size += xml.length;
    if (size > MOST_CHARACTERS) {
      losses.note("the RDF is not kept", model.place, `it would take more than ${MOST_CHARACTERS} characters`);
      return [];
    }
    kept.push({ xml, owner: parent.place, leads: parent.children[0] === element });
  }
  return kept;
}
