/** A study as a YAML file: docs/studies.md describes it. */

import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { isMap, parseDocument, stringify } from "yaml";
import manifest from "../../package.json" with { type: "json" };
import type { Place } from "../diagnostics/diagnostic.js";
import { CellstepError, fail, present } from "../diagnostics/error.js";
import { checkVersion } from "../diagnostics/version.js";
import { readSource } from "../formats/files.js";
import { pathFrom } from "./destinations.js";
import { diskFiles } from "./disk.js";
import { isStream } from "./output.js";

const FORMAT = { format: "cellstep-study", version: 1 } as const;
const MOST_CHARACTERS = 1 << 24;

export interface StudyFile {
  /** The command that it is for, and the library's arguments. */
  readonly command: string;
  readonly model: unknown;
  readonly options: Readonly<Record<string, unknown>>;
  readonly results: Readonly<Record<string, unknown>>;
}

const PATHS = new Set(["scheme", "schemes", "reference", "relml", "cells", "loadState", "input"]);
const FORMULAS = new Set(["define", "let", "scale", "measure"]);

/** The study with each of its paths changed. A name is taken for a bundled one unless it `isFile`. */
function moved(
  { command, model, options, results }: StudyFile,
  move: (path: string) => string,
  isFile: (path: string) => boolean,
): StudyFile {
  const each = (value: unknown, change: (text: string) => string): unknown =>
    Array.isArray(value) ? value.map((item) => each(item, change)) : typeof value === "string" ? change(value) : value;
  const input = (path: string): string => (/[./\\]/.test(path) || isFile(path) ? move(path) : path);
  const formula = (text: string): string => text.replace(/(?<=\b(?:waveform|steps)\(\s*")[^"]*/g, move);
  const members = (given: object): Record<string, unknown> =>
    Object.fromEntries(
      Object.entries(given).map(([key, value]) => [
        key,
        PATHS.has(key) ? each(value, input) : FORMULAS.has(key) ? each(value, formula) : value,
      ]),
    );
  const models = (value: unknown): unknown =>
    Array.isArray(value)
      ? value.map(models)
      : typeof value === "object" && value !== null
        ? members(value)
        : each(value, input);
  const output = (path: string): string => (isStream(path) ? path : move(path));
  const files = Object.entries(results).map(([key, value]) => [key, key === "against" ? value : each(value, output)]);
  return { command, model: models(model), options: members(options), results: Object.fromEntries(files) };
}

/** `check` throws for a member that is wrong. The paths in the result lead from the working folder. */
export function readStudy(path: string, command: string, check: (study: StudyFile) => void): StudyFile {
  const source = readSource(diskFiles, path);
  if (source.text.length > MOST_CHARACTERS)
    fail(`${path} is too long for a study`, { remedy: "Put the cells in a table" });
  const document = parseDocument(source.text.replace(/\r(?!\n)/g, "\n"), { prettyErrors: false });
  for (const { message, pos } of [...document.errors, ...document.warnings])
    fail(`${path} is not valid YAML`, { place: { source, offset: pos[0] }, cause: message });
  const { contents } = document;
  const placeOf = (key: string | undefined): Place => {
    const pair = isMap(contents) ? contents.items.find((item) => String(item.key) === key) : undefined;
    return { source, offset: pair?.key?.range[0] ?? 0 };
  };
  let data: Record<string, unknown>;
  try {
    data = isMap(contents) ? document.toJS({ maxAliasCount: 100 }) : {};
  } catch (error) {
    return fail(`${path} is not valid YAML`, { cause: (error as Error).message });
  }
  const { format, version, cellstep: _release, command: meant = "run", model, results = {}, ...given } = data;
  if (format !== FORMAT.format)
    fail(`${path} is not a study`, {
      place: placeOf("format"),
      remedy: `Begin it with the lines "format: ${FORMAT.format}" and "version: 1"`,
    });
  checkVersion(FORMAT.format, String(version ?? ""), FORMAT.version, placeOf("version"));
  if (meant !== command)
    fail(`${path} is a study for ${String(meant)}`, {
      place: placeOf("command"),
      remedy: `Give it to cellstep ${String(meant)}`,
    });
  if (model === undefined) fail(`${path} names no model`, { remedy: 'Add a line such as "model: heart.cellml"' });
  // A key with nothing after it is left out.
  const options = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null));
  const study = { command, model, options, results: (results ?? {}) as StudyFile["results"] };
  try {
    check(study);
  } catch (error) {
    if (!(error instanceof CellstepError)) throw error;
    const { message, remedy } = present(error.diagnostics[0]);
    fail(message.replace(/^\./, ""), { place: placeOf(/^\.?(\w+)/.exec(message)?.[1]), remedy });
  }
  const beside = (name: string): string => (isAbsolute(name) ? name : join(dirname(path), name));
  return moved(study, beside, (name) => existsSync(beside(name)));
}

const isEmpty = (value: unknown): boolean =>
  value === undefined ||
  value === false ||
  typeof value === "function" ||
  (typeof value === "object" && Object.values(value ?? {}).every(isEmpty));

/** For a file at `path`, or for the working folder. */
export function studyText(given: StudyFile, path = "study.yaml"): string {
  const { command, model, options, results } = isStream(path)
    ? given
    : moved(given, (name) => (isAbsolute(name) ? name : pathFrom(path, name)), existsSync);
  const filled = (members: object) =>
    Object.fromEntries(Object.entries(members).filter(([, value]) => !isEmpty(value)));
  const head = { ...FORMAT, cellstep: manifest.version, command: command === "run" ? undefined : command, model };
  return stringify(filled({ ...head, ...options, results: filled(results) }), {
    lineWidth: 0,
    aliasDuplicateObjects: false,
  });
}

/** As comments for a CSV. A space keeps a spreadsheet from running what follows a comma. */
export const asComments = (text: string): string =>
  text.replace(/^(?=.)/gm, "# ").replace(/([,;\t])(?=["=+@-])/g, "$1 ");
