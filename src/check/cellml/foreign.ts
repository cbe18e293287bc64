/** What is not CellML in a CellML file: metadata, extensions, identifiers and XML's own markup. */
import type { Place } from "../../diagnostics/diagnostic.js";
import { CMETA, CMETA_ID, versionOf, XLINK } from "../../formats/cellml/namespaces.js";
import { MATHML } from "../../formats/mathml/vocabulary.js";
import { RDF } from "../../formats/rdf/blocks.js";
import { elementsOf, splitKey, type XmlElement } from "../../formats/xml/element.js";
import type { Judge } from "./judge.js";

const XML_NAME = /^[\p{L}_:][-\p{L}\p{N}\p{M}_:.·]*$/u;
const MARKUP = /<!--.*?-->|<!\[CDATA\[.*?\]\]>|<(!DOCTYPE|\?(?!xml\s))/gs;

/** Whether CellML 1.x leaves a namespace to other software. */
export function isExtension(namespace: string, judge: Judge): boolean {
  if (judge.isModern || (namespace === XLINK && judge.version === "1.1")) return false;
  return ![judge.namespace, CMETA, RDF, MATHML].includes(namespace);
}

/** A child of a CellML element that is neither CellML nor <math>. */
export function checkForeignElement(child: XmlElement, parent: XmlElement, judge: Judge): void {
  const { name, namespace, place } = child;
  if (namespace === RDF && name === "RDF" && !judge.isModern) return;
  if (!isExtension(namespace, judge)) {
    const remedy = judge.isModern
      ? "Keep metadata and extensions in a file of their own, which refers to id attributes."
      : "Put metadata in <rdf:RDF>, and maths in <math>.";
    const cause = namespace ? `it is in the namespace ${namespace}` : "it is in no namespace";
    judge.error(["2.4.3", "1.2.4.1"], place, `<${name}> cannot stand in <${parent.name}>`, remedy, cause);
  } else if (name === "math" || namespace === "" || versionOf(namespace)) {
    const remedy = `If it is part of the model, put it in the namespace ${name === "math" ? MATHML : judge.namespace}`;
    judge.warn("2.4.3", place, `this <${name}> counts as an extension, which software may ignore`, remedy);
  }
}

function checkPrefix(namespace: string | undefined, place: Place, judge: Judge): void {
  if (!namespace || !/^[^:/]+:$/.test(namespace) || namespace === "xml:") return;
  const prefix = namespace.slice(0, -1);
  const remedy = `Add xmlns:${prefix}="…" to <model>.`;
  judge.error(["2.2.2", "1.2.1.1"], place, `the prefix ${prefix} is not declared`, remedy);
}

function checkInstructions({ source }: Place, judge: Judge): void {
  for (const { 1: opening, index: offset } of source.text.matchAll(MARKUP)) {
    if (!opening) continue;
    const what = opening === "?" ? "a processing instruction" : "a document type";
    judge.error("1.2.2.2", { source, offset }, `CellML 2.0 does not allow ${what}`, "Remove it.");
  }
}

/** The rules that hold at any depth. */
export function checkThroughout(model: XmlElement, judge: Judge): void {
  if (judge.isModern) checkInstructions(model.place, judge);
  const ids = new Set<string>();
  const waiting = [{ element: model, inExtension: false }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { element } = next;
    const { name, namespace, place, attributes } = element;
    const spaces = [namespace, ...[...attributes.keys()].map((key) => splitKey(key).namespace)];
    for (const space of spaces) checkPrefix(space, place, judge);
    let inExtension = next.inExtension || isExtension(namespace, judge);
    if (inExtension && spaces.includes(judge.namespace)) {
      const message = `CellML should not be used within an extension, as it is in <${name}>`;
      judge.warn("2.4.3", place, message, "Move it out, or put it in the extension's namespace.");
      inExtension = false;
    }

    const hasOwnId = namespace === MATHML || (judge.isModern && namespace === judge.namespace);
    for (const id of [hasOwnId ? attributes.get("id") : undefined, attributes.get(CMETA_ID)]) {
      if (id === undefined) continue;
      if (ids.has(id)) judge.error(["8.5.1", "1.2.5.1.1"], place, `the id ${id} is used twice`, "Rename one.");
      ids.add(id);
      if (XML_NAME.test(id)) continue;
      const remedy = "Start it with a letter, and use no spaces.";
      judge[judge.isModern ? "error" : "warn"](["8.5.1", "1.2.5.1.1"], place, `"${id}" is not an XML name`, remedy);
    }
    for (const child of elementsOf(element).reverse()) waiting.push({ element: child, inExtension });
  }
}
