/** The command line of a generated JavaScript or WebAssembly program. The build bundles it as that folder's host. */

import { parseArgs } from "node:util";
import type { Warn } from "../diagnostics/diagnostic.js";
import type { Code } from "../engines/code.js";
import { threadRunner } from "../engines/threads.js";
import type { Manifest } from "../kernel/protocol.js";
import { catalogueIn, loadInto } from "../runtime/ts/loading.js";
import { refuse } from "../runtime/ts/option-error.js";
import {
  FLAGS,
  type Flag,
  type FlagTexts,
  type Mention,
  overridesIn,
  parseFlags,
  requireEnd,
  usageOf,
} from "../runtime/ts/options.js";
import { checkThreads, planOf } from "../runtime/ts/plan.js";
import { assignmentsOf, populationOf, stateOf } from "../study/population.js";
import { Results } from "../study/results.js";
import type { Defaults } from "../targets/target.js";
import { checkResults, deliver, dropsRows } from "./deliver.js";
import { diskFiles, noteReads } from "./disk.js";
import { writeText } from "./output.js";
import { Terminal } from "./terminal.js";

/** `parseArgs` takes a negative number for a flag, unless it is joined to its own. */
const withNegatives = (words: readonly string[]): string[] =>
  words.length === 0
    ? []
    : words
        .join("\0")
        .replace(/((?:^|\0)--[a-z-]+)\0(?=-[\d.])/g, "$1=")
        .split("\0");

/** undefined when help is asked for. */
function readArguments(warn: Warn): FlagTexts | undefined {
  const flags: [string, Flag][] = Object.entries(FLAGS);
  const options = Object.fromEntries(
    flags.map(([, { name, short, repeats = false }]) => [
      name,
      { type: "string" as const, multiple: repeats, ...(short && { short }) },
    ]),
  );
  try {
    const { values, tokens } = parseArgs({
      args: withNegatives(process.argv.slice(2)),
      options: { ...options, help: { type: "boolean", short: "h" } },
      tokens: true,
    });
    const mentions = tokens.flatMap((token): Mention[] =>
      token.kind === "option" ? [[token.name, token.value ?? ""]] : [],
    );
    overridesIn(mentions, [FLAGS.record.name]).forEach(warn);
    const given: Record<string, unknown> = values;
    return given.help ? undefined : Object.fromEntries(flags.map(([key, { name }]) => [key, given[name]]));
  } catch (error) {
    return refuse(String((error as Error).message.split("\n")[0]), "--help lists the options.");
  }
}

export function main(code: Code, manifest: Manifest, defaults: Defaults): Promise<void> {
  const terminal = new Terminal();
  const { warn } = terminal;
  return terminal.attend(async () => {
    const texts = readArguments(warn);
    if (!texts) return writeText(undefined, usageOf("node simulate.mjs"));
    const files = { rows: texts.output, biomarkers: texts.biomarkers, state: texts.saveState, stats: texts.stats };
    const [unseen, values] = [dropsRows(files), parseFlags(texts)];
    const { start: origin = 0, loadState, threshold } = values;
    if (threshold !== undefined && files.biomarkers === undefined) refuse("--threshold needs --biomarkers");
    // Rows that nobody sees need not be computed.
    const [end, record] = [requireEnd(values.end), unseen ? [] : values.record];
    const sample = unseen && end > origin ? end - origin : values.sample;
    const plan = planOf({ ...values, end, sample, dt: values.dt ?? defaults.dt });
    const controls = {
      threads: checkThreads(values.threads),
      onProgress: terminal.progress(texts.output !== undefined),
    };
    noteReads();
    const [set, population] = [
      assignmentsOf(values.set),
      await populationOf(values.cells, diskFiles, [...manifest.settable, ...manifest.recordable], warn),
    ];
    const given = { set: [...set.keys()], population };
    const start =
      loadState === undefined
        ? { population }
        : loadInto(given, stateOf(loadState, diskFiles), catalogueIn(manifest), warn);
    checkResults(files, loadState);
    const beats = files.biomarkers === undefined ? undefined : { threshold, from: values.from ?? origin };
    const saveState = files.state !== undefined;
    const order = { plan, record, beats, saveState, ...start, set: new Map([...(start.set ?? []), ...set]) };
    const [engine, runner] = [typeof code === "string" ? "js" : "wasm", threadRunner(code)];
    const seconds = { read: 0, compile: 0, build: 0 };
    await deliver(new Results({ manifest, order, engine, runner, controls, warn, seconds }), files, warn);
  });
}
