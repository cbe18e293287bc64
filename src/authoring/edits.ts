/** Changes to a text by offsets, which leave all else as its author wrote it. */
import type { Source } from "../diagnostics/diagnostic.js";
import { fail, present } from "../diagnostics/error.js";
import { parseCellmlText } from "../formats/cellml-text/parse.js";
import { isCellmlText } from "../formats/cellml-text/recognise.js";
import { PROPERTIES, RESERVED } from "../formats/cellml-text/vocabulary.js";
import { parseDecimal } from "../formats/decimal.js";
import { attribute, elementsOf, type XmlElement } from "../formats/xml/element.js";

export interface Edit {
  readonly from: number;
  readonly to: number;
  readonly insert: string;
}

/** The edits must not overlap. Insertions at one offset keep their order. */
export function edited(text: string, edits: readonly Edit[]): string {
  let [result, done] = ["", 0];
  for (const { from, to, insert } of edits.toSorted((a, b) => a.from - b.from || a.to - b.to)) {
    result += text.slice(done, from) + insert;
    done = to;
  }
  return result + text.slice(done);
}

const spanOf = ({ place, end }: XmlElement) => ({ from: place.offset, to: present(end) });
const writtenOf = (element: XmlElement): string => element.place.source.text.slice(element.place.offset, element.end);
const lineStart = (text: string, offset: number): number => text.lastIndexOf("\n", offset - 1) + 1;

function indentOf({ place: { source, offset } }: XmlElement): string {
  return /^[ \t]*/.exec(source.text.slice(lineStart(source.text, offset), offset))?.[0] ?? "";
}

export const replacing = (element: XmlElement, insert: string): Edit => ({ ...spanOf(element), insert });

/** With its line, if it stands alone there. */
export function removing(element: XmlElement): Edit {
  const { text } = element.place.source;
  const { from, to } = spanOf(element);
  const start = lineStart(text, from);
  const rest = /^[ \t]*\r?\n/.exec(text.slice(to, to + 200))?.[0];
  return rest && text.slice(start, from).trim() === ""
    ? { from: start, to: to + rest.length, insert: "" }
    : { from, to, insert: "" };
}

export function commentingOut(element: XmlElement): Edit {
  const { text } = element.place.source;
  const endsLine = /^[ \t]*(\/\/|\r?\n)/.test(text.slice(element.end, present(element.end) + 200));
  return replacing(element, `// ${writtenOf(element).replace(/\n[ \t]*/g, "$&// ")}${endsLine ? "" : "\n"}`);
}

/** Adds lines to the end of a definition of CellML Text, or of an XML element that has an end tag. */
export function appending(parent: XmlElement, lines: readonly string[]): Edit {
  const { text } = parent.place.source;
  const closing = parent.place.offset + writtenOf(parent).search(/(enddef\s*;|<\/[^<]*)$/);
  const first = elementsOf(parent).find(({ end }) => end !== undefined);
  const outer = indentOf(parent);
  const indent = first && indentOf(first).length > outer.length ? indentOf(first) : `${outer}  `;
  const body = lines.map((line) => `${line && indent + line}\n`).join("");
  const start = lineStart(text, closing);
  return text.slice(start, closing).trim() === ""
    ? { from: start, to: start, insert: body }
    : { from: closing, to: closing, insert: `\n${body}${outer}` };
}

export const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`;
export const nameText = (name: string): string =>
  /^[A-Za-z_]\w*$/.test(name) && !RESERVED.includes(name) ? name : quoted(name);

/** By their names in CellML Text. Undefined is none. */
export type Properties = Readonly<Partial<Record<"init" | "pub" | "priv", string | undefined>>>;

export function propertiesText(properties: Properties): string {
  const given = Object.entries(properties).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}: ${parseDecimal(value) === undefined ? nameText(value) : value}`,
  );
  return given.length > 0 ? ` {${given.join(", ")}}` : "";
}

export function redeclaring(variable: XmlElement, changes: Properties): Edit {
  const properties = Object.fromEntries(
    [...PROPERTIES.variable].map(([key, name]) => [key, attribute(variable, name)]),
  );
  const head = writtenOf(variable).replace(/\s*(\{[^{}]*\})?\s*;$/, "");
  return replacing(variable, `${head}${propertiesText({ ...properties, ...changes })};`);
}

export function parseEditable(source: Source): XmlElement {
  if (!isCellmlText(source))
    fail(`${source.file} is not in CellML Text`, { remedy: "Make this change in the file's own text" });
  return parseCellmlText(source).root;
}
