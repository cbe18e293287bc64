/** Sweeps, which multiply the cells. */

import { present } from "../diagnostics/error.js";
import { equalCells, type Population } from "../runtime/ts/job.js";
import { checkCount, checkFinite, refuse } from "../runtime/ts/option-error.js";
import { optionalNumber } from "../runtime/ts/options.js";
import { CONSTANTS } from "../runtime/ts/plan.js";
import type { RunOptions } from "./options.js";

/** A range with more values is more likely a slip. */
const MOST_VALUES = 1e7;

/** `a,b,c`, in which each may be `FROM:TO:STEP`. */
export function valuesIn(flag: string, text: string): number[] {
  return text.split(",").flatMap((part) => {
    const numbers = part.split(":").map((word) => present(optionalNumber(`each value of ${flag}`, word)));
    const [from = 0, to, step] = numbers;
    if (to === undefined) return from;
    if (step === undefined || numbers.length > 3) refuse(`${flag} needs FROM:TO:STEP, not "${part}"`);
    const steps = Math.floor(Math.abs((to - from) / step) + 1e-9);
    if (!(steps < MOST_VALUES) || (step < 0 && to > from))
      refuse(`${flag} cannot go from ${from} to ${to} in steps of ${step}`);
    // Rounded on the scale of the range, so that tenths are tenths and 0 is 0.
    const digits = Math.min(
      100,
      Math.max(0, 13 - Math.ceil(Math.log10(Math.max(Math.abs(from), Math.abs(to), Math.abs(step))))),
    );
    const direction = Math.sign(to - from) * Math.abs(step);
    return Array.from({ length: steps + 1 }, (_, n) => Number((from + n * direction).toFixed(digits)) + 0);
  });
}

export type Sweeps = readonly (readonly [name: string, values: readonly number[]])[];

export function sweepsOf(sweep: RunOptions["sweep"] = {}): Sweeps {
  return Object.entries(sweep).map(([name, given]) => {
    const values =
      typeof given === "string" ? valuesIn(`--sweep ${name}`, given) : Array.from(given, (x) => checkFinite(name, x));
    return values.length > 0 ? [name, values] : refuse(`--sweep ${name} has no values`);
  });
}

export const sizeOf = (sweeps: Sweeps): number => sweeps.reduce((product, [, values]) => product * values.length, 1);

/** Each cell at every combination of the values. The last sweep changes fastest. */
export function swept(population: Population | undefined, sweeps: Sweeps): Population | undefined {
  if (sweeps.length === 0) return population;
  const base = population ?? equalCells(1);
  const [size, old] = [sizeOf(sweeps), base.names.length];
  const count = checkCount("the number of cells", base.count * size, CONSTANTS.mostCells);
  const names = [...base.names, ...sweeps.map(([name]) => name)];
  if (count * names.length > 2 ** 30)
    refuse(`${count} cells are too many for a sweep`, "Use fewer values, or several runs.");
  const values = new Float64Array(count * names.length);
  for (let cell = 0; cell < count; cell++) {
    const source = Math.floor(cell / size);
    values.set(base.values.subarray(source * old, (source + 1) * old), cell * names.length);
    let stride = size;
    for (const [i, [, list]] of sweeps.entries()) {
      stride /= list.length;
      values[cell * names.length + old + i] = list[Math.floor(cell / stride) % list.length] as number;
    }
  }
  const labels = base.labels?.map(({ name, texts }) => ({
    name,
    texts: texts.flatMap((text) => Array<string>(size).fill(text)),
  }));
  return { ...base, count, names, values, swept: sweeps.map(([name]) => name), ...(labels && { labels }) };
}
