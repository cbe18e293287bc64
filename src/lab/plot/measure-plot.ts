/** Measures against a swept quantity: dose and response, restitution, or current and voltage. */
import { groups, max, sum } from "d3-array";
import { listOf } from "../../diagnostics/wording.js";
import { type Axis, exactAxis } from "./axis.js";
import type { Layer, XY } from "./chart.js";
import { curveThrough } from "./curve.js";
import { thinned } from "./envelope.js";
import { drawFigure, panelSize } from "./figure.js";
import { withShortNames } from "./labels.js";
import { spread, sweepOf, type Varied, valueAt } from "./sweep.js";
import { MOST_FAMILIES, type Style, sweepStyle } from "./sweep-style.js";
import { levelsOf, suitsLog, valueAxis } from "./value-axis.js";

/** All `values` have one entry for each point, and NaN where it is missing. */
export interface MeasurePlotOptions {
  readonly title: string;
  readonly x: Varied;
  /** Points that agree in all of these are joined. */
  readonly series?: readonly Varied[] | undefined;
  readonly y: readonly Varied[];
}

interface Curve {
  readonly style: Style;
  readonly points: readonly XY[];
}

/** These bound the size of the file. Lines are counted by panel, and markers over the whole figure. */
const MOST_MEASURES = 24;
const MOST_LINES = 40;
const MOST_MARKERS = 30_000;
const LINE_BINS = 200;
/** Values closer than this share of their range look like one. */
const INDISTINCT = 0.005;

/** Keeps one marker in each square of a grid, so that outliers stay. The grid is as fine as `most` allows. */
function sparseMarkers(curves: readonly Curve[], pixelOf: (point: XY) => XY, most: number) {
  const all = curves.flatMap(({ style, points }) =>
    points.filter(([, y]) => Number.isFinite(y)).map((point) => ({ style, point })),
  );
  if (all.length <= most) return all;
  // A scrambled order gives every series the same chance of a square.
  const scrambled = all.map((one, i) => ({ ...one, at: pixelOf(one.point), rank: Math.imul(i, 0x9e3779b1) }));
  scrambled.sort((a, b) => a.rank - b.rank);
  for (let side = 1; ; side *= 1.5) {
    const squareOf = ([x, y]: XY) => Math.floor(x / side) * 4096 + Math.floor(y / side);
    const kept = new Map(scrambled.map((one) => [squareOf(one.at), one]));
    if (kept.size <= most) return [...kept.values()];
  }
}

function markerSize(curves: readonly Curve[]): number {
  const counts = curves.map(({ points }) => points.length);
  if (sum(counts) > 1500) return 1.3;
  return sum(counts) > 150 || (max(counts) ?? 0) > 40 ? 2 : 3;
}

function lineOf({ style, points }: Curve, tolerance: number, across: Axis, log: boolean): Layer {
  // A line to a zero would cross the gap in a logarithmic axis.
  let line = curveThrough(points, tolerance).filter(([x]) => across.gap === undefined || x > 0);
  if (line.length > 4 * LINE_BINS) {
    const [xs, ys] = [line.map(([x]) => x), line.map(([, y]) => y)];
    line = thinned(xs, ys, { log, range: [xs[0] ?? 0, xs.at(-1) ?? 0] }, LINE_BINS);
  }
  // A point without a neighbour has its marker, and needs no dot from the line.
  const joined = (i: number) => Number.isFinite(line[i - 1]?.[1]) || Number.isFinite(line[i + 1]?.[1]);
  return { kind: "line", ...style, width: 1.2, points: line.map(([x, y], i) => [x, joined(i) ? y : Number.NaN]) };
}

/** One SVG document, with a panel for each of `y`. */
export function plotMeasures({ title, series = [], ...given }: MeasurePlotOptions): string {
  const [x = given.x, ...measures] = withShortNames([given.x, ...given.y.slice(0, MOST_MEASURES)]);
  const sweep = sweepOf(series, x.values.length, MOST_FAMILIES);
  const { facets, key, styleOf } = sweepStyle(sweep, true);
  const places = levelsOf(x.values);
  const [across, log] = [valueAxis(places, 1, false, x.units), suitsLog(places, x.units)];
  const panels = measures.length * facets.length;
  const { width, height } = panelSize(panels);

  const strips = measures.flatMap((y) => {
    const values = levelsOf(y.values);
    const [low = Number.POSITIVE_INFINITY, high = Number.NEGATIVE_INFINITY] = [values[0], values.at(-1)];
    const up = exactAxis(low, high, 1);
    const pixelOf = (point: XY): XY => [width * across.position(point[0]), height * up.position(point[1])];
    const pointsOf = (members: readonly number[]) =>
      members.map((i): XY => [valueAt(x, i), valueAt(y, i)]).filter(([place]) => Number.isFinite(place));
    return facets.map(({ heading, families }) => {
      const curves = families.flatMap(({ levels }, family) =>
        levels.map(({ value, members }) => ({ style: styleOf(value, family), points: pointsOf(members) })),
      );
      const lines = spread(curves, MOST_LINES).map((curve) => lineOf(curve, INDISTINCT * (high - low), across, log));
      const size = markerSize(curves);
      const markers = groups(
        sparseMarkers(curves, pixelOf, MOST_MARKERS / Math.max(3, panels)),
        ({ style }) => `${style.colour} ${style.shape}`,
      ).map(
        ([, alike]): Layer => ({ kind: "markers", ...alike[0]?.style, size, points: alike.map((one) => one.point) }),
      );
      return {
        y: { label: y.name, units: y.units, holds: [low, high] as const },
        heading,
        layers: [...lines, ...markers],
      };
    });
  });

  const incomplete = measures.filter(({ values }) => !Array.from(values).every(Number.isFinite));
  const curveCount = max(sweep.families, ({ levels }) => levels.length) ?? 0;
  return drawFigure({
    title,
    notes: [
      ...sweep.notes,
      curveCount > MOST_LINES && `Lines join ${MOST_LINES} of the ${curveCount.toLocaleString("en")} series.`,
      given.y.length > MOST_MEASURES && `The first ${MOST_MEASURES} of ${given.y.length} measures are drawn.`,
      incomplete.length > 0 &&
        `Some points have no ${listOf(
          incomplete.map(({ name }) => name),
          3,
        )}.`,
    ],
    x: { label: x.name, units: x.units, scale: (count) => valueAxis(places, count, false, x.units) },
    key,
    strips,
  });
}
