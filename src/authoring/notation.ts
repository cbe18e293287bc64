/** A CellML model with all that it imports, from XML to CellML Text and back. */
import { recovering } from "../check/report.js";
import type { Warn } from "../diagnostics/diagnostic.js";
import { baseOf, findImport } from "../formats/cellml/addresses.js";
import { parseCellml } from "../formats/cellml/parse.js";
import { isCellmlText } from "../formats/cellml-text/recognise.js";
import { convertCellml } from "../formats/convert/cellml.js";
import { formatOf } from "../formats/registry.js";
import { attributeInAnyNamespace, elementsOf } from "../formats/xml/element.js";
import { type Edit, edited, parseEditable, quoted } from "./edits.js";
import { environmentFor, type Project, sourceIn, type Texts } from "./project.js";

/** Which notation of CellML a file is in, if any. */
export function notationOf(files: Texts, path: string): "xml" | "text" | undefined {
  const format = recovering(() => formatOf(sourceIn(files, path)));
  return format?.kind === "model" ? format.cellml : undefined;
}

/** The paths that a file imports, by what it calls them. Those that are missing are left out. */
export function importsOf(
  files: Texts,
  path: string,
  exists = (file: string): boolean => Object.hasOwn(files, file),
): Map<string, string> {
  const root = notationOf(files, path) && recovering(() => parseCellml(sourceIn(files, path)));
  const found = new Map<string, string>();
  if (!root) return found;
  for (const element of elementsOf(root, "import")) {
    const address = { href: attributeInAnyNamespace(element, "href") ?? "", base: baseOf(root, element) };
    const open = (file: string) => (exists(file) ? file : undefined);
    recovering(() => found.set(address.href, findImport(path, address, element.place, open)));
  }
  return found;
}

/** A model's files, each after those that it imports. */
export function filesUnder(files: Texts, model: string, seen = new Set([model])): string[] {
  const below = [...importsOf(files, model).values()].flatMap((path) =>
    seen.size < seen.add(path).size ? filesUnder(files, path, seen) : [],
  );
  return [...below, model];
}

const withEnding = (path: string, ending: string): string => path.replace(/(\.[^./]*)?$/, ending);

/** `endings` has the new ending for each `href` that changes. */
function retargeted(file: string, text: string, endings: ReadonlyMap<string, string>): string {
  const edits = elementsOf(parseEditable({ file, text }), "import").flatMap((element): Edit[] => {
    const href = attributeInAnyNamespace(element, "href") ?? "";
    const [ending, from] = [endings.get(href), text.indexOf(quoted(href), element.place.offset)];
    if (ending === undefined || from < 0) return [];
    return [{ from, to: from + quoted(href).length, insert: quoted(withEnding(href, ending)) }];
  });
  return edited(text, edits);
}

/** Only the model and its imports are returned. Each conversion is verified, and a fault in any is thrown. */
export function renotate({ files, model }: Project, to: "text" | "xml", warn: Warn): Project {
  const paths = filesUnder(files, model);
  const pool = new Map(Object.entries(files));
  const endings = new Map<string, string>();
  const pathOf = (path: string): string => (endings.has(path) ? withEnding(path, endings.get(path) ?? "") : path);
  // Only in CellML Text are imports rewritten, so what a file that stays in XML imports keeps its name.
  const staying = to === "xml" ? paths.filter((path) => notationOf(files, path) === "xml") : [];
  const pinned = new Set(staying.flatMap((path) => [...importsOf(files, path).values()]));

  for (const path of paths) {
    const source = sourceIn(files, path);
    const moved = new Map(
      [...importsOf(files, path)].flatMap(([href, importedPath]) => {
        const ending = endings.get(importedPath);
        return ending === undefined ? [] : [[href, ending] as const];
      }),
    );
    const convert = (text: string, format: "text" | "cellml-1"): string => {
      // That an import is in the other notation holds only until its turn comes.
      const onWarning: Warn = (found) => void (found.message.startsWith("the imported file") || warn(found));
      const { files: readable } = environmentFor(Object.fromEntries(pool));
      return convertCellml({ file: path, text }, { format, file: path, home: "" }, readable, onWarning);
    };
    const isText = isCellmlText(source);
    let { text } = source;
    if (to === "text") text = retargeted(path, isText ? text : convert(text, "text"), moved);
    else if (isText) text = convert(retargeted(path, text, moved), "cellml-1");
    if (isText !== (to === "text") && !pinned.has(path)) {
      let ending = to === "text" ? ".txt" : ".cellml";
      while (withEnding(path, ending) !== path && pool.has(withEnding(path, ending))) ending = `-2${ending}`;
      endings.set(path, ending);
    }
    pool.set(pathOf(path), text);
  }
  return {
    files: Object.fromEntries(paths.map(pathOf).map((path) => [path, pool.get(path) ?? ""])),
    model: pathOf(model),
  };
}
