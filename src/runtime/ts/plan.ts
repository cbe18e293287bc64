/** From a user's time and tolerance options to a kernel's settings. `plan.c` and `Plan.java` do the same. */

import type { Setting } from "../../kernel/protocol.js";
import { checkCount, checkFinite, refuse } from "./option-error.js";

/** Times are in the units of the model's variable of integration. */
export interface TimeOptions {
  /** Integrate to this time. */
  readonly end: number;
  /** The time of the initial values. Default: 0. */
  readonly start?: number | undefined;
  /** The time between rows. Default: a round number near a thousandth of the run. */
  readonly sample?: number | undefined;
  /** Leave out the rows before this time. */
  readonly from?: number | undefined;
  /** Take fixed steps of this size, without error control. */
  readonly dt?: number | undefined;
  /** The relative tolerance of error control or, with `dt`, of Newton's method. */
  readonly rtol?: number | undefined;
  /** The absolute tolerance. Default: scaled to each state's own size. */
  readonly atol?: number | undefined;
  /** The longest step that error control may take. */
  readonly maxStep?: number | undefined;
}

/** Every host's constants. The C host gets them as macros. */
export const CONSTANTS = {
  controlRtol: 1e-6,
  newtonRtol: 1e-10,
  defaultRows: 1000,
  /** How far off a whole number a count of rows may be through rounding. */
  slack: 1e-9,
  /** A caller's `time += dt` drifts off the grid, so a time may be `drift` + `rounding` × n steps from step n. */
  drift: 1e-6,
  rounding: 1e-9,
  mostRows: 1e12,
  mostSteps: 1e15,
  mostCells: 2_000_000_000,
  mostThreads: 1024,
} as const;

/** Stricter than a kernel's own test for a row between steps, so that a kernel without that test prints the same. */
const ON_STEP = 5e-13;

export interface Plan {
  readonly settings: Readonly<Record<Exclude<Setting, "threshold" | "columnCount" | "rowRoom" | "budget">, number>>;
  readonly stepping: "errorControl" | "fixed" | "between";
}

type Fraction = readonly [numerator: number, denominator: number];

/** x as a short decimal fraction, or else x/1. */
function fractionOf(x: number): Fraction {
  for (let denominator = 1; denominator <= 1e22 && x * denominator < 1e9; denominator *= 10) {
    const numerator = Math.round(x * denominator);
    if (numerator / denominator === x) return [numerator, denominator];
  }
  return [x, 1];
}

/** The nearest of 1, 2, 5, 10, 20 … and of their tenths, hundredths … */
function roundNumber(x: number): number {
  let [up, down] = [1, 1];
  while (x * down < 1 && down < 1e300) down *= 10;
  while (x >= up * 10) up *= 10;
  const leading = (x * down) / up;
  return ((leading < 1.5 ? 1 : leading < 3.5 ? 2 : leading < 7.5 ? 5 : 10) * up) / down;
}

function defaultSample(span: number, dt: number): Fraction {
  const rough = span / CONSTANTS.defaultRows;
  if (dt === 0) return fractionOf(span > 0 ? roundNumber(rough) : 1);
  const [numerator, denominator] = fractionOf(dt);
  return [numerator * roundNumber(Math.max(1, rough / dt)), denominator];
}

export function checkNumber(flag: string, value: number | undefined, least: "positive" | "zero or more"): void {
  if (value === undefined || (Number.isFinite(value) && (value > 0 || (value === 0 && least !== "positive")))) return;
  refuse(`${flag} must be ${least}${Number.isFinite(value) ? "" : " and a finite number"}, not ${value}`);
}

export function checkThreads(threads: number | undefined): number | undefined {
  return threads === undefined ? undefined : checkCount("--threads", threads, CONSTANTS.mostThreads);
}

function checkTime(flag: string, time: number | undefined, start: number): void {
  if (start === 0) checkNumber(flag, time, "zero or more");
  else if (time !== undefined && checkFinite(flag, time) < start) refuse(`${flag} ${time} is before --start ${start}`);
}

function checkOptions({ start = 0, end, sample, from, dt, rtol, atol, maxStep }: TimeOptions): void {
  checkTime("--end", end ?? Number.NaN, checkFinite("--start", start));
  checkNumber("--sample", sample, "positive");
  checkTime("--from", from, start);
  checkNumber("--dt", dt, "positive");
  checkNumber("--rtol", rtol, "positive");
  checkNumber("--atol", atol, "zero or more");
  checkNumber("--max-step", maxStep, "positive");
  if (rtol !== undefined && rtol >= 1) refuse(`--rtol must be less than 1, not ${rtol}`);
  if (from !== undefined && from > end) refuse(`--from ${from} is after --end ${end}`);
  if (dt !== undefined && maxStep !== undefined) {
    refuse("--max-step cannot be used with --dt", "--dt fixes every step. Leave out one of the two.");
  }
  if (Math.max(end - start, Math.abs(start), end) / (dt ?? maxStep ?? Number.POSITIVE_INFINITY) > CONSTANTS.mostSteps) {
    refuse("the run would take too many steps", "Use a longer step or an earlier --end.");
  }
}

export function planOf(options: TimeOptions): Plan {
  checkOptions(options);
  const { start = 0, end, sample, from = start, dt = 0, atol = 0, maxStep = Number.POSITIVE_INFINITY } = options;
  const rtol = options.rtol ?? (dt > 0 ? CONSTANTS.newtonRtol : CONSTANTS.controlRtol);
  const span = end - start;
  const [sampleNumerator, sampleDenominator] = sample === undefined ? defaultSample(span, dt) : fractionOf(sample);
  const interval = sampleNumerator / sampleDenominator;
  if (span / interval > CONSTANTS.mostRows) refuse("the run would print too many rows", "Use a longer --sample.");

  // A difference of two times bears the rounding of both.
  const slack = CONSTANTS.slack + (4 * Number.EPSILON * Math.abs(start)) / interval;
  const rowFrom = (time: number): number =>
    time > start ? Math.max(1, Math.ceil(((time - start) / interval) * (1 - 2 * Number.EPSILON) - slack)) : 0;
  const [firstRow, lastRow] = [rowFrom(from), rowFrom(end)];
  const onStep = (time: number): boolean => Math.abs(time / dt - Math.round(time / dt)) <= (ON_STEP * time) / dt;
  const aligned = onStep(span) && (Math.max(firstRow, 1) >= lastRow || onStep(interval));
  return {
    settings: {
      start,
      until: end,
      end,
      sampleNumerator,
      sampleDenominator,
      firstRow,
      lastRow,
      dt,
      rtol,
      atol,
      maxStep,
      shownFrom: from,
    },
    stepping: dt === 0 ? "errorControl" : aligned ? "fixed" : "between",
  };
}
