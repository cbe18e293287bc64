/** Units together with the names that the file gave them, so that a message can speak in those. */
import { fail } from "../../diagnostics/error.js";
import { unitsResolver } from "../../formats/cellml/definitions.js";
import type { Load } from "../../formats/cellml/imports.js";
import { conversion, DIMENSIONLESS, dimensionOf, productOf, type Units } from "../../formats/units.js";
import { recovering } from "../report.js";
import { hasUnits, type Indexed, type Owner } from "./names.js";

export interface Measure {
  readonly units: Units;
  /** The exponent of each name. */
  readonly names: ReadonlyMap<string, number>;
}

/** undefined for units that are at fault, or in a file that could not be read. */
export type MeasureOf = (owner: Owner, name: string | undefined) => Measure | undefined;

export const PURE_NUMBER: Measure = { units: DIMENSIONLESS, names: new Map() };

const TOLERANCE = 1e-9;

export function measurer(root: Indexed, load: Load): MeasureOf {
  // Where the reader would guess, the file already has an error, and a guess would only add false warnings.
  const resolve = unitsResolver(root, load, (_kind, message) => fail(message));
  return ({ file, component }, name) => {
    if (name === undefined || !hasUnits(file, component, name)) return undefined;
    if (name === "dimensionless") return PURE_NUMBER;
    const units = recovering(() => resolve(name, component.place, file, component));
    return !units || "fault" in units ? undefined : { units, names: new Map([[name, 1]]) };
  };
}

/** The product of powers. */
export function combined(powers: readonly (readonly [Measure, number])[]): Measure {
  const names = new Map<string, number>();
  for (const [measure, exponent] of powers) {
    for (const [name, power] of measure.names) names.set(name, (names.get(name) ?? 0) + power * exponent);
  }
  const factors = powers.map(([{ units }, exponent]) => ({ units, exponent, prefix: 0, multiplier: 1, offset: 0 }));
  return { units: productOf(factors), names };
}

const rounded = (value: number): number => Number(value.toPrecision(6));

/** Like `mV/ms` or `mS*mV/cm^2`. */
export function spelled(exponents: ReadonlyMap<string, number>): string {
  const side = (sign: number): string[] =>
    [...exponents]
      .filter(([, exponent]) => sign * exponent > TOLERANCE)
      .map(([name, exponent]) => (rounded(sign * exponent) === 1 ? name : `${name}^${rounded(sign * exponent)}`));
  const [above, below] = [side(1), side(-1)];
  if (below.length === 0) return above.join("*") || "dimensionless";
  return `${above.join("*") || 1}/${below.length > 1 ? `(${below.join("*")})` : below[0]}`;
}

export interface Difference {
  readonly convertible: boolean;
  /** The first over the second: a factor, or else base units. */
  readonly ratio: string;
  readonly cause: string;
}

/** How two units differ, if they do. Offsets do not count, because a difference of temperatures has none. */
export function differenceOf(a: Measure, b: Measure): Difference | undefined {
  if (a.units === b.units) return undefined;
  const { units } = combined([
    [a, 1],
    [b, -1],
  ]);
  if (dimensionOf(units)) {
    const ratio = spelled(units.exponents);
    return { convertible: false, ratio, cause: `their ratio has the dimension ${ratio}` };
  }
  const { scale } = conversion(units, DIMENSIONLESS);
  if (!(Math.abs(scale - 1) > TOLERANCE)) return undefined;
  const ratio = String(rounded(scale));
  return { convertible: true, ratio, cause: `the first is ${ratio} times the second` };
}
