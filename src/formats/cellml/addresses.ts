/** From what an import says to a file. */
import type { Details, Place } from "../../diagnostics/diagnostic.js";
import { fail } from "../../diagnostics/error.js";
import { fileNameOf, folderOf, isAbsolute, joinPath } from "../files.js";
import { attribute, type XmlElement } from "../xml/element.js";

/** The prefix xml needs no declaration, but may have one. */
const XML_BASE = ["{xml:}base", "{http://www.w3.org/XML/1998/namespace}base"];

export function unescaped(href: string): string {
  try {
    return decodeURIComponent(href);
  } catch {
    return href;
  }
}

const withoutFileScheme = (href: string): string =>
  href.replace(/^file:(?:\/\/(?:localhost)?(?=\/))?(?:\/(?=[a-z]:))?/i, "");

/** A scheme has two letters or more, which tells it from a drive. Two slashes name a host. */
export function isRemote(href: string): boolean {
  return /^(?:[a-z][a-z\d+.-]+:|[\\/]{2})/i.test(unescaped(withoutFileScheme(href)));
}

/** What an import names, and the folder that `xml:base` makes it start from, as seen from the importing file. */
export interface Address {
  readonly href: string;
  readonly base?: string | undefined;
}

export const isAnchored = (href: string): boolean => isAbsolute(href) || isRemote(href) || /^file:/i.test(href);

export const writtenBaseOf = (element: XmlElement): string =>
  XML_BASE.map((key) => attribute(element, key)).find(Boolean) ?? "";

/** By XML Base: each element's is seen from its parent's, and what follows the last slash is a file's name. */
export function baseOf(...path: readonly XmlElement[]): string | undefined {
  const folders = path.map((element) =>
    writtenBaseOf(element)
      .replace(/(^|[\\/])(\.\.?)$/, "$1$2/")
      .replace(/[^\\/]*$/, ""),
  );
  return folders.reduce((outer, folder) => (isAnchored(folder) ? folder : outer + folder)) || undefined;
}

/** The address as one that starts from the importing file. */
export const rebased = ({ href, base = "" }: Address): string => (isAnchored(href) ? href : base + href);

/**
 * Opens what an import in the file `from` names. `open` gives undefined where there is no file. Editors leave their own
 * folder in `xml:base`, so a file that is not there is looked for without it, and `onStale` is told.
 */
export function findImport<T>(
  from: string,
  address: Address,
  place: Place,
  open: (file: string) => T | undefined,
  onStale: (message: string, details: Details) => void = () => {},
): T {
  const fileAt = (href: string): string => joinPath(folderOf(from), unescaped(withoutFileScheme(href)));
  const attempt = (href: string): T | undefined =>
    isRemote(href) ? undefined : (open(fileAt(href)) ?? open(joinPath(folderOf(from), withoutFileScheme(href))));
  const href = rebased(address);
  const found = attempt(href);
  if (found !== undefined) return found;

  const cause = isRemote(href) ? "nothing is fetched from the network" : `there is no file ${fileAt(href)}`;
  const nearby = href === address.href ? undefined : attempt(address.href);
  if (nearby !== undefined) {
    const remedy = "Remove xml:base, or correct it.";
    onStale(`xml:base is ignored, and ${fileAt(address.href)} is imported`, { place, cause, remedy });
    return nearby;
  }
  const remedy = isRemote(href)
    ? `Save the file beside the model, and import it as "${fileNameOf(href)}".`
    : `An import's path starts from the importing file${href === address.href ? "" : ", and then from its xml:base"}.`;
  return fail(`cannot import ${href}`, { place, cause, remedy });
}
