/** Units reduced to base units, and conversions between them. */

/** One of these units is multiplier × 10^power base units. The power is kept apart so that prefixes stay exact. */
export interface Units {
  readonly exponents: ReadonlyMap<string, number>;
  readonly multiplier: number;
  readonly power: number;
  /** What these units read where the base units read zero. */
  readonly offset: number;
}

/** to = scale × from + offset */
export interface Conversion {
  readonly scale: number;
  readonly offset: number;
}

export const IDENTITY: Conversion = { scale: 1, offset: 0 };
export const DIMENSIONLESS: Units = { exponents: new Map(), multiplier: 1, power: 0, offset: 0 };

export function baseUnits(name: string): Units {
  return { ...DIMENSIONLESS, exponents: new Map([[name, 1]]) };
}

export const PREFIXES: ReadonlyMap<string, number> = new Map([
  ..."kilo mega giga tera peta exa zetta yotta".split(" ").map((name, i) => [name, 3 * (i + 1)] as const),
  ..."milli micro nano pico femto atto zepto yocto".split(" ").map((name, i) => [name, -3 * (i + 1)] as const),
  ...Object.entries({ hecto: 2, deka: 1, deca: 1, deci: -1, centi: -2 }),
]);

const SI_BASE = ["kilogram", "metre", "second", "ampere", "kelvin", "mole", "candela"];

/** The exponents of the SI base units, in the order above. */
const SI_DERIVED: Record<string, number[]> = {
  "dimensionless radian steradian": [],
  meter: [0, 1],
  "becquerel hertz": [0, 0, -1],
  coulomb: [0, 0, 1, 1],
  farad: [-1, -2, 4, 2],
  "gray sievert": [0, 2, -2],
  henry: [1, 2, -2, -2],
  joule: [1, 2, -2],
  katal: [0, 0, -1, 0, 0, 1],
  lumen: [0, 0, 0, 0, 0, 0, 1],
  lux: [0, -2, 0, 0, 0, 0, 1],
  newton: [1, 1, -2],
  ohm: [1, 2, -3, -2],
  pascal: [1, -1, -2],
  siemens: [-1, -2, 3, 2],
  tesla: [1, 0, -2, -1],
  volt: [1, 2, -3, -1],
  watt: [1, 2, -3],
  weber: [1, 2, -2, -1],
};

function si(exponents: readonly number[], power = 0): Units {
  return { ...DIMENSIONLESS, power, exponents: new Map(SI_BASE.map((name, i) => [name, exponents[i] ?? 0])) };
}

export const BUILT_IN: ReadonlyMap<string, Units> = new Map([
  ...SI_BASE.map((name) => [name, baseUnits(name)] as const),
  ...Object.entries(SI_DERIVED).flatMap(([names, powers]) =>
    names.split(" ").map((name) => [name, si(powers)] as const),
  ),
  ["gram", si([1], -3)],
  ["litre", si([0, 3], -3)],
  ["liter", si([0, 3], -3)],
  ["celsius", { ...baseUnits("kelvin"), offset: -273.15 }],
]);

/** A <unit>: multiplier × (10^prefix × units)^exponent. In every version, the exponent leaves the multiplier alone. */
export interface Factor {
  readonly units: Units;
  readonly prefix: number;
  readonly exponent: number;
  readonly multiplier: number;
  readonly offset: number;
}

/** value × 10^power, rounded once. */
function shifted(value: number, power: number): number {
  if (!Number.isInteger(power) || !Number.isFinite(value)) return value * 10 ** power;
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + power}`);
}

export function productOf(factors: readonly Factor[]): Units {
  const exponents = new Map<string, number>();
  let multiplier = 1;
  let power = 0;
  for (const { units, prefix, exponent, multiplier: factor } of factors) {
    for (const [name, inner] of units.exponents) exponents.set(name, (exponents.get(name) ?? 0) + inner * exponent);
    const decades = Math.round(Math.log10(factor));
    const isPowerOfTen = factor > 0 && shifted(1, decades) === factor;
    multiplier *= (isPowerOfTen ? 1 : factor) * units.multiplier ** exponent;
    power += (isPowerOfTen ? decades : 0) + (prefix + units.power) * exponent;
  }
  // In a product, such as degrees per second, only differences matter, and offsets drop out.
  const [only] = factors;
  const isSimple = only && factors.length === 1 && only.exponent === 1;
  const offset = isSimple ? only.units.offset / shifted(only.multiplier, only.prefix) + only.offset : 0;
  return { exponents, multiplier, power, offset };
}

/** Equal for units that can be converted, and empty for dimensionless ones. */
export function dimensionOf({ exponents }: Units): string {
  return [...exponents]
    .filter(([, exponent]) => Math.abs(exponent) > 1e-9)
    .map(([name, exponent]) => `${name}^${Number(exponent.toFixed(9))}`)
    .sort()
    .join(" ");
}

export function conversion(from: Units, to: Units): Conversion {
  if (from === to) return IDENTITY;
  const ratio = shifted(from.multiplier / to.multiplier, from.power - to.power);
  // The same units, reached by two routes, may differ by rounding.
  const scale = Math.abs(ratio - 1) < 1e-14 ? 1 : ratio;
  return { scale, offset: to.offset - scale * from.offset };
}

export function chained(first: Conversion, second: Conversion): Conversion {
  return { scale: second.scale * first.scale, offset: second.scale * first.offset + second.offset };
}
