/** Holds a file of TecML or RelML against its vocabulary. What is not known is refused: it may be a slip. */
import type { Source } from "../../diagnostics/diagnostic.js";
import { fail } from "../../diagnostics/error.js";
import { checkVersion } from "../../diagnostics/version.js";
import { listOf, suggestion } from "../../diagnostics/wording.js";
import { MATHML } from "../mathml/vocabulary.js";
import { attribute, elementsOf, requiredAttribute, strayTextIn, type XmlElement } from "./element.js";
import { parseXml } from "./parse.js";

/** What an element may have. A test keeps the files in `schemas/` equal to these rules. */
export interface Rule {
  readonly required?: readonly string[];
  readonly optional?: readonly string[];
  /** The values of its attribute `type`. */
  readonly types?: readonly string[];
  /** Without any of these three, it is empty. */
  readonly children?: Readonly<Record<string, Rule>>;
  readonly text?: true;
  /** Its content is left to another reader, or to none. */
  readonly opaque?: true;
  readonly once?: true;
}

export interface Language {
  readonly title: string;
  /** What a file of it is, with its article. */
  readonly noun: string;
  readonly version: number;
  readonly root: string;
  readonly rule: Rule;
  /** The remedies for a file in the dialect of 2013, and for text that stands outside its element. */
  readonly remedies: { readonly dialect: string; readonly text: string };
}

/** The elements and types that give away the dialect of 2013. */
const OF_2013 = ["recurvar", "stepvar", "tecmlvariable"];

/** The remedy for a word that is not among the known ones. */
function choices(word: string, known: readonly string[]): string {
  return suggestion(word, known) ?? (known.length > 0 ? `It can have ${listOf(known, 20)}.` : "It can have none.");
}

function checkAttributes(element: XmlElement, { required = [], optional = [], types }: Rule): void {
  const { name, place } = element;
  const known = [...required, ...optional];
  for (const key of element.attributes.keys()) {
    // An attribute with a prefix belongs to another vocabulary.
    if (key.startsWith("{") || known.includes(key)) continue;
    fail(`<${name}> has no attribute ${key}`, { place, remedy: choices(key, known) });
  }
  for (const key of required) requiredAttribute(element, key);
  if (!types || !element.attributes.has("type")) return;
  const type = requiredAttribute(element, "type");
  if (!types.includes(type)) fail(`<${name}> cannot have the type ${type}`, { place, remedy: choices(type, types) });
}

function checkElement(element: XmlElement, rule: Rule, language: Language): void {
  checkAttributes(element, rule);
  if (rule.opaque) return;
  const text = rule.text ? undefined : strayTextIn(element);
  if (text) fail(`text cannot stand directly in <${element.name}>`, { place: text, remedy: language.remedies.text });
  const children = new Map(Object.entries(rule.children ?? {}));
  const seen = new Set<string>();
  for (const child of elementsOf(element)) {
    const { name, place } = child;
    const childRule =
      children.get(name) ??
      fail(`<${element.name}> has no element <${name}>`, { place, remedy: choices(name, [...children.keys()]) });
    if (childRule.once && seen.has(name)) {
      fail(`${language.noun} has only one <${name}>`, { place, cause: "this is a second one" });
    }
    seen.add(name);
    checkElement(child, childRule, language);
  }
}

function refuseDialect(root: XmlElement, { title, remedies }: Language): void {
  for (const element of elementsOf(root)) {
    const word = OF_2013.find((old) => old === element.name || old === attribute(element, "type"));
    if (!word) continue;
    const details = { place: element.place, cause: `${word} belongs to that dialect`, remedy: remedies.dialect };
    fail(`the 2013 dialect of ${title} is not supported`, details);
  }
}

/**
 * Whether a child of the root belongs to another vocabulary. One of our own names is never dropped unseen, as it may
 * have been pasted with its namespace; but Dublin Core has a <description> too. A prefix that nothing declares is a slip.
 */
function isMetadata({ name, namespace }: XmlElement, root: XmlElement, { rule }: Language): boolean {
  if ([root.namespace, "", MATHML].includes(namespace) || /^[^:]+:$/.test(namespace)) return false;
  return name === "description" || !Object.hasOwn(rule.children ?? {}, name);
}

/** The root of a file that keeps to the language, without the metadata that stands there in other namespaces. */
export function parseLanguage(source: Source, language: Language): XmlElement {
  const written = parseXml(source);
  const { name, place } = written;
  if (name !== language.root) {
    fail(`${source.file} is not ${language.noun}`, { place, cause: `its root is <${name}>, not <${language.root}>` });
  }
  checkVersion(language.title, attribute(written, "version") ?? 1, language.version, place);
  const children = written.children.filter((node) => node.kind === "text" || !isMetadata(node, written, language));
  const root = { ...written, children };
  refuseDialect(root, language);
  checkElement(root, language.rule, language);
  return root;
}
