/** Runs a simulation into the files that a command line names. */

import { existsSync } from "node:fs";
import { diagnostic, type Warn } from "../diagnostics/diagnostic.js";
import { CellstepError } from "../diagnostics/error.js";
import { beatHeader, beatLine } from "../runtime/ts/beats.js";
import { type FlagTexts, type FlagValues, parseFlags } from "../runtime/ts/options.js";
import { stateText } from "../runtime/ts/state.js";
import type { Results } from "../study/results.js";
import type { Row } from "../study/simulation.js";
import { checkDestinations, takesStandardOutput } from "./destinations.js";
import { notedReads } from "./disk.js";
import { isStream, jsonText, type Output, openOutput, writeText } from "./output.js";

export interface Plot {
  readonly paths: readonly string[];
  add(row: Row): void;
  write(path: string): Promise<void>;
}

export interface Destinations {
  /** Default: the standard output. `false` drops the rows. */
  readonly output?: string | false | undefined;
  readonly stats?: string | undefined;
  readonly plot?: Plot | undefined;
  readonly biomarkers?: string | undefined;
  readonly state?: string | undefined;
}

/** What the flags of a run ask for, and where its results go. */
export function readFlags(
  texts: FlagTexts,
  pictures: readonly string[] = [],
): { values: FlagValues; destinations: Destinations } {
  const { output, stats, biomarkers, saveState: state } = texts;
  const displaced = takesStandardOutput([output, ...pictures, biomarkers, state]) && output === undefined;
  const values = parseFlags(texts);
  // Rows that nobody sees need not be computed.
  const span = displaced && pictures.length === 0 ? values.end - (values.start ?? 0) : 0;
  return {
    values: span > 0 ? { ...values, sample: span, record: [] } : values,
    destinations: { output: displaced ? false : output, stats, biomarkers, state },
  };
}

/** Call it once the inputs have been read. */
export function checkResults(
  { output, stats, biomarkers, saveState, loadState }: FlagTexts,
  pictures: readonly string[] = [],
): void {
  const paths = [output, stats, ...pictures, biomarkers];
  checkDestinations(paths);
  // A saved state may replace the one that the run started from.
  checkDestinations(
    [...paths, saveState],
    notedReads().filter((path) => path !== loadState),
  );
}

async function writeRows(simulation: Results, destinations: Destinations, warn: Warn): Promise<void> {
  const { plot, biomarkers, state } = destinations;
  const opened: { path: string | undefined; output: Output }[] = [];
  /** A function that writes, and tells whether anyone still reads. */
  const writer = (path: string | undefined) => {
    const output = openOutput(path);
    opened.push({ path, output });
    let open = true;
    return async (bytes: Uint8Array): Promise<boolean> => {
      if (open && bytes.length > 0) open = await output.write(bytes);
      return open;
    };
  };
  try {
    const rows = destinations.output === false ? undefined : writer(destinations.output);
    const beats = biomarkers === undefined ? undefined : writer(biomarkers);
    const { numbered, labels } = simulation;
    await beats?.(Buffer.from(beatHeader(numbered, labels)));
    for await (const chunk of simulation.csv(plot?.add)) {
      const lines = simulation.takeBeats().map((beat) => beatLine(beat, numbered, labels));
      const read = [await rows?.(chunk), await beats?.(Buffer.from(lines.join("")))];
      if (!read.includes(true) && !plot && state === undefined) break;
    }
  } catch (error) {
    for (const { path, output } of opened) {
      const kept = output.abandon();
      if (kept) warn(diagnostic("warning", `${path} is unchanged: the rows so far are in ${kept}`));
    }
    throw error;
  }
  for (const { output } of opened) output.finish();
}

export async function deliver(simulation: Results, destinations: Destinations, warn: Warn): Promise<void> {
  const { stats, plot, state } = destinations;
  const writeReports = async (mayWrite: (path: string) => boolean): Promise<void> => {
    if (!simulation.stats) return;
    for (const path of plot?.paths ?? []) if (mayWrite(path)) await plot?.write(path);
    if (stats && mayWrite(stats)) await writeText(stats, jsonText(simulation.stats));
  };
  try {
    await writeRows(simulation, destinations, warn);
  } catch (error) {
    // The picture and the counts help to understand a failure, but must not replace those of a good run.
    if (error instanceof CellstepError)
      await writeReports((path) => isStream(path) || !existsSync(path)).catch(() => {});
    throw error;
  }
  if (state !== undefined && simulation.finalState) await writeText(state, stateText(simulation.finalState));
  await writeReports(() => true);
}
