/** The kinds of stability that a scheme has, and their limits, from the amplification itself. */
import { rounded } from "../text.js";
import { type Complex, complex, minus, modulus, NOUGHT, rootsOf } from "./complex.js";
import { edge, radii, reachOf, SLACK } from "./reach.js";
import type { Bivariate, Limits } from "./result.js";
import { type Amplification, type Characteristic, modesAt, spectralRadius } from "./stability.js";

const RIGHT_ANGLE = Math.PI / 2;

/** The smallest angle from the negative real axis at which some point is unstable. */
function sectorOf(amplification: Amplification, poles: readonly Complex[]): number {
  const stable = (r: number, angle: number): boolean =>
    amplification(-r * Math.cos(angle), r * Math.sin(angle)) <= 1 + SLACK;
  let [alpha, where] = [RIGHT_ANGLE, 0];
  const lower = (r: number, angle: number): void => {
    if (angle <= alpha && !stable(r, angle)) [alpha, where] = [edge((ray) => stable(r, ray), 0, angle, 26), r];
  };
  for (const pole of poles) lower(modulus(pole), Math.atan2(Math.abs(pole.im), -pole.re));
  // Away from poles the amplification is largest on the sector's edge, so a few rays inside are enough.
  for (const r of radii(1.3)) for (const share of [0.25, 0.5, 0.75, 0.9]) lower(r, share * alpha);
  for (const r of radii(1.04)) lower(r, alpha);
  for (let spread = 0.02; where > 0 && spread > 1e-4; spread /= 2) {
    for (const r of [where * (1 - spread), where * (1 + spread)]) lower(r, alpha);
  }
  return alpha;
}

/** Dahlquist's root condition. Rounding splits a double root by about its square root. */
function isZeroStable(characteristic: Characteristic): boolean {
  const roots = modesAt(characteristic, NOUGHT);
  const outer = roots.filter((root) => !(modulus(root) < 1 - 1e-5));
  return outer.every(
    (root, i) => modulus(root) <= 1 + SLACK && outer.slice(0, i).every((other) => modulus(minus(root, other)) > 1e-5),
  );
}

export function limitsOf(characteristic: Characteristic, polynomial: Bivariate | undefined): Limits {
  const amplification = spectralRadius(characteristic);
  const leading = polynomial?.at(-1) ?? [1];
  const poles = rootsOf(leading.map((c) => complex(c))).filter(({ re }) => re < 0);
  const zeroStable = isZeroStable(characteristic);
  const grid = [...radii(1.02), ...poles.map(modulus)].sort((a, b) => a - b);
  const limitAlong = (direction: Complex): number | null => {
    const reach = zeroStable ? reachOf(amplification, direction, grid) : 0;
    return Number.isFinite(reach) ? rounded(reach, 10) : null;
  };
  const [real, imaginary] = [limitAlong(complex(-1)), limitAlong(complex(0, 1))];
  const alpha = real === null ? sectorOf(amplification, poles) : 0;
  const aStable = alpha === RIGHT_ANGLE && imaginary === null;
  const damps = polynomial
    ? polynomial.slice(0, -1).every((row) => row.length < leading.length)
    : amplification(-1e8, 0) < 1e-6;
  return {
    zeroStable,
    aStable,
    lStable: aStable && damps,
    alphaDegrees: Number(((alpha * 180) / Math.PI).toFixed(3)),
    realStabilityLimit: real,
    imaginaryStabilityLimit: imaginary,
  };
}
