/** From the Jacobians along a trajectory to the figures of a report. */
import { greatest, least, rollups, sum } from "d3-array";
import { present } from "../../diagnostics/error.js";
import { type Complex, modulus } from "../../lab/analysis/complex.js";
import { amplificationOf } from "../../lab/analysis/stability.js";
import type { Scheme } from "../../scheme/scheme.js";
import { limitsOf, whyEigenvaluesCannotJudge } from "./limit.js";
import type { StepLimit, StiffMode, StiffnessData, StiffnessSample } from "./result.js";
import { type Mode, modesOf } from "./spectrum.js";
import type { Trajectory } from "./trajectory.js";

type Figures = Pick<StiffnessData, "dominant" | "ratio" | "zeroEigenvalues" | "responsible" | "limit" | "samples">;

/** A sample, and the share of the run that is nearer to it than to any other. */
type Weighted = StiffnessSample & { readonly share: number };

const LEAST_SHARE = 0.01;

function described(mode: Mode, time: number, names: readonly string[]): StiffMode {
  const all = [...mode.participation()].map(([state, share]) => ({ name: present(names[state]), share }));
  const states = all.sort((a, b) => b.share - a.share).filter(({ share }, rank) => rank === 0 || share >= LEAST_SHARE);
  return { time, re: mode.re, im: mode.im, states };
}

function ratioOf(eigenvalues: readonly Complex[]): number | null {
  const decays = eigenvalues.flatMap(({ re }) => (re < 0 ? -re : []));
  // A rate that has all but underflowed would make it infinite, which JSON cannot hold.
  return decays.length > 0 ? Math.min(Number.MAX_VALUE, Math.max(...decays) / Math.min(...decays)) : null;
}

function weighted(samples: readonly StiffnessSample[], end: number): Weighted[] {
  const border = (i: number) => {
    const [before, after] = [samples[i - 1], samples[i]];
    return before ? (after ? (before.time + after.time) / 2 : end) : 0;
  };
  return samples.map((sample, i) => ({ ...sample, share: (border(i + 1) - border(i)) / end }));
}

function ratiosOf(samples: readonly Weighted[]): Figures["ratio"] {
  const rising = samples
    .flatMap(({ ratio, time, share }) => (ratio === null ? [] : { ratio, time, share }))
    .sort((a, b) => a.ratio - b.ratio);
  const top = greatest(rising, ({ ratio }) => ratio);
  if (!top) return null;
  let below = sum(rising, ({ share }) => share) / 2;
  const middle = rising.find(({ share }) => {
    below -= share;
    return below <= 0;
  });
  return { largest: top.ratio, time: top.time, median: (middle ?? top).ratio };
}

function responsibleIn(samples: readonly Weighted[]): Figures["responsible"] {
  const totals = (group: readonly Weighted[]) => ({
    share: sum(group, ({ share }) => share),
    largest: Math.max(...group.map(({ eigenvalues }) => modulus(present(eigenvalues[0])))),
  });
  return rollups(samples, totals, ({ state }) => state)
    .flatMap(([name, figures]) => (name === null ? [] : { name, ...figures }))
    .sort((a, b) => b.largest - a.largest);
}

export function summarise({ snapshots, pattern, states }: Trajectory, scheme: Scheme, end: number): Figures {
  const spectra = snapshots.map(({ time, step, entries }) => {
    const eigenvalues = modesOf(pattern, entries);
    return { time, step, eigenvalues, dominant: described(present(eigenvalues[0]), time, states) };
  });
  const amplification = amplificationOf(scheme);
  const reason = whyEigenvaluesCannotJudge(scheme, amplification);
  const limits = reason === undefined ? limitsOf(amplification, spectra) : [];
  const samples = spectra.map(({ time, step, eigenvalues, dominant }, i) => ({
    time,
    step,
    eigenvalues: eigenvalues.map(({ re, im }) => ({ re, im })),
    state: modulus(dominant) > 0 ? present(dominant.states[0]).name : null,
    ratio: ratioOf(eigenvalues),
    stableStep: limits[i]?.step ?? null,
  }));

  const tightest = least(
    limits.flatMap((limit, i) => (limit ? { ...limit, at: present(spectra[i]) } : [])),
    ({ step }) => step,
  );
  const limit: StepLimit = tightest
    ? {
        kind: "limited",
        step: tightest.step,
        mode: described(present(tightest.at.eigenvalues[tightest.mode]), tightest.at.time, states),
      }
    : reason === undefined
      ? { kind: "unlimited" }
      : { kind: "unknown", reason };
  const shares = weighted(samples, end);
  return {
    dominant: present(greatest(spectra, ({ dominant }) => modulus(dominant))).dominant,
    ratio: ratiosOf(shares),
    zeroEigenvalues: Math.min(
      ...samples.map(({ eigenvalues }) => eigenvalues.filter((value) => modulus(value) === 0).length),
    ),
    responsible: responsibleIn(shares),
    limit,
    samples,
  };
}
