/** Units as people write them: µA/µF for microA_per_microF. */
import { PREFIX_SIZES, UNIT_SIZES } from "../formats/cells/units.js";

/** Each line is a symbol and then its other spellings. */
function symbolsOf(lines: readonly string[]): Map<string, string> {
  const spellings = lines.map((line) => line.split(" "));
  return new Map(spellings.flatMap((names) => names.map((name) => [name, names[0] ?? name] as const)));
}

/** The further ones are kept from the reader of tables, which would take a column named C or N for units. */
const UNITS = symbolsOf([
  ...Object.keys(UNIT_SIZES),
  ...["Ω Ohm ohm", "% percent", "°C celsius", "C coulomb", "J joule", "N newton", "Pa pascal", "W watt", "mmHg"],
]);
const PREFIXES = symbolsOf([...Object.keys(PREFIX_SIZES), "µ \u03bc u micro", "a atto", "M mega", "G giga"]);
const POWERS = new Map(Object.entries({ squared: "2", cubed: "3" }));
const SPLIT_PREFIX = /(?<=^|_)(femto|pico|nano|micro|milli|centi|kilo)_/g;

interface Factor {
  readonly symbol: string;
  readonly power: number;
}

export function raised(exponent: number): string {
  return [...String(exponent)].map((digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)])).join("");
}

/** Case tells mS from ms, so only whole words may have capitals or a plural. */
function unitOf(word: string): string | undefined {
  const lower = word.toLowerCase();
  return UNITS.get(word) ?? (word.length > 3 ? (UNITS.get(lower) ?? UNITS.get(lower.replace(/s$/, ""))) : undefined);
}

function symbolOf(word: string): string | undefined {
  let symbol = unitOf(word);
  for (const [spelling, prefix] of PREFIXES) {
    const rest = word.startsWith(spelling) && unitOf(word.slice(spelling.length));
    if (rest) symbol ??= prefix + rest;
  }
  return symbol;
}

/** The factors before the first "per" and after each, or undefined if a word is unknown. */
function factorsOf(name: string): Factor[][] | undefined {
  const joined = name
    .replace(SPLIT_PREFIX, "$1")
    .replace(/_(\d|squared|cubed)(?=_|$)/g, (_, power: string) => POWERS.get(power) ?? power);
  const groups: Factor[][] = [[]];
  for (const token of joined.split(/[_ ]/)) {
    const [, word = "", power = "1"] = /^(\D+?)(?:\^?(-?[1-9]))?$/.exec(token) ?? [];
    const symbol = symbolOf(word);
    if (token === "per") groups.push([]);
    else if (symbol) groups.at(-1)?.push({ symbol, power: Number(power) });
    else return undefined;
  }
  return groups.slice(1).every((group) => group.length > 0) ? groups : undefined;
}

const productOf = (factors: readonly Factor[], sign = 1): string =>
  factors.map(({ symbol, power }) => symbol + (sign * power === 1 ? "" : raised(sign * power))).join("·");

const grouped = (units: string): string => (/[/· ]/.test(units) ? `(${units})` : units);

function nameText(name: string): string {
  if (name === "dimensionless" || name === "1") return "";
  const [above, ...below] = factorsOf(name) ?? [];
  if (!above) return name;
  if (above.length === 0) return productOf(below.flat(), -1);
  // Each "per" stays a stroke, since a_per_b_per_c is used for both a/(b·c) and a/(b/c).
  return [productOf(above), ...below.map((group) => grouped(productOf(group)))].join("/");
}

/** The place of the last product or quotient outside all brackets, or -1. */
function lastOperator(spelling: string): number {
  let depth = 0;
  for (let at = spelling.length - 1; at > 0; at--) {
    const character = spelling.charAt(at);
    if (character === ")") depth++;
    else if (character === "(") depth--;
    else if (depth === 0 && "/*·".includes(character)) return at;
  }
  return -1;
}

/** Longer texts are no units, and would only deepen the recursion. */
const LONGEST = 200;
/** One pair of brackets around the whole, in which the first bracket that follows does not close. */
const BRACKETED = /^\([^()]*(\(.*)?\)$/;

/** Takes a name, or products and quotients of names. What is unknown stays as it is, and "dimensionless" is empty. */
export function unitsText(units = ""): string {
  const spelling = units.trim();
  if (spelling.length > LONGEST) return spelling;
  const at = lastOperator(spelling);
  if (at < 0) return BRACKETED.test(spelling) ? unitsText(spelling.slice(1, -1)) : nameText(spelling);
  const [before, after] = [spelling.slice(0, at), spelling.slice(at + 1)];
  const [left, right] = [unitsText(before), unitsText(after)];
  if (right === "") return after === "" ? spelling : left;
  const first = left.includes("/") && lastOperator(before) < 0 ? `(${left})` : left;
  if (spelling[at] !== "/") return left === "" ? right : `${first}·${right.includes("/") ? `(${right})` : right}`;
  if (left !== "") return `${first}/${grouped(right)}`;
  const [factors, ...more] = factorsOf(after.replace(/^\((.*)\)$/, "$1")) ?? [];
  return factors && more.length === 0 ? productOf(factors, -1) : `1/${grouped(right)}`;
}
