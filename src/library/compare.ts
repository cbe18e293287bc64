/** A comparison of schemes: its files and its clock. */

import { platform } from "#platform";
import manifest from "../../package.json" with { type: "json" };
import type { Environment } from "../compiler/request.js";
import type { Warn } from "../diagnostics/diagnostic.js";
import { formatDiagnostic } from "../diagnostics/format.js";
import { entrantsOf } from "../lab/entrants.js";
import { refuse } from "../runtime/ts/option-error.js";
import { compareModels } from "../study/compare/compare.js";
import type { ComparedModel, CompareInput, CompareOptions } from "../study/compare/options.js";
import { printerOf } from "../study/compare/print.js";
import { COMPARISON_FORMAT, type Comparison, type ComparisonData } from "../study/compare/result.js";
import { settingsFor, settle } from "../study/compare/settings.js";
import { environmentOf } from "./environment.js";
import { printable } from "./printable.js";

/** A model is read for each scheme, and would repeat its warnings. */
function once(warn: Warn): Warn {
  const seen = new Set<string>();
  return (warning) => {
    const text = formatDiagnostic(warning);
    if (!seen.has(text)) warn(warning);
    seen.add(text);
  };
}

/** Of each file that was read. The version stands for the bundled ones. A page on plain HTTP has no SHA-256. */
async function digestsOf(read: ReadonlyMap<string, Uint8Array>, { bundled }: Environment) {
  const shelved = new Set(Object.values(bundled).flatMap((shelf) => [...shelf.values()]));
  const digests: [path: string, digest: string][] = [];
  for (const [path, bytes] of read) {
    if (shelved.has(path) || !crypto.subtle) continue;
    const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", new Uint8Array(bytes)));
    digests.push([path, Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("")]);
  }
  return Object.fromEntries(digests);
}

/** JSON would write a typed array as an object. */
function withPlainCells<T extends ComparedModel>(options: T): T {
  if (typeof options.cells !== "object") return options;
  const columns = Object.entries(options.cells).map(([name, column]) => [name, Array.from(column)]);
  return { ...options, cells: Object.fromEntries(columns) };
}

export async function compareInputs(
  given: CompareInput | readonly CompareInput[],
  options: CompareOptions,
): Promise<Comparison> {
  const inputs = [given].flat();
  if (inputs.length === 0) refuse("there is no model to compare the schemes on");
  const settled = settle(options, platform);
  const models = inputs.map((input) => settingsFor(input, settled));

  const warn = once(options.onWarning ?? platform.warn);
  const read = new Map<string, Uint8Array>();
  const environment = environmentOf({ files: options.files, onWarning: warn }, read);
  // Another process spends none of this one's processor time.
  const elsewhere = !["wasm", "js"].includes(settled.engine);
  const host = { ...platform, environment, clock: elsewhere ? () => performance.now() / 1000 : platform.clock };
  const entrants = entrantsOf(settled.schemes, environment);
  const results = await compareModels({ settled, entrants, models, onProgress: options.onProgress }, host);

  const data: ComparisonData = {
    ...COMPARISON_FORMAT,
    environment: {
      cellstep: manifest.version,
      ...(await platform.machine()),
      ...(elsewhere && { clock: "elapsed time" }),
    },
    digests: await digestsOf(read, environment),
    inputs: inputs.map((input) => (typeof input === "string" ? input : withPlainCells(input))),
    options: withPlainCells(settled),
    models: results,
  };
  return printable({ ...data, print: printerOf(data, entrants) });
}
