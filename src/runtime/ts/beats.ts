/** The beats that a kernel reports, as data and as CSV. */
import { type Diagnostic, warning } from "../../diagnostics/diagnostic.js";
import { present } from "../../diagnostics/error.js";
import { BEAT, type Manifest } from "../../kernel/protocol.js";
import type { Job } from "./job.js";

/** In the units of the model's time and of the voltage. A figure that the run did not show is NaN. */
export interface Beat {
  readonly cell: number;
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

export function beatOf(cell: number, figures: Float64Array): Beat {
  return { cell, ...Object.fromEntries(BEAT.map((name, i) => [name, figures[i]])) } as Beat;
}

export function noBeatWarning({ voltage }: Manifest, { numbered, cells, settings }: Job, silent: number): Diagnostic {
  const { name, units } = present(voltage);
  return warning(`there is no beat${numbered ? ` in ${silent} of the ${cells} cells` : ""}`, {
    cause: `a beat is a rise of ${name} through ${settings.threshold} ${units}`.trim(),
    remedy: "Check the stimulus, or give another --threshold",
  });
}

export const beatHeader = (numbered: boolean): string =>
  `${numbered ? "cell," : ""}${BEAT.join().replace("cycleLength", "cycle_length")}\n`;

/** What is unknown is an empty field. */
export function beatLine(beat: Beat, numbered: boolean): string {
  const fields = BEAT.map((name) => (Number.isNaN(beat[name]) ? "" : beat[name]));
  return `${numbered ? `${beat.cell},` : ""}${fields.join()}\n`;
}
