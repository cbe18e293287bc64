/** Sorts out files that arrive together: which is the model, which its imports, its scheme and its relation. */
import { recovering } from "../check/report.js";
import { type Diagnostic, type Warn, warning } from "../diagnostics/diagnostic.js";
import { decode } from "../formats/decode.js";
import { fileNameOf, normalisePath, stemOf } from "../formats/files.js";
import { kindOf } from "../formats/registry.js";
import { findReferenced } from "../formats/relml/find.js";
import { readRelation } from "../formats/relml/read.js";
import type { FileReference } from "../model/relation.js";
import { filesUnder, importsOf, notationOf, renotate } from "./notation.js";
import { bundledNames, environmentFor, type Project, sourceIn, type Texts } from "./project.js";

const MOST_IMPORTS = 200;

export interface Arrival {
  readonly files: Texts;
  /** Those that no other imports, the likeliest first. */
  readonly models: readonly string[];
  /** The one to use: a path, or a bundled scheme's name. */
  readonly scheme: string | undefined;
  readonly schemes: readonly string[];
  readonly relation: string | undefined;
  /** What was chosen for the user, or is missing. */
  readonly remarks: readonly string[];
  /** Why each file that is none of these was not recognised. It may still be a waveform. */
  readonly unknown: readonly Diagnostic[];
}

export function unpack(given: readonly (readonly [path: string, bytes: Uint8Array])[]): Arrival {
  const unknown: Diagnostic[] = [];
  const note = (fault: Diagnostic): void => void unknown.push(fault);
  const files: Texts = Object.fromEntries(
    given.flatMap(([path, bytes]) => recovering(() => [[normalisePath(path), decode(bytes, path)]], note) ?? []),
  );
  const kinds = new Map(
    Object.keys(files).map((path) => [path, recovering(() => kindOf(sourceIn(files, path)), note)]),
  );
  const ofKind = (kind: string): string[] => [...kinds.keys()].filter((path) => kinds.get(path) === kind).sort();

  const relations = ofKind("relation");
  const [relation] = relations;
  const read = relation === undefined ? undefined : recovering(() => readRelation(sourceIn(files, relation)), note);
  const named = (reference: FileReference | undefined, kind: string): string | undefined =>
    reference &&
    ofKind(kind).find(
      (path) =>
        path === findReferenced(environmentFor(files).files, relation ?? "", reference.name) ||
        fileNameOf(path) === fileNameOf(reference.name),
    );
  const bundledScheme = bundledNames().schemes.find((name) => name === stemOf(read?.scheme?.name ?? ""));

  const imported = new Set(ofKind("model").flatMap((path) => [...importsOf(files, path).values()]));
  const roots = ofKind("model").filter((path) => !imported.has(path));
  const chosen = named(read?.model, "model");
  const scheme = named(read?.scheme, "scheme") ?? ofKind("scheme")[0] ?? bundledScheme;
  const remarks: string[] = [];
  if (relations.length > 1)
    remarks.push(`Of ${relations.length} relations, ${relation} is used. To use another, open only that one.`);
  if (read?.scheme && !named(read.scheme, "scheme") && !bundledScheme)
    remarks.push(`${relation} names the scheme ${read.scheme.name}, which is not among these files.`);
  return {
    files,
    models: chosen ? [chosen] : roots.length > 0 ? roots : ofKind("model"),
    scheme,
    schemes: ofKind("scheme"),
    relation,
    remarks,
    unknown,
  };
}

/**
 * Files that arrive, each under the path at which a project misses an import of that name. Undefined unless all the
 * models that arrive are missed, since any other is there to be opened.
 */
export function missedImports(project: Project, { files, models }: Arrival): Texts | undefined {
  const pool = new Map(Object.entries(project.files));
  const left = new Set(models);
  const supply = (file: string): boolean => {
    if (pool.has(file)) return true;
    const namesakes = Object.entries(files).filter(([path]) => fileNameOf(path) === fileNameOf(file));
    const [path, text] = namesakes.find(([candidate]) => candidate.endsWith(file)) ?? namesakes[0] ?? [];
    if (path === undefined || text === undefined) return false;
    pool.set(file, text);
    left.delete(path);
    return true;
  };
  const reached = new Set([project.model]);
  for (const path of reached) {
    // A file that imports its namesake from a folder below would never end.
    if (reached.size > MOST_IMPORTS) return undefined;
    for (const imported of importsOf(Object.fromEntries(pool), path, supply).values()) reached.add(imported);
  }
  const added = [...pool].filter(([path]) => !Object.hasOwn(project.files, path));
  return added.length > 0 && left.size === 0 ? Object.fromEntries(added) : undefined;
}

/** A model and its imports alone, in CellML Text where that can say the same. */
export function editable({ files, model }: Project, warn: Warn): Project {
  const asGiven = {
    model,
    files: Object.fromEntries(filesUnder(files, model).map((path) => [path, files[path] ?? ""])),
  };
  if (!notationOf(files, model)) return asGiven;
  const found: Diagnostic[] = [];
  const converted = recovering(
    () => renotate({ files, model }, "text", (diagnostic) => void found.push(diagnostic)),
    ({ message }) => warn(warning(`${model} stays as it is written, because ${message}`)),
  );
  // The others are faults of the model, which are shown in the editor.
  if (converted) for (const diagnostic of found) if (diagnostic.message.endsWith("is not kept")) warn(diagnostic);
  return converted ?? asGiven;
}
