/** A chart's data as lines, markers and regions. */
import type { Axis } from "./axis.js";
import { type Box, type LegendEntry, SWATCH } from "./frame.js";
import { type Attributes, element, pixels } from "./svg.js";

export type XY = readonly [x: number, y: number];

interface Styled {
  /** The entry in the legend; without a name there is none. */
  readonly name?: string;
  /** The number of a style, which layers can share, or a CSS colour. The default is the layer's place in the chart. */
  readonly colour?: number | string;
  /** The number of the markers' shape. The default goes with the colour. */
  readonly shape?: number;
  /** Whether the axes leave this layer out when they choose their range, as for a guide line. */
  readonly background?: boolean;
}

/** A line is broken at a point that is not finite, or not positive on a logarithmic axis. */
export interface LineLayer extends Styled {
  readonly kind: "line";
  readonly points: readonly XY[];
  readonly markers?: boolean;
  /** The number of a pattern of dashes, of which 0 is a solid line. */
  readonly dash?: number;
  readonly dashed?: boolean;
  readonly width?: number;
  /** Whether what lies under the line shows through it. */
  readonly faint?: boolean;
}

export interface MarkerLayer extends Styled {
  readonly kind: "markers";
  readonly points: readonly XY[];
  /** The radius, in pixels. */
  readonly size?: number;
}

/** Closed rings, filled by the even-odd rule, so that a ring inside another is a hole. */
export interface RegionLayer extends Styled {
  readonly kind: "region";
  readonly polygons: readonly (readonly XY[])[];
}

export type Layer = LineLayer | MarkerLayer | RegionLayer;

/** Outlines of radius about 1. There are five, against seven colours, so 35 styles differ, and neighbours do in grey. */
const SHAPES: readonly (readonly XY[])[] = [
  [],
  [
    [-0.9, -0.9],
    [0.9, -0.9],
    [0.9, 0.9],
    [-0.9, 0.9],
  ],
  [
    [0, -1.3],
    [1.2, 0.9],
    [-1.2, 0.9],
  ],
  [
    [0, -1.3],
    [1.3, 0],
    [0, 1.3],
    [-1.3, 0],
  ],
  [
    [0, 1.3],
    [1.2, -0.9],
    [-1.2, -0.9],
  ],
];
/** Okabe and Ito's palette for colour-blind readers, less its yellow, which is faint on white. */
export const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"] as const;
const PALETTE = [...COLOURS, "#000"];
const DASHES = [undefined, "5 3", "1.5 2.5"];
/** Shapes are cut this many pixels outside the frame, where the cut does not show. */
const BLEED = 8;

const pair = ([x, y]: XY) => `${pixels(x)},${pixels(y)}`;
const isFinitePoint = ([x, y]: XY) => Number.isFinite(x) && Number.isFinite(y);
const isOnePoint = (line: readonly XY[]) => line.every(([x, y]) => x === line[0]?.[0] && y === line[0][1]);
const pathOf = (points: readonly XY[]) =>
  `M${points
    .map(pair)
    .filter((point, i, all) => point !== all[i - 1])
    .join(" ")}`;

function styleOf(layer: Layer, place: number): { colour: string; shape: readonly XY[] } {
  const index = typeof layer.colour === "number" ? layer.colour : place;
  const colour = typeof layer.colour === "string" ? layer.colour : (PALETTE[index % PALETTE.length] ?? "#000");
  return { colour, shape: SHAPES[(layer.shape ?? index) % SHAPES.length] ?? [] };
}

