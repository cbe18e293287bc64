/**
 * Reads units from their spelling, such as mS/cm² or milliS_per_cm2, for a generated program has no more than that.
 * Each base unit stands for a prime, so two products are the same number only if they are the same units.
 */
const [METRE, SECOND, VOLT, AMPERE, MOLE, GRAM, KELVIN] = [7, 11, 13, 17, 19, 23, 29];
const LITRE = METRE ** 3 / 1000;

const bySpelling = (sizes: Readonly<Record<string, number>>): Map<string, number> =>
  new Map(Object.entries(sizes).flatMap(([names, size]) => names.split(" ").map((name) => [name, size] as const)));

/** The first spelling of each is its symbol. */
export const UNIT_SIZES = {
  "m metre meter": METRE,
  "s sec second seconds": SECOND,
  "min minute minutes": 60 * SECOND,
  "h hour hours": 3600 * SECOND,
  "day days": 86400 * SECOND,
  "Hz hertz": 1 / SECOND,
  "V volt volts": VOLT,
  "A amp ampere": AMPERE,
  "S siemens": AMPERE / VOLT,
  "Ohm ohm": VOLT / AMPERE,
  "F farad": (AMPERE * SECOND) / VOLT,
  "mol mole": MOLE,
  "L l litre liter": LITRE,
  "M molar": MOLE / LITRE,
  "g gram": GRAM,
  "K kelvin": KELVIN,
  dimensionless: 1,
  percent: 0.01,
};

export const PREFIX_SIZES = {
  "f femto": 1e-15,
  "p pico": 1e-12,
  "n nano": 1e-9,
  "u micro": 1e-6,
  "m milli": 1e-3,
  "c centi": 1e-2,
  "d deci": 1e-1,
  "k kilo": 1e3,
};

const [UNITS, PREFIXES] = [bySpelling(UNIT_SIZES), bySpelling(PREFIX_SIZES)];

/** Micro has two code points. */
const SIGNS = Object.entries({
  "\u00b5": "u",
  "\u03bc": "u",
  "%": "percent",
  "¹": "1",
  "²": "2",
  "³": "3",
  "⁻": "-",
  "·": " ",
});

/** A separator, a stroke, or a word with its power. */
const TOKEN = /[ _*.()[\]]|(1?\/)|([A-Za-z]+)(?:\^?(-?[1-9]))?/gy;

function sizeOfWord(word: string): number {
  let size = UNITS.get(word);
  for (const [prefix, factor] of PREFIXES) {
    const rest = word.startsWith(prefix) && UNITS.get(word.slice(prefix.length));
    if (rest) size ??= factor * rest;
  }
  return size ?? Number.NaN;
}

/** NaN for what is not known as units. All that follows a stroke or a "per" divides, as in J/mol K. */
export function sizeOfUnits(spelling: string): number {
  if (spelling === "1" || spelling === "-") return 1;
  const text = SIGNS.reduce((plain, [sign, letters]) => plain.replaceAll(sign, letters), spelling);
  let [size, side, words, length] = [1, 1, 0, 0];
  for (const [token, stroke, word, power = "1"] of text.matchAll(TOKEN)) {
    length += token.length;
    if (stroke || word === "per") side = -1;
    else if (word) {
      size *= sizeOfWord(word) ** (side * Number(power));
      words++;
    }
  }
  return words > 0 && length === text.length ? size : Number.NaN;
}

export const isUnits = (spelling: string): boolean => !Number.isNaN(sizeOfUnits(spelling));
