/**
 * The search for one cell's periodic steady state. States are in units of their own sizes. It asks for beats by yielding,
 * so that the cells of a population can all take theirs in one job.
 */

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { present } from "../../diagnostics/error.js";
import { Anderson, difference, dot, largest, shifted } from "./anderson.js";

export type Point = readonly number[];

/** It is answered with the state after so many beats, or with undefined if the cell fails. */
type Search<Result> = Generator<{ readonly from: Point; readonly beats: number }, Result, Point | undefined>;

export type Found =
  | { readonly kind: "steady"; readonly point: Point; readonly period: number }
  | { readonly kind: "unsteady"; readonly point: Point; readonly change: Point; readonly settles: boolean }
  | { readonly kind: "failed" };

/** How near the steady state must be, and how little a cycle may differ from the next for pacing itself to have got there. */
const [NEAR, STILL] = [2e-5, 1e-8];
/** Beats that differ by more than this are not the same. */
const DISTINCT = 5e-4;
/** Three beats damp the fast states, and show alternans as a residual. */
const SHORTEST_MAP = 3;
const MOST_ITERATIONS = 60;
/** No guess moves a state by more than this beyond where pacing took it. */
const LONGEST_LEAP = 0.3;
/** The plain beats before each try. A cell that goes astray is left to pacing for longer. */
const WAITS = [0, 60, 200];
const LONGEST_CYCLE = 4;
const [NUDGE, KRYLOV] = [3e-4, 4];
/** The multipliers of the slow states lie just below 1, and are known to about this. */
const UNSTABLE = { below: -1, above: 1.05 };

/** A state may outgrow the size that it had at first. */
const sizesAt = (point: Point): Point => point.map((x) => Math.max(1, Math.abs(x)));

const relative = (a: Point, b: Point): Point =>
  a.map((x, i) => (x - (b[i] as number)) / Math.max(1, Math.abs(b[i] as number)));

const distance = (a: Point, b: Point): number => largest(relative(a, b));

function* cycle(from: Point, count: number): Search<Point[] | undefined> {
  const points = [from];
  while (points.length <= count) {
    const next = yield { from: present(points.at(-1)), beats: 1 };
    if (!next) return undefined;
    points.push(next);
  }
  return points;
}

/** A state that has kept its sign must not lose it, nor come near to that. */
function restrained(image: Point, guess: Point, signs: Point): Point {
  const leap = difference(guess, image);
  const room = leap.map((step, i) =>
    step * (signs[i] as number) < 0 && Math.abs(step) > 0.01
      ? (0.7 * Math.abs(image[i] as number)) / Math.abs(step)
      : 1,
  );
  const shortened = shifted(image, Math.min(1, LONGEST_LEAP / distance(guess, image), ...room), leap);
  return shortened.map((x, i) => (x * (signs[i] as number) < 0 ? (image[i] as number) : x));
}

/** A fixed point of so many beats. */
function* accelerate(start: Point, beats: number, signs: Point): Search<Point | undefined> {
  const anderson = new Anderson();
  let [point, best, calm] = [start, { image: start, residual: Number.POSITIVE_INFINITY }, 0];
  for (let n = 0; n < MOST_ITERATIONS; n++) {
    const image = yield { from: point, beats };
    const residual = image ? distance(image, point) : Number.POSITIVE_INFINITY;
    if (!image || residual > Math.max(30 * best.residual, 0.02)) {
      anderson.forget();
      [point, best, calm] = [best.image, { ...best, residual: Number.POSITIVE_INFINITY }, 0];
      continue;
    }
    if (residual < STILL) return image;
    if (residual < best.residual) best = { image, residual };
    const guess = restrained(image, anderson.next(point, image, sizesAt(image)), signs);
    // The step estimates the distance that is left, but only once the slow states have shown their pace.
    calm = n > 1 && distance(guess, point) < NEAR ? calm + 1 : 0;
    if (calm === 2) return guess;
    point = guess;
  }
  return undefined;
}

/** Whether pacing stays at a fixed point: Arnoldi's method finds the largest multipliers, by differences. */
function* isStable(point: Point, image: Point, beats: number, direction: Point): Search<boolean> {
  const unit = (v: Point): Point => v.map((x) => x / Math.sqrt(dot(v, v)));
  const basis = [unit(direction)];
  const hessenberg = Matrix.zeros(KRYLOV, KRYLOV);
  for (let j = 0; j < KRYLOV && basis[j]?.every(Number.isFinite); j++) {
    const nudged = yield { from: shifted(point, NUDGE, present(basis[j])), beats };
    if (!nudged) break;
    let response = difference(nudged, image).map((x) => x / NUDGE);
    for (const [i, earlier] of basis.entries()) {
      hessenberg.set(i, j, dot(response, earlier));
      response = shifted(response, -hessenberg.get(i, j), earlier);
    }
    const rest = Math.sqrt(dot(response, response));
    if (rest < 0.02 || j + 1 === KRYLOV) break;
    hessenberg.set(j + 1, j, rest);
    basis.push(unit(response));
  }
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(hessenberg);
  return realEigenvalues.every(
    (re, i) => re > UNSTABLE.below && Math.hypot(re, imaginaryEigenvalues[i] as number) < UNSTABLE.above,
  );
}

/** The fewest beats after which the last of `points` has come round much nearer than after one. */
function apparentPeriod(points: readonly Point[]): number {
  const gaps = points
    .slice(0, -1)
    .reverse()
    .map((point) => distance(point, present(points.at(-1))));
  const [one = 0] = gaps;
  return one > DISTINCT ? gaps.findIndex((gap) => gap < one / 2) + 1 || 1 : 1;
}

/** `warm` has had its first beats. `signs` are those that the states kept throughout them, or 0. */
export function* search(warm: Point, signs: Point): Search<Found> {
  let [paced, change, settles]: [Point, Point, boolean] = [warm, warm, false];
  for (const wait of WAITS) {
    const waited = wait > 0 ? yield { from: paced, beats: wait } : paced;
    const latest = waited && (yield* cycle(waited, wait > 0 ? LONGEST_CYCLE : 2));
    if (!latest) return { kind: "failed" };
    [paced, change] = [present(latest.at(-1)), relative(present(latest.at(-1)), present(latest.at(-2)))];
    if (largest(change) < STILL) return { kind: "steady", point: paced, period: 1 };

    const apparent = apparentPeriod(latest);
    const beats = apparent === 1 && wait === 0 ? SHORTEST_MAP : apparent === 3 ? 3 : 4;
    const point = yield* accelerate(paced, beats, signs);
    if (!point) continue;
    settles = true;
    let [period, image] = [1, yield { from: point, beats: 1 }];
    for (; image && period < beats && distance(image, point) > DISTINCT; period++)
      image = yield { from: image, beats: 1 };
    if (image && (yield* isStable(point, image, period, change))) return { kind: "steady", point, period };
  }
  return { kind: "unsteady", point: paced, change, settles };
}