function marker([x, y]: XY, shape: readonly XY[], r: number): string {
  if (shape.length > 0) return `${pathOf(shape.map(([dx, dy]) => [x + r * dx, y + r * dy]))}z`;
  return `M${pair([x - r, y])}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;
}

/** A layer at points in pixels, with what lies far outside cut away: viewers choke on huge coordinates. */
function paint(layer: Layer, place: number, stretches: readonly (readonly XY[])[], dots: readonly XY[]): string {
  const { colour, shape } = styleOf(layer, place);
  const path = (parts: readonly string[], style: Attributes) =>
    parts.length > 0 ? element("path", { d: parts.join(""), ...style }) : "";
  const stroke = { stroke: colour, "stroke-linejoin": "round" };
  if (layer.kind === "region") {
    const fill = { fill: colour, "fill-opacity": "0.18", "fill-rule": "evenodd", "stroke-width": 1.3 };
    return path(
      stretches.map((ring) => `${pathOf(ring)}z`),
      { ...stroke, ...fill },
    );
  }
  const size = (layer.kind === "markers" && layer.size) || 3;
  // Markers that fall on one half pixel are drawn once.
  const distinct = new Map(dots.map((dot) => [`${Math.round(2 * dot[0])},${Math.round(2 * dot[1])}`, dot]));
  const markers = path(
    [...distinct.values()].map((dot) => marker(dot, shape, size)),
    { fill: colour },
  );
  if (layer.kind === "markers") return markers;
  const dashes = DASHES[layer.dash ?? (layer.dashed ? 1 : 0)];
  const style = {
    ...stroke,
    fill: "none",
    "stroke-width": layer.width ?? 1.5,
    ...(dashes && { "stroke-dasharray": dashes }),
    ...(layer.faint && { "stroke-opacity": 0.6 }),
  };
  return path(stretches.map(pathOf), style) + markers;
}

export function entryOf(layer: Layer, place: number): LegendEntry[] {
  if (layer.name === undefined) return [];
  const swatch = (x: number, y: number) => {
    const end = x + SWATCH;
    const outline: XY[] =
      layer.kind === "region"
        ? [
            [x, y - 5],
            [end, y - 5],
            [end, y + 5],
            [x, y + 5],
          ]
        : [
            [x, y],
            [end, y],
          ];
    const dots: XY[] = layer.kind === "line" && !layer.markers ? [] : [[x + SWATCH / 2, y]];
    return paint(layer.kind === "markers" ? { ...layer, size: 3 } : layer, place, [outline], dots);
  };
  return [{ name: layer.name, swatch }];
}

/** Sutherland and Hodgman's clipping. An open line that leaves the box runs along its outside until it returns. */
function clipped(points: readonly XY[], closed: boolean, { width, height }: Box): readonly XY[] {
  const edges = [
    [0, -1, -BLEED],
    [0, 1, width + BLEED],
    [1, -1, -BLEED],
    [1, 1, height + BLEED],
  ] as const;
  return edges.reduce((line, [axis, side, limit]) => {
    const inside = (point: XY) => side * (point[axis] - limit) <= 0;
    if (line.every(inside)) return line;
    return line.flatMap((point, i): XY[] => {
      const before = line[i - 1] ?? (closed ? line.at(-1) : undefined);
      const kept = inside(point) ? [point] : [];
      if (!before || inside(before) === inside(point)) return kept;
      const [near, far] = inside(point) ? [point, before] : [before, point];
      const share = (limit - near[axis]) / (far[axis] - near[axis]);
      const other = (k: 0 | 1) => near[k] + share * (far[k] - near[k]);
      return [axis === 0 ? [limit, other(1)] : [other(0), limit], ...kept];
    });
  }, points);
}

function unbroken(points: readonly XY[]): XY[][] {
  const stretches: XY[][] = [[]];
  for (const point of points) {
    if (isFinitePoint(point)) stretches.at(-1)?.push(point);
    else stretches.push([]);
  }
  return stretches;
}

/** The layers inside a box. A nested `svg` clips them with no id, so that many charts can share a web page. */
export function drawLayers(layers: readonly Layer[], box: Box, across: Axis, up: Axis): string {
  const { left, top, width, height } = box;
  const placed = (points: readonly XY[]) =>
    points.map(
      (point): XY =>
        isFinitePoint(point) ? [across.position(point[0]) * width, (1 - up.position(point[1])) * height] : point,
    );
  const shows = ([x, y]: XY) => x > -1 && x < width + 1 && y > -1 && y < height + 1;
  const cut = (lines: readonly XY[][], closed: boolean) =>
    lines.map((line) => clipped(line, closed, box)).filter((line) => line.length > 1);
  const window = { x: left, y: top, width, height, overflow: "hidden" };
  const markup = layers.map((layer, place) => {
    const framed = (stretches: readonly (readonly XY[])[]) =>
      stretches.length > 0 ? element("svg", window, paint(layer, place, stretches, [])) : "";
    if (layer.kind === "region")
      return framed(
        cut(
          layer.polygons.map((ring) => placed(ring).filter(isFinitePoint)),
          true,
        ),
      );
    const lines = unbroken(placed(layer.points));
    // A point that stands alone has no line to show it. A marker on the frame is drawn whole.
    const marked = layer.kind === "markers" || layer.markers ? lines : lines.filter(isOnePoint);
    const dots = marked
      .flat()
      .filter(shows)
      .map(([x, y]): XY => [left + x, top + y]);
    return (layer.kind === "line" ? framed(cut(lines, false)) : "") + paint(layer, place, [], dots);
  });
  return markup.join("\n");
}
