/** Keeps a result from taking the place of an input, or of another result. */

import { accessSync, constants, existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, relative, resolve, sep } from "node:path";
import { fail } from "../diagnostics/error.js";
import { attempt } from "../engines/system-error.js";
import { refuse } from "../runtime/ts/option-error.js";
import { notedReads } from "./disk.js";
import { isStandardOutput, isStream } from "./output.js";

type Paths = readonly (string | undefined)[];

/** Their usual file systems ignore the case of letters, and that of macOS also how accents are encoded. */
const folded = (name: string): string =>
  ["darwin", "win32"].includes(process.platform) ? name.normalize().toLowerCase() : name;

/** The same for every path to one file, also before it exists. */
function identityOf(path: string): string {
  if (!existsSync(path)) {
    const folder = dirname(path);
    return `${folder === path ? "" : identityOf(folder)}/${folded(basename(path))}`;
  }
  const { dev, ino } = statSync(path, { bigint: true });
  // Some network drives give every file the number 0.
  return ino === 0n ? folded(realpathSync(path)) : `${dev} ${ino}`;
}

export function isSame(path: string, other: string): boolean {
  return existsSync(path) && identityOf(path) === identityOf(other);
}

export function pathFrom(from: string, path: string): string {
  return relative(resolve(dirname(from)), resolve(path)).replaceAll(sep, "/");
}

/** Finds, before a long run, what would go wrong after it. By default the inputs are the files read so far. */
export function checkDestinations(written: Paths, read: Paths = notedReads()): void {
  const inputs = new Set(read.flatMap((path) => (path !== undefined && existsSync(path) ? identityOf(path) : [])));
  const taken = new Set<string>();
  for (const path of written) {
    if (path === undefined || isStream(path)) continue;
    const exists = existsSync(path);
    if (path === "") refuse("the name of an output file is empty");
    if (exists && statSync(path).isDirectory()) fail(`cannot write ${path}: it is a folder`);
    if (exists && !statSync(path).isFile()) continue;
    const identity = identityOf(path);
    if (inputs.has(identity)) refuse(`${path} is an input, and would be overwritten`, "Choose another name.");
    if (taken.has(identity)) refuse(`${path} is named twice, and would be overwritten`, "Choose another name.");
    taken.add(identity);
    attempt(() => accessSync(exists ? path : dirname(path), constants.W_OK), `cannot write ${path}`);
  }
}

/**
 * Whether a result is sent to the standard output, where it takes the place of what the command usually prints.
 * `true` stands for a flag that always prints there.
 */
export function takesStandardOutput(results: readonly (string | boolean | undefined)[]): boolean {
  const printed = results.filter((result) => (typeof result === "string" ? isStandardOutput(result) : result));
  if (printed.length > 1) refuse("only one result can go to standard output", "Name a file for the others.");
  return printed.length > 0;
}
