/** Charts as SVG text, without a DOM. */
import { withUnits } from "../text.js";
import { unitsText } from "../units.js";
import { type Axis, exactAxis, logAxis, narrowed, roundedAxis, roundedLogAxis } from "./axis.js";
import { type ColourBar, colourBar } from "./colour-bar.js";
import {
  type Box,
  CENTRED,
  fittedAxis,
  frame,
  LINE,
  legend,
  MUTED,
  marginFor,
  svgDocument,
  ticksUnder,
} from "./frame.js";
import { drawLayers, entryOf, type Layer } from "./marks.js";
import { type Attributes, FONT_SIZE, shortened, text, textWidth, wrapped } from "./svg.js";

export type { Layer, LineLayer, MarkerLayer, RegionLayer, XY } from "./marks.js";

type Range = readonly [low: number, high: number];

export interface ChartAxis {
  readonly label: string;
  readonly units?: string;
  readonly log?: boolean;
  /** The ends. By default they are round numbers that hold the layers. */
  readonly range?: Range;
  /** What the round ends hold in place of the layers, so that charts can have one scale. */
  readonly holds?: Range;
  /** Makes the axis, with about `count` ticks, in place of all the above. */
  readonly scale?: (count: number) => Axis;
  /** Whether a legend says the same as the label, which is then left out if it is too long. */
  readonly optional?: boolean;
}

export interface Chart {
  readonly title?: string;
  /** Lines under the title. */
  readonly notes?: readonly string[];
  /** Legends for styles that many layers share. Each begins a line, and only the names and styles of its layers count. */
  readonly keys?: readonly (readonly Layer[])[];
  readonly colourBar?: ColourBar;
  /** Lines just above the frame. */
  readonly heading?: readonly string[];
  readonly x: ChartAxis;
  readonly y: ChartAxis;
  /** Later layers cover earlier ones. */
  readonly layers: readonly Layer[];
  /** The size of the frame, in pixels. */
  readonly width?: number;
  readonly height?: number;
  /** Widens one of two linear axes until a unit is as long on both. */
  readonly equalAspect?: boolean;
  /** Leaves the labels of `x` to a chart below, which has the same axis. */
  readonly sharesX?: boolean;
  /** Keeps the data off the border, which would hide an upstroke at the first time. */
  readonly inset?: boolean;
}

const [WIDTH, HEIGHT] = [560, 360];
const RIGHT_MARGIN = 12;
const INSET = 7;

const nameOf = ({ label, units }: ChartAxis) => withUnits(label, units);

/** The range of one coordinate over the points that can be drawn; `low > high` when there are none. */
function extentOf({ x, y, layers }: Chart, coordinate: 0 | 1): Range {
  const usable = (value: number, { log }: ChartAxis) => Number.isFinite(value) && (!log || value > 0);
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const layer of layers.filter(({ background }) => !background)) {
    for (const point of layer.kind === "region" ? layer.polygons.flat() : layer.points) {
      if (!usable(point[0], x) || !usable(point[1], y)) continue;
      [low, high] = [Math.min(low, point[coordinate]), Math.max(high, point[coordinate])];
    }
  }
  return [low, high];
}

function axisOf({ log, range, holds, scale }: ChartAxis, extent: Range, count: number): Axis {
  if (scale) return scale(count);
  if (range) return (log ? logAxis : exactAxis)(...range, count);
  return (log ? roundedLogAxis : roundedAxis)(...(holds ?? extent), count);
}

function withEqualAspect(chart: Chart, width: number, height: number): Chart {
  const [across, up] = [chart.x.range ?? extentOf(chart, 0), chart.y.range ?? extentOf(chart, 1)];
  if (across[0] > across[1] || up[0] > up[1]) return chart;
  const needed = (axis: ChartAxis, [low, high]: Range, length: number) =>
    ((axis.range ? 1 : 1.1) * (high - low)) / length;
  const unit = Math.max(needed(chart.x, across, width), needed(chart.y, up, height)) || 1 / height;
  const widened = (axis: ChartAxis, [low, high]: Range, length: number): ChartAxis => ({
    ...axis,
    range: [(low + high - unit * length) / 2, (low + high + unit * length) / 2],
  });
  return { ...chart, x: widened(chart.x, across, width), y: widened(chart.y, up, height) };
}

