/** Each format of our own has a version: a whole number, which rises when an earlier cellstep would misread a file. */
import type { Place } from "./diagnostic.js";
import { fail } from "./error.js";

/** To be called before all else is judged, because a later version may differ in anything. */
export function checkVersion(format: string, found: number | string, latest: number, place: Place | undefined): void {
  const version = Number(found);
  if (Number.isInteger(version) && version >= 1 && version <= latest) return;
  fail(`${format} version ${found === "" ? '""' : found} is not supported`, {
    place,
    cause: `this cellstep reads up to version ${latest}`,
    remedy: version > latest ? "Update cellstep." : `Give it the version ${latest}.`,
  });
}
