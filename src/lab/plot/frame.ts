/** What surrounds a chart's data: the border, the ticks and the legend. */
import { pairs, sum } from "d3-array";
import type { Axis } from "./axis.js";
import { element, escaped, FONT_SIZE, pixels, shortened, text, textWidth } from "./svg.js";

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export interface LegendEntry {
  readonly name: string;
  /** Markup for a sample that is `SWATCH` wide, from `x`, and centred on `y`. */
  swatch(x: number, y: number): string;
}

export const LINE = 18;
export const SWATCH = 22;
export const MUTED = { fill: "#555" };
export const CENTRED = { "text-anchor": "middle" };

/** Between the lines of a vertical axis' label. */
const LEADING = 14;

/** The left edge that leaves room for the ticks of each of these vertical axes, and for so many lines of a label. */
export function marginFor(axes: readonly Axis[], lines: number): number {
  const widest = Math.max(16, ...axes.flatMap(({ ticks }) => ticks.map(({ label }) => textWidth(label))));
  return 20 + LEADING * lines + Math.ceil(widest);
}

/** The names above a panel: in one line if they fit, and otherwise in columns. */
export function legend(
  entries: readonly LegendEntry[],
  { left, top, width }: Omit<Box, "height">,
): { markup: string[]; height: number } {
  const SPACE = 10;
  const labels = entries.map(({ name }) => shortened(name, width - SWATCH - 5));
  const needed = labels.map((label) => SWATCH + 5 + textWidth(label) + SPACE);
  const column = sum(needed) > width + SPACE ? Math.max(...needed) : undefined;
  const perLine = column ? Math.max(1, Math.floor((width + SPACE) / column)) : Math.max(1, entries.length);
  const markup = entries.flatMap(({ swatch }, i) => {
    const x = left + (column ? (i % perLine) * column : sum(needed.slice(0, i)));
    const y = top + FONT_SIZE + Math.floor(i / perLine) * LINE;
    return [swatch(x, y - 4.5), text(labels[i] ?? "", x + SWATCH + 5, y)];
  });
  return { markup, height: Math.ceil(entries.length / perLine) * LINE };
}

/** Two strokes through the lower border, where its scale is interrupted. */
function gapMark(x: number, y: number): string {
  const from = `M${pixels(x - 4)} ${y + 4}`;
  return (
    element("path", { d: `${from}l4 -8h4l-4 8z`, fill: "#fff" }) +
    element("path", { d: `${from}l4 -8m4 0l-4 8`, stroke: MUTED.fill, fill: "none" })
  );
}

/** The grid, the border and the vertical axis. */
export function frame({ left, top, width, height }: Box, across: Axis, up: Axis, label: readonly string[]): string[] {
  const yOf = (position: number) => top + (1 - position) * height;
  const grid = [
    ...across.ticks.map(({ position }) => `M${pixels(left + position * width)} ${top}v${height}`),
    ...up.ticks.map(({ position }) => `M${left} ${pixels(yOf(position))}h${width}`),
  ];
  const middle = top + height / 2;
  return [
    element("path", { d: grid.join(""), stroke: "#e6e6e6", fill: "none" }),
    element("rect", { x: left, y: top, width, height, stroke: "#888", fill: "none" }),
    ...up.ticks.map((tick) => text(tick.label, left - 6, yOf(tick.position) + 4, { ...MUTED, "text-anchor": "end" })),
    ...(across.gap === undefined ? [] : [gapMark(left + across.gap * width, top + height)]),
    ...label.map((line, i) => {
      const x = 18 + i * LEADING;
      return text(line, x, middle, { ...CENTRED, transform: `rotate(-90 ${x} ${middle})` });
    }),
    ...(up.ticks.length === 0 ? [text("no values to draw", left + width / 2, middle, { ...MUTED, ...CENTRED })] : []),
  ];
}

export function ticksUnder({ left, top, width, height }: Box, across: Axis): string[] {
  const y = top + height + FONT_SIZE + 6;
  return across.ticks.map(({ position, label }) => text(label, left + position * width, y, { ...MUTED, ...CENTRED }));
}

/** The densest of `axisOf`'s axes whose labels fit side by side. */
export function fittedAxis(axisOf: (count: number) => Axis, count: number, width: number): Axis {
  const fits = ({ ticks }: Axis) =>
    pairs(ticks).every(([a, b]) => (b.position - a.position) * width >= textWidth(a.label + b.label) / 2 + 10);
  for (let fewer = count; ; fewer--) {
    const axis = axisOf(fewer);
    if (fewer <= 2 || fits(axis)) return axis;
  }
}

export function svgDocument(title: string, size: { width: number; height: number }, body: readonly string[]): string {
  const root = { xmlns: "http://www.w3.org/2000/svg", ...size, viewBox: `0 0 ${size.width} ${size.height}` };
  const font = { "font-family": "Helvetica, Arial, sans-serif", "font-size": FONT_SIZE, fill: "#222" };
  const content = [element("title", {}, escaped(title)), element("rect", { ...size, fill: "#fff" }), ...body];
  return `${element("svg", { ...root, ...font }, `\n${content.join("\n")}\n`)}\n`;
}
