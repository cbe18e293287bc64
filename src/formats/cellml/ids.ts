/** The ids of CellML's elements, and the addresses by which RDF refers to them. */
import { fileNameOf, folderOf, joinPath, normalisePath } from "../files.js";
import type { XmlElement } from "../xml/element.js";
import { unescaped, writtenBaseOf } from "./addresses.js";

const ID = /^(?:\{(?:[^}]*cellml\.org\/metadata[^}]*|cmeta:)\})?id$/;

export function idKeyOf({ attributes }: XmlElement): string | undefined {
  let plain: string | undefined;
  for (const key of attributes.keys()) {
    if (key === "id") plain = key;
    else if (key.endsWith("}id") && ID.test(key)) return key;
  }
  return plain;
}

/** Its `cmeta:id`, or else its `id`. */
export const idOf = (element: XmlElement): string | undefined =>
  element.attributes.get(idKeyOf(element) ?? "")?.trim() || undefined;

/** The id that an address names in the file of `model`, unless it leads to another. The `#` may have been left out. */
export function idAt(address: string, model: XmlElement): string | undefined {
  const mark = address.indexOf("#");
  const id = unescaped(address.slice(mark + 1));
  if (mark <= 0) return id;
  const [path, base] = [address.slice(0, mark), writtenBaseOf(model).replace(/#.*/, "")];
  const { file } = model.place.source;
  const isOwn =
    [base, fileNameOf(base)].includes(path) || joinPath(folderOf(file), unescaped(path)) === normalisePath(file);
  return isOwn ? id : undefined;
}
