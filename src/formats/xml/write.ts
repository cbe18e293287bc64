/** Writes XML. Whatever a name or a comment holds, it stays text. */

export interface Tag {
  readonly name: string;
  /** Those without a value are left out. */
  readonly attributes?: Readonly<Record<string, string | undefined>>;
  readonly children?: readonly (Markup | string)[];
}

/** A comment, by its lines. */
export interface Remark {
  readonly lines: readonly string[];
}

/** Well-formed XML, which is written as it is, from the start of a line. */
export interface Verbatim {
  readonly xml: string;
}

export type Markup = Tag | Remark | Verbatim;

/** XML has no way to write `--` in a comment. This is OpenCOR's. */
export const DOUBLE_HYPHEN = "&#45;&#45;";

/** Indentation stops here, or a long chain of differences would take quadratic room. */
const DEEPEST_INDENT = 40;

const ENTITIES: Readonly<Record<string, string>> = { "<": "&lt;", ">": "&gt;", "&": "&amp;", '"': "&quot;" };
export const escaped = (text: string): string =>
  text.replace(/[<>&"\p{Cc}]/gu, (c) => ENTITIES[c] ?? `&#${c.charCodeAt(0)};`);

function opening({ name, attributes = {} }: Tag): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${escaped(value)}"`,
  );
  return `<${name}${written.join("")}`;
}

function inline(node: Markup | string, indent: string): string {
  if (typeof node === "string") return escaped(node);
  if ("xml" in node) return node.xml;
  if ("lines" in node) {
    const lines = node.lines.map((line) => line.replaceAll("--", DOUBLE_HYPHEN));
    if (lines.length === 1) return `<!-- ${lines[0]} -->`;
    return ["<!--", ...lines.map((line) => line && `${indent}  ${line}`), `${indent}-->`].join("\n");
  }
  if (!node.children?.length) return `${opening(node)}/>`;
  return `${opening(node)}>${node.children.map((child) => inline(child, indent)).join("")}</${node.name}>`;
}

/** A document. It does not recurse: expressions nest thousands deep. */
export function writeXml(nodes: readonly Markup[]): string {
  const lines = ['<?xml version="1.0" encoding="UTF-8"?>'];
  const waiting: (string | { node: Markup | string; depth: number })[] = [];
  for (const node of nodes.toReversed()) waiting.push({ node, depth: 0 });
  for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
    if (typeof next === "string") {
      lines.push(next);
      continue;
    }
    const { node, depth } = next;
    if (typeof node !== "string" && "xml" in node) {
      lines.push(node.xml);
      continue;
    }
    const indent = "  ".repeat(Math.min(depth, DEEPEST_INDENT));
    if (typeof node === "string" || "lines" in node || !node.children?.length || typeof node.children[0] === "string") {
      lines.push(indent + inline(node, indent));
      continue;
    }
    lines.push(`${indent}${opening(node)}>`);
    waiting.push(`${indent}</${node.name}>`);
    for (const child of node.children.toReversed()) waiting.push({ node: child, depth: depth + 1 });
  }
  return `${lines.join("\n")}\n`;
}
