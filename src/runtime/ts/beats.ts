/** The beats that a kernel reports. */

import { type Diagnostic, warning } from "../../diagnostics/diagnostic.js";
import { present } from "../../diagnostics/error.js";
import { BEAT, type Manifest } from "../../kernel/protocol.js";
import type { Job, Population } from "./job.js";

/** In the units of the model's time and of the voltage. A figure that the run did not show is NaN. */
export interface Beat {
  readonly cell: number;
  /** The cell's entries in the columns of labels of its table, if that has any. */
  readonly labels?: Readonly<Record<string, string>>;
  /** The cell's values of what is swept. */
  readonly swept?: Readonly<Record<string, number>>;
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
  /** With `measure`, by name. */
  readonly measures?: Readonly<Record<string, number>>;
}

export function identityOf(cell: number, population: Population | undefined): Pick<Beat, "cell" | "labels" | "swept"> {
  const { labels = [], swept, names = [], values = [] } = population ?? {};
  const valueOfName = (name: string) => [name, values[cell * names.length + names.indexOf(name)]];
  return {
    cell,
    ...(labels.length > 0 && {
      labels: Object.fromEntries(labels.map(({ name, texts }) => [name, present(texts[cell])])),
    }),
    ...(swept && { swept: Object.fromEntries(swept.map(valueOfName)) }),
  };
}

export function beatOf(cell: number, figures: Float64Array, population?: Population): Beat {
  return { ...identityOf(cell, population), ...Object.fromEntries(BEAT.map((name, i) => [name, figures[i]])) } as Beat;
}

export function noBeatWarning({ voltage }: Manifest, { numbered, cells, settings }: Job, silent: number): Diagnostic {
  const { name, units } = present(voltage);
  return warning(`there is no beat${numbered ? ` in ${silent} of the ${cells} cells` : ""}`, {
    cause: `a beat is a rise of ${name} through ${settings.threshold} ${units}`.trim(),
    remedy: "Check the stimulus, or give another --threshold",
  });
}