/** The lines along a vertical axis. A name that is too long for it goes above the frame. */
function upright(y: ChartAxis, height: number): { along: string[]; above: string[] } {
  const room = height + 6;
  const units = unitsText(y.units);
  if (textWidth(nameOf(y)) <= room) return { along: [nameOf(y)], above: [] };
  if (y.optional || textWidth(y.label) > room)
    return { along: [shortened(units, room)], above: y.optional ? [] : [y.label] };
  return { along: [y.label, shortened(`(${units})`, room)], above: [] };
}

function scaled(given: Chart) {
  const { width = WIDTH, height = HEIGHT } = given;
  const chart = given.equalAspect ? withEqualAspect(given, width, height) : given;
  const inset = (axis: Axis, length: number) =>
    chart.inset ? narrowed(axis, INSET / length, 1 - INSET / length) : axis;
  const extent = extentOf(chart, 0);
  const across = fittedAxis((count) => axisOf(chart.x, extent, count), Math.max(3, Math.round(width / 70)), width);
  const up = axisOf(chart.y, extentOf(chart, 1), Math.max(3, Math.round(height / (chart.y.log ? 30 : 36))));
  return { chart, width, height, across: inset(across, width), up: inset(up, height), ...upright(chart.y, height) };
}

/** All that stands above a frame, and the height at which it ends. */
function header(chart: Chart, above: readonly string[], { left, top: start, width }: Omit<Box, "height">) {
  const markup: string[] = [];
  let top = start;
  const write = (lines: readonly string[], style: Attributes) => {
    for (const line of lines.flatMap((one) => wrapped(one, width + RIGHT_MARGIN))) {
      markup.push(text(line, left, top + FONT_SIZE, style));
      top += LINE;
    }
  };
  const place = (part: { markup: string[]; height: number }) => {
    markup.push(...part.markup);
    top += part.height;
  };
  if (chart.title !== undefined) {
    const title = text(shortened(chart.title, 0.8 * width), left, top + 16, { "font-size": 14, "font-weight": "bold" });
    place({ markup: [title], height: LINE + 6 });
  }
  write(chart.notes ?? [], MUTED);
  if (chart.colourBar) place(colourBar(chart.colourBar, { left, top, width }));
  for (const layers of [...(chart.keys ?? []), chart.layers])
    place(legend(layers.flatMap(entryOf), { left, top, width }));
  write([...above, ...(chart.heading ?? [])], { "font-weight": "bold" });
  return { markup, bottom: top };
}

/** One SVG document with the charts one above the other. Their frames line up on the left. */
export function drawCharts(charts: readonly Chart[], title = charts[0]?.title ?? "Chart"): string {
  const all = charts.map(scaled);
  const left = marginFor(
    all.map(({ up }) => up),
    Math.max(1, ...all.map(({ along }) => along.length)),
  );
  // The last label under a frame may stick out beyond it.
  const reaches = all.flatMap(({ width, across }) => [
    width + RIGHT_MARGIN,
    ...across.ticks.map(({ position, label }) => position * width + textWidth(label) / 2 + 4),
  ]);
  const body: string[] = [];
  let top = 8;
  for (const { chart, width, height, across, up, along, above } of all) {
    const { markup, bottom } = header(chart, above, { left, top, width });
    const box = { left, top: bottom + 4, width, height };
    body.push(...markup, ...frame(box, across, up, along), drawLayers(chart.layers, box, across, up));
    top = box.top + height + (chart.sharesX ? 8 : 2 * LINE);
    if (chart.sharesX) continue;
    body.push(...ticksUnder(box, across), text(shortened(nameOf(chart.x), width), left + width / 2, top, CENTRED));
    top += 14;
  }
  return svgDocument(title, { width: left + Math.ceil(Math.max(0, ...reaches)), height: top }, body);
}

export function drawChart(chart: Chart): string {
  return drawCharts([chart]);
}
