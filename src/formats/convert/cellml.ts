/** Converts one CellML file. What is written is read back, and must be the same model. */
import { type Diagnostic, type Source, type Warn, warning } from "../../diagnostics/diagnostic.js";
import { CellstepError, fail } from "../../diagnostics/error.js";
import { listOf } from "../../diagnostics/wording.js";
import { differenceOf } from "../../model/difference.js";
import type { Model } from "../../model/model.js";
import { findImport, isAnchored, rebased } from "../cellml/addresses.js";
import { knownVersionOf } from "../cellml/namespaces.js";
import { parseCellml } from "../cellml/parse.js";
import { readCellml } from "../cellml/read.js";
import { isCellmlText } from "../cellml-text/recognise.js";
import { parseDecimal } from "../decimal.js";
import { type Files, joinPath, stemOf } from "../files.js";
import { quietly } from "../tolerate.js";
import { downgrade, refuseResets } from "./downgrade.js";
import { Losses } from "./losses.js";
import { allOf, named, outlineOf, type Part, valueIn } from "./outline.js";
import { salvaging, simplify } from "./plain.js";
import { upgrade } from "./upgrade.js";
import { type Wiring, wiringOf } from "./wiring.js";
import { writeCellmlText } from "./write-text.js";
import { writeCellml } from "./write-xml.js";

export type CellmlFormat = "text" | "cellml-1" | "cellml-2";

export interface Destination {
  readonly format: CellmlFormat;
  /** Its path, from which its imports are followed. */
  readonly file: string;
  /** The input's folder, as seen from the output's. Empty where they are the same. */
  readonly home: string;
}

function orFault<T>(read: () => T): T | CellstepError {
  try {
    return read();
  } catch (error) {
    if (error instanceof CellstepError) return error;
    throw error;
  }
}

const unlessFault = <T>(result: T | CellstepError): T | undefined =>
  result instanceof CellstepError ? undefined : result;

/** No `xml:base` is written, so it goes into the address, unless the file was only found without it. */
function rebaseImports(model: Part, { file }: Source, files: Files): void {
  for (const imported of named(model, "import")) {
    const address = { href: valueIn(imported, "href"), base: imported.base };
    imported.attributes.set("href", rebased(address));
    const keep = (): unknown => imported.attributes.set("href", address.href);
    if (imported.base) orFault(() => findImport(file, address, imported.place, (path) => files.read(path), keep));
  }
}

function relocateImports(model: Part, home: string): void {
  const escaped = home.replace(/[%#? ]/g, encodeURIComponent);
  for (const imported of home ? named(model, "import") : []) {
    const href = valueIn(imported, "href").replace(/^file:(?![\\/])/i, "");
    if (!isAnchored(href)) imported.attributes.set("href", joinPath(escaped, href));
  }
}

function warnOfImports({ imported }: Wiring, format: CellmlFormat, warn: Warn): void {
  for (const { source, version } of imported) {
    const isText = isCellmlText(source);
    if (isText ? format === "text" : (version === "2.0") === (format === "cellml-2")) continue;
    warn(
      warning(`the imported file ${source.file} stays in CellML ${isText ? "Text" : version}`, {
        cause: "cellstep reads such a mixture, but other tools may not",
        remedy: "Convert that file too, and import the result.",
      }),
    );
  }
}

/** More tools read 1.0, so that is written unless something needs 1.1. */
function needsVersion11(model: Part): boolean {
  return allOf(model).some(
    ({ name, attributes }) => name === "import" || parseDecimal(attributes.get("initial_value") ?? "0") === undefined,
  );
}

/** Metadata is no reason to refuse a conversion. */
function warnOfTerms(before: Model, after: Model, warn: Warn): void {
  const bearers = ({ annotations }: Model, term: string): string => String(annotations?.get(term)?.toSorted());
  const terms = new Set([before, after].flatMap(({ annotations }) => [...(annotations?.keys() ?? [])]));
  const changed = [...terms].filter((term) => bearers(before, term) !== bearers(after, term));
  if (changed.length > 0) warn(warning(`the result does not annotate the same variables as ${listOf(changed)}`));
}

function verify(original: Model | undefined, result: Source, files: Files, input: Source, warn: Warn): void {
  const difference = orFault(() => {
    if (!original) return void parseCellml(result);
    const converted = readCellml(result, files, quietly);
    warnOfTerms(original, converted, warn);
    return differenceOf(original, converted);
  });
  if (difference === undefined) return;
  const [fault] = difference instanceof CellstepError ? difference.diagnostics : [];
  const cause = fault
    ? `the result cannot be read: ${[fault.message, fault.cause].filter(Boolean).join(": ")}`
    : difference;
  fail(`${input.file} cannot be converted without changing the model`, {
    cause: String(cause),
    remedy: "Mend what the warnings name, convert the imported files first, or choose another format with --to.",
  });
}

/** A file that is no whole model, such as one whose imports are missing, can still change its notation. */
function unchecked({ message, ...details }: Diagnostic): Diagnostic {
  return { ...details, severity: "warning", message: `converted as written, and not checked, because ${message}` };
}

export function convertCellml(source: Source, { format, file, home }: Destination, files: Files, warn: Warn): string {
  const losses = new Losses();
  const { model, namespace, rdf } = outlineOf(source, losses);
  const read = orFault(() => readCellml(source, files, warn));
  const flat = unlessFault(read);
  const version = knownVersionOf(namespace);
  const hasImports = named(model, "import").length > 0;
  const isVersion2 = version === "2.0" || allOf(model).some(({ attributes }) => attributes.has("interface"));
  const wired = format === "cellml-2" || isVersion2 || hasImports ? orFault(() => wiringOf(source, files)) : undefined;
  const wiring = unlessFault(wired);
  if (read instanceof CellstepError && !version) throw read;

  salvaging(model, losses, () => {
    simplify(model, losses);
    if (format === "cellml-2") return upgrade(model, wiring, flat, losses);
    refuseResets(model);
    if (isVersion2 && wired instanceof CellstepError) throw wired;
    if (isVersion2 && wiring) downgrade(model, wiring, losses);
  });
  if (!model.attributes.has("name")) model.attributes.set("name", stemOf(source.file).replace(/\W|^(?=\d|$)/g, "_"));
  rebaseImports(model, source, files);
  relocateImports(model, home);
  const written = format === "cellml-2" ? "2.0" : needsVersion11(model) ? "1.1" : "1.0";
  const text = format === "text" ? writeCellmlText(model, losses, rdf) : writeCellml(model, written, losses, rdf);

  verify(flat, { file, text }, files, source, warn);
  if (read instanceof CellstepError) for (const fault of read.diagnostics) warn(unchecked(fault));
  if (wiring) warnOfImports(wiring, format, warn);
  if (written === "2.0" && version !== "2.0" && rdf.length > 0) {
    const cause = "CellML 2.0 has no place for it. cellstep reads it there, but other tools do not";
    warn(warning("the RDF is kept in a comment", { cause }));
  }
  losses.report(warn);
  return text;
}
