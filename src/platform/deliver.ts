/** Runs a simulation into the files that a command line names. */

import { existsSync } from "node:fs";
import { diagnostic, type Warn } from "../diagnostics/diagnostic.js";
import { CellstepError } from "../diagnostics/error.js";
import type { Beat } from "../runtime/ts/beats.js";
import { stateText } from "../runtime/ts/state.js";
import type { OnPoint, Results } from "../study/results.js";
import type { MeasuredWindow } from "../study/simulation.js";
import { beatTable, summaryTable, type Table, windowTable } from "../study/tables.js";
import { checkDestinations, takesStandardOutput } from "./destinations.js";
import { notedReads } from "./disk.js";
import { isStream, jsonText, type Output, openOutput, writeText } from "./output.js";

/** The files of a run's results. `-` is the standard output, which the rows have unless another takes it. */
export interface ResultFiles {
  readonly rows?: string | undefined;
  readonly biomarkers?: string | undefined;
  readonly summary?: string | undefined;
  readonly state?: string | undefined;
  readonly stats?: string | undefined;
  /** Pictures of the rows, and of the measures. */
  readonly plot?: readonly string[] | undefined;
  readonly plotMeasures?: readonly string[] | undefined;
}

const picturesIn = ({ plot = [], plotMeasures = [] }: ResultFiles): string[] => [...plot, ...plotMeasures];

export function dropsRows(files: ResultFiles): boolean {
  const { rows, biomarkers, summary, state } = files;
  return takesStandardOutput([rows, ...picturesIn(files), biomarkers, summary, state]) && rows === undefined;
}

/** Call it once the inputs have been read. A saved state may replace the one that the run has `loaded`. */
export function checkResults(files: ResultFiles, loaded: unknown, others: readonly (string | undefined)[] = []): void {
  const paths = [files.rows, files.stats, ...picturesIn(files), files.biomarkers, files.summary, ...others];
  checkDestinations(paths);
  checkDestinations(
    [...paths, files.state],
    notedReads().filter((path) => path !== loaded),
  );
}

export interface Extras {
  /** Gets each point of the traces: its cell, its time and its columns. */
  readonly onPoint?: OnPoint | undefined;
  readonly onMeasured?: ((measured: Beat | MeasuredWindow) => void) | undefined;
  /** By path. Each writes its file. */
  readonly pictures?: ReadonlyMap<string, () => Promise<void>> | undefined;
  /** Lines to put before each CSV. */
  readonly preamble?: string | undefined;
}

async function writeTables(simulation: Results, files: ResultFiles, extras: Extras, warn: Warn): Promise<void> {
  const opened: { path: string | undefined; output: Output }[] = [];
  /** A function that writes, and tells whether anyone still reads. */
  const writer = async (path: string | undefined, header: string) => {
    const output = openOutput(path);
    opened.push({ path, output });
    let open = true;
    const write = async (bytes: Uint8Array): Promise<boolean> => {
      if (open && bytes.length > 0) open = await output.write(bytes);
      return open;
    };
    await write(Buffer.from((extras.preamble ?? "") + header));
    return write;
  };
  const tabulator = async <Item>(path: string | undefined, { header, line }: Table<Item>) => {
    const write = path === undefined ? undefined : await writer(path, header);
    return (items: readonly Item[]) => write?.(Buffer.from(items.map(line).join("")));
  };
  try {
    const { session } = simulation;
    const rows = dropsRows(files) ? undefined : await writer(files.rows, "");
    const inWindows = session.study?.windows !== undefined;
    const beats = await tabulator(inWindows ? undefined : files.biomarkers, beatTable(session));
    const windows = await tabulator(inWindows ? files.biomarkers : undefined, windowTable(session));
    const summary = await tabulator(files.summary, summaryTable(session));
    for await (const chunk of simulation.csv(undefined, extras.onPoint)) {
      // A long run need not hold what has been written.
      const found = simulation.findings;
      const [newBeats, newWindows] = [found?.beats.splice(0) ?? [], found?.windows.splice(0) ?? []];
      if (extras.onMeasured) for (const measured of [...newBeats, ...newWindows]) extras.onMeasured(measured);
      const read = [
        await rows?.(chunk),
        await beats(newBeats),
        await windows(newWindows),
        await summary(found?.summary.splice(0) ?? []),
      ];
      if (!read.includes(true) && !extras.pictures?.size && files.state === undefined) break;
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

export async function deliver(simulation: Results, files: ResultFiles, warn: Warn, extras: Extras = {}): Promise<void> {
  const { stats, state } = files;
  const writeReports = async (mayWrite: (path: string) => boolean): Promise<void> => {
    if (!simulation.stats) return;
    for (const [path, write] of extras.pictures ?? []) if (mayWrite(path)) await write();
    if (stats && mayWrite(stats)) await writeText(stats, jsonText(simulation.stats));
  };
  try {
    await writeTables(simulation, files, extras, warn);
  } catch (error) {
    // The picture and the counts help to understand a failure, but must not replace those of a good run.
    if (error instanceof CellstepError)
      await writeReports((path) => isStream(path) || !existsSync(path)).catch(() => {});
    throw error;
  }
  const finalState = simulation.findings?.finalState;
  if (state !== undefined && finalState) await writeText(state, stateText(finalState));
  await writeReports(() => true);
}
