/**
 * Prints a double as `String(x)` does, straight into bytes. `runtime/c/core/numbers.c` is the same method in C.
 *
 * Write x = c·2^q with c whole, and take k so that the gap between doubles, g = 2^q·10^k, lies in [1, 10). The numbers
 * that read back as x are those within g/2 of c·g. That interval holds at most one multiple of ten, which is then the
 * shortest; otherwise the nearest whole number is (the idea of Giulietti's Schubfach). c·g is computed in double-double
 * arithmetic, and a decision too close to call goes to `String`.
 */

/** The most bytes that a number takes, as in -0.0000012345678901234567. */
export const NUMBER_BYTES = 25;

const EXPONENTS = 2047;
/** The biased exponent at which q = 0. */
const UNIT_GAP = 1075;
/** Far above the error in c·g, which is about 1e-8. */
const TOO_CLOSE = 1e-6;
/** Splits a double into halves whose products are exact (Dekker). */
const SPLITTER = 2 ** 27 + 1;
const [ZERO, POINT, MINUS] = [48, 46, 45];

const gapHigh = new Float64Array(EXPONENTS);
const gapLow = new Float64Array(EXPONENTS);
const powers = new Int16Array(EXPONENTS);
const fourDigits = new Uint32Array(10_000);
const bits = new DataView(new ArrayBuffer(8));

function tabulateGaps(direction: 1 | -1): void {
  let [high, low, power] = [1, 0, 0];
  const factor = 2 ** direction;
  for (let exponent = UNIT_GAP; exponent > 0 && exponent < EXPONENTS; exponent += direction) {
    gapHigh[exponent] = high;
    gapLow[exponent] = low;
    powers[exponent] = power;
    high *= factor;
    low *= factor;
    if (high >= 1 && high < 10) continue;
    // As 10 = 8 + 2, what a product or quotient by ten rounds away is found exactly.
    const rounded = direction > 0 ? high / 10 : high * 10;
    const rest =
      direction > 0 ? (high - 8 * rounded - 2 * rounded + low) / 10 : 8 * high - rounded + 2 * high + 10 * low;
    high = rounded + rest;
    low = rest - (high - rounded);
    power -= direction;
  }
}

tabulateGaps(1);
tabulateGaps(-1);
for (let n = 0; n < 10_000; n++) {
  fourDigits[n] = 0x30303030 + ((n / 1000) << 24) + (((n / 100) % 10) << 16) + (((n / 10) % 10) << 8) + (n % 10);
}

function writeText(out: DataView, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) out.setUint8(at + i, text.charCodeAt(i));
  return at + text.length;
}

function writeEight(out: DataView, at: number, digits: number): void {
  const upper = (digits / 10_000) | 0;
  out.setUint32(at, fourDigits[upper] as number);
  out.setUint32(at + 4, fourDigits[digits - upper * 10_000] as number);
}

/** Writes the nine digits of `top` and the eight of `bottom`, with the decimal point after `point` of them. */
function layOut(out: DataView, at: number, top: number, bottom: number, point: number): number {
  const small = point <= 0 && point > -6;
  const start = small ? at + 2 - point : at + 1;
  if (small) {
    out.setUint32(at, 0x302e3030);
    out.setUint32(at + 4, 0x30303030);
  }
  const first = (top / 1e8) | 0;
  out.setUint8(start, ZERO + first);
  writeEight(out, start + 1, top - first * 100_000_000);
  writeEight(out, start + 9, bottom);
  let end = bottom === 0 ? start + 9 : start + 17;
  while (out.getUint8(end - 1) === ZERO) end--;
  if (small) return end;

  const plain = point > 0 && point <= 21;
  const stop = at + (plain ? point : 1);
  for (let i = at; i < stop; i++) out.setUint8(i, i + 1 < end ? out.getUint8(i + 1) : ZERO);
  if (end > stop + 1) out.setUint8(stop, POINT);
  else end = stop;
  if (plain) return end;

  const exponent = Math.abs(point - 1);
  const length = exponent < 10 ? 1 : exponent < 100 ? 2 : 3;
  out.setUint16(end, point > 0 ? 0x652b : 0x652d);
  out.setUint32(end + 2, (fourDigits[exponent] as number) << (32 - 8 * length));
  return end + 2 + length;
}

/** Writes `values[index]` at `at`, and returns where it ends. It may touch `NUMBER_BYTES` bytes. */
export function writeNumber(out: DataView, at: number, values: Float64Array, index: number): number {
  const x = values[index] as number;
  if (x === 0) return writeText(out, at, "0");
  bits.setFloat64(0, x);
  const word = bits.getInt32(0);
  const exponent = (word >>> 20) & 0x7ff;
  if (exponent === 0 || exponent === EXPONENTS) return writeText(out, at, String(x));

  const c = ((word & 0xfffff) | 0x100000) * 2 ** 32 + bits.getUint32(4);
  const gap = gapHigh[exponent] as number;
  const product = c * gap;
  const c1 = SPLITTER * c - (SPLITTER * c - c);
  const g1 = SPLITTER * gap - (SPLITTER * gap - gap);
  const lost = c1 * g1 - product + c1 * (gap - g1) + (c - c1) * g1 + (c - c1) * (gap - g1);
  // c·g = top·1e8 + rest. Taking one from `top` keeps `rest` positive.
  let top = ((product * 1e-8) | 0) - 1;
  const rest = product - top * 1e8 + (lost + c * (gapLow[exponent] as number));

  // Below a power of two, doubles are twice as close.
  const lopsided = c === 2 ** 52;
  const ten = ((rest * 0.1 + 0.5) | 0) * 10;
  const room = (lopsided && ten < rest ? gap / 4 : gap / 2) - Math.abs(rest - ten);
  let bottom = ten;
  if (room < TOO_CLOSE) {
    bottom = (rest + 0.5) | 0;
    const unsure = room > -TOO_CLOSE || lopsided || Math.abs(rest - bottom) > 0.5 - TOO_CLOSE;
    if (unsure) return writeText(out, at, String(x));
  }
  const carry = (bottom / 1e8) | 0;
  top += carry;
  bottom -= carry * 100_000_000;

  let point = 17 - (powers[exponent] as number);
  if (top < 1e8) {
    const digit = (bottom / 1e7) | 0;
    top = top * 10 + digit;
    bottom = (bottom - digit * 10_000_000) * 10;
    point--;
  }
  out.setUint8(at, MINUS);
  return layOut(out, at + (word >>> 31), top, bottom, point);
}
