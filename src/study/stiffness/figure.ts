/** The voltage, the steps and the dominant eigenvalue over time, and h·λ over the stability region. */
import { median } from "d3-array";
import { present } from "../../diagnostics/error.js";
import { complex, modulus } from "../../lab/analysis/complex.js";
import { reachOf } from "../../lab/analysis/reach.js";
import { regionLayer } from "../../lab/analysis/region.js";
import { amplificationOf } from "../../lab/analysis/stability.js";
import { type Chart, type ChartAxis, drawCharts, type Layer, type XY } from "../../lab/plot/chart.js";
import { thinned } from "../../lab/plot/envelope.js";
import { COLOURS } from "../../lab/plot/marks.js";
import { hasUnits } from "../../lab/text.js";
import { millivoltIn } from "../../lower/optimise/tabulated.js";
import type { Scheme } from "../../scheme/scheme.js";
import { roundedDown } from "./print.js";
import type { StiffnessData } from "./result.js";

const [WIDTH, STRIP, PLANE] = [640, 150, 400];
/** How far to the left the plane is shown where the stability region has no end. */
const OPEN_REACH = 20;

/** Kinetics spend their steps evenly over decades of time, and a cell over its beats. */
function timeAxis({ steps, end, time }: StiffnessData): ChartAxis & { readonly range: XY } {
  const log = !millivoltIn(steps.voltage.units) && (median(steps.times) ?? end) < end / 50;
  return { label: time.name, units: time.units, log, range: [log ? (steps.times.find((t) => t > 0) ?? end) : 0, end] };
}

function strips(report: StiffnessData): Chart[] {
  const { steps, samples, time, limit, responsible } = report;
  const x = timeAxis(report);
  const overSteps = (values: readonly number[]) => thinned(steps.times, values, x, 2 * WIDTH);
  const strip = { x, width: WIDTH, height: STRIP };
  const stable = samples.map(({ time: at, stableStep }): XY => [at, stableStep ?? Number.NaN]);
  const bound: Layer = { kind: "line", name: `largest stable step of ${report.scheme}`, points: stable, dashed: true };
  const dominant = (chosen: typeof samples) =>
    chosen.map(({ time: at, eigenvalues }): XY => [at, modulus(present(eigenvalues[0]))]);
  const leaders = responsible.slice(0, COLOURS.length).map(({ name }, colour): Layer => {
    return { kind: "markers", name, colour, size: 2, points: dominant(samples.filter(({ state }) => state === name)) };
  });
  const per = hasUnits(time.units) ? `1/${time.units}` : "";
  return [
    {
      ...strip,
      title: `Stiffness of ${report.model}`,
      y: { label: steps.voltage.name.replace(/.*\./, ""), units: steps.voltage.units },
      layers: [{ kind: "line", name: steps.voltage.name, points: overSteps(steps.voltages) }],
    },
    {
      ...strip,
      y: { label: "step", units: time.units, log: true },
      layers: [
        {
          kind: "line",
          name: `accepted steps of ${steps.scheme}`,
          points: overSteps(steps.sizes),
          width: 1,
        },
        ...(limit.kind === "limited" ? [bound] : []),
      ],
    },
    {
      ...strip,
      y: { label: "largest |λ|", units: per, log: true },
      layers: [{ kind: "line", colour: "#888", width: 1, points: dominant(samples) }, ...leaders],
    },
  ];
}

function plane({ limit, steps, samples, scheme: name }: StiffnessData, scheme: Scheme): Chart {
  const amplification = amplificationOf(scheme);
  const fixed = steps.scheme !== name && limit.kind === "limited" && limit.step > 0 ? limit.step : undefined;
  const points = samples.flatMap(({ step, eigenvalues }) =>
    step > 0 ? eigenvalues.map(({ re, im }): XY => [(fixed ?? step) * re, (fixed ?? step) * im]) : [],
  );
  const reach = reachOf(amplification, complex(-1));
  const unit = Number.isFinite(reach) ? reach || 1 : OPEN_REACH;
  const half = 1.15 * unit;
  const across: XY = [-0.4 * unit - (half * WIDTH) / PLANE, -0.4 * unit + (half * WIDTH) / PLANE];
  const up: XY = [-half, half];
  const hidden = points.filter(([re, im]) => re < across[0] || re > across[1] || Math.abs(im) > half).length;
  const label = `h·λ, with ${fixed ? `h = ${roundedDown(fixed)}` : `the accepted steps of ${steps.scheme}`}`;
  return {
    notes: hidden > 0 ? [`${hidden} of the ${points.length} points lie outside the picture.`] : [],
    x: { label: "Re hλ", range: across },
    y: { label: "Im hλ", range: up },
    width: WIDTH,
    height: PLANE,
    layers: [
      { ...regionLayer(amplification, { re: across, im: up }), name: `stability region of ${name}` },
      { kind: "markers", name: label, points, size: 1.8 },
    ],
  };
}

export function drawStiffness(report: StiffnessData, scheme: Scheme): string {
  return drawCharts([...strips(report), ...(report.limit.kind === "unknown" ? [] : [plane(report, scheme)])]);
}
