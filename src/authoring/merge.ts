/** Copies a second model into a first, as Campos's editor does (2011, section 5.1), and gives both one time. */
import type { Source } from "../diagnostics/diagnostic.js";
import { present } from "../diagnostics/error.js";
import { Losses } from "../formats/convert/losses.js";
import { allOf, named, outlineOf, type Part, valueIn } from "../formats/convert/outline.js";
import { wiringOf } from "../formats/convert/wiring.js";
import { writeCellmlText } from "../formats/convert/write-text.js";
import { type Files, folderOf, joinPath, stemOf } from "../formats/files.js";
import { elementsOf, splitKey, type XmlElement } from "../formats/xml/element.js";
import { connect } from "./connect.js";
import { appending, edited, parseEditable } from "./edits.js";
import { importsOf } from "./notation.js";
import { environmentFor, type Project, sourceIn, type Texts } from "./project.js";

type Renames = Map<string, string>;

/** What a model defines or imports, by name. */
function definedIn(model: Part, kind: "units" | "component"): Map<string, Part> {
  const parts = [model, ...named(model, "import")].flatMap((holder) => named(holder, kind));
  return new Map(parts.map((part) => [valueIn(part, "name"), part]));
}

function freeName(name: string, isTaken: (name: string) => boolean): string {
  let number = 2;
  while (isTaken(`${name}_${number}`)) number++;
  return `${name}_${number}`;
}

const definitionOf = ({ attributes, children }: Part): string =>
  JSON.stringify([attributes, ...children.map((unit) => unit.attributes)].map((pairs) => [...pairs].sort()));

/** Units of one name are shared if they are written alike, and so are all those that they are made of. */
function sharedUnits(first: Map<string, Part>, second: Map<string, Part>): Set<string> {
  const shared = new Set<string>();
  const isAlike = (name: string, units: Part): boolean =>
    !units.attributes.has("units_ref") &&
    first.has(name) &&
    definitionOf(units) === definitionOf(present(first.get(name))) &&
    units.children.map((unit) => valueIn(unit, "units")).every((part) => shared.has(part) || !second.has(part));
  for (let before = -1; before < shared.size; ) {
    before = shared.size;
    for (const [name, units] of second) if (isAlike(name, units)) shared.add(name);
  }
  return shared;
}

function renameNumbers(sides: readonly XmlElement[], units: Renames): void {
  const waiting = [...sides];
  for (const element of waiting) {
    waiting.push(...elementsOf(element));
    for (const [key, value] of element.attributes) {
      const renamed = splitKey(key).name === "units" && units.get(value);
      if (renamed) (element.attributes as Map<string, string>).set(key, renamed);
    }
  }
}

function rename(model: Part, components: Renames, units: Renames): void {
  const change = ({ attributes }: Part, key: string, renames: Renames): void => {
    const renamed = renames.get(attributes.get(key) ?? "");
    if (renamed) attributes.set(key, renamed);
  };
  for (const part of allOf(model)) {
    if (part.name === "units" || part.name === "component")
      change(part, "name", part.name === "units" ? units : components);
    for (const key of ["component", "component_1", "component_2"]) change(part, key, components);
    change(part, "units", units);
    renameNumbers(part.sides ?? [], units);
  }
}

function timeOf(source: Source, files: Files): string | undefined {
  return wiringOf(source, files).sets.find(({ isTime }) => isTime)?.source.name;
}

export interface Merged {
  /** The first model's new text, and the files that the second imports. */
  readonly files: Texts;
  /** The second's components whose names were taken, each with its new name. */
  readonly renamed: readonly (readonly [string, string])[];
}

/** Both models are in CellML Text. */
export function merge(host: Project, guest: Project): Merged {
  const [source, other] = [sourceIn(host.files, host.model), sourceIn(guest.files, guest.model)];
  const root = parseEditable(source);
  parseEditable(other);
  const losses = new Losses();
  const [first, second] = [outlineOf(source, losses).model, outlineOf(other, losses).model];

  const shared = sharedUnits(definedIn(first, "units"), definedIn(second, "units"));
  const clashes = (kind: "units" | "component"): Renames => {
    const taken = definedIn(first, kind);
    const used = new Set([...taken.keys(), ...allOf(second).flatMap((part) => part.attributes.get("name") ?? [])]);
    const names = [...definedIn(second, kind).keys()].filter((name) => taken.has(name));
    const moved = kind === "units" ? names.filter((name) => !shared.has(name)) : names;
    return new Map(moved.map((name) => [name, freeName(name, (candidate) => used.has(candidate))]));
  };
  const [components, units] = [clashes("component"), clashes("units")];
  second.children = second.children.filter((child) => child.name !== "units" || !shared.has(valueIn(child, "name")));
  rename(second, components, units);
  const ids = new Set(allOf(first).map(({ id }) => id));
  for (const part of allOf(second)) if (ids.has(part.id)) part.id = undefined;

  // What the second imports moves into a folder of its own.
  const inHost = (path: string): string => joinPath(folderOf(host.model), path);
  const isTaken = (folder: string) => Object.keys(host.files).some((path) => path.startsWith(`${inHost(folder)}/`));
  const stem = stemOf(guest.model).replace(/\W/g, "_");
  const folder = isTaken(stem) ? freeName(stem, isTaken) : stem;
  const targets = importsOf(guest.files, guest.model);
  for (const element of named(second, "import")) {
    const target = targets.get(valueIn(element, "href"));
    if (target) element.attributes.set("href", encodeURI(`${folder}/${target}`));
  }
  const brought = Object.entries(guest.files).filter(([path]) => targets.size > 0 && path !== guest.model);
  const imported = Object.fromEntries(brought.map(([path, text]) => [inHost(`${folder}/${path}`), text]));

  const above = second.above.flatMap(({ lines }) => lines.map((line) => `// ${line}`.trimEnd()));
  const lines = writeCellmlText({ ...second, above: [] }, losses).split("\n");
  const body = lines.slice(1, -2).map((line) => line.replace(/^ {4}/, ""));
  let text = edited(source.text, [appending(root, ["", `// From ${valueIn(second, "name")}.`, ...above, ...body])]);

  const { files } = environmentFor({ ...host.files, ...imported });
  const [hostTime, foreign] = [timeOf(source, files), timeOf(other, environmentFor(guest.files).files)];
  if (hostTime && foreign) {
    const taker = foreign.replace(/^[^.]*/, (component) => components.get(component) ?? component);
    text = connect({ file: source.file, text }, files, hostTime, taker);
  }
  return { files: { ...imported, [host.model]: text }, renamed: [...components] };
}
