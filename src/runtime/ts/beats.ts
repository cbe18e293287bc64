/** The beats that a kernel reports, as data and as CSV. */

import { type Diagnostic, warning } from "../../diagnostics/diagnostic.js";
import { present } from "../../diagnostics/error.js";
import { BEAT, type Manifest } from "../../kernel/protocol.js";
import type { Job, Population } from "./job.js";
import { csvField } from "./rows.js";

/** In the units of the model's time and of the voltage. A figure that the run did not show is NaN. */
export interface Beat {
  readonly cell: number;
  /** The cell's entries in the columns of labels of its table, if that has any. */
  readonly labels?: Readonly<Record<string, string>>;
  /** Counted from 1 in each cell. */
  readonly beat: number;
  /** Of the activation. */
  readonly time: number;
  readonly rest: number;
  readonly peak: number;
  readonly upstroke: number;
  readonly apd50: number;
  readonly apd90: number;
  readonly cycleLength: number;
}

export function beatOf(cell: number, figures: Float64Array, labels: Population["labels"] = []): Beat {
  const labelled = labels.length > 0 && {
    labels: Object.fromEntries(labels.map(({ name, texts }) => [name, texts[cell]])),
  };
  return { cell, ...labelled, ...Object.fromEntries(BEAT.map((name, i) => [name, figures[i]])) } as Beat;
}

export function noBeatWarning({ voltage }: Manifest, { numbered, cells, settings }: Job, silent: number): Diagnostic {
  const { name, units } = present(voltage);
  return warning(`there is no beat${numbered ? ` in ${silent} of the ${cells} cells` : ""}`, {
    cause: `a beat is a rise of ${name} through ${settings.threshold} ${units}`.trim(),
    remedy: "Check the stimulus, or give another --threshold",
  });
}

const HEADINGS = BEAT.map((name) => name.replace("cycleLength", "cycle_length"));

/** `labels` are the names of the columns of labels. */
export function beatHeader(numbered: boolean, labels: readonly string[] = []): string {
  const named = labels.map((name) => (name === "cell" || HEADINGS.includes(name) ? `${name}_label` : csvField(name)));
  return `${[...(numbered ? ["cell"] : []), ...named, ...HEADINGS].join()}\n`;
}

/** What is unknown is an empty field. */
export function beatLine(beat: Beat, numbered: boolean, labels: readonly string[] = []): string {
  const texts = labels.map((name) => csvField(present(beat.labels?.[name])));
  const figures = BEAT.map((name) => (Number.isNaN(beat[name]) ? "" : beat[name]));
  return `${[...(numbered ? [beat.cell] : []), ...texts, ...figures].join()}\n`;
}
