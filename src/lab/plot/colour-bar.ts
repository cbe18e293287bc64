/** Colours for ordered values, and the bar that explains them. */
import { range } from "d3-array";
import type { Axis } from "./axis.js";
import { type Box, fittedAxis, LINE, MUTED, ticksUnder } from "./frame.js";
import { element, pixels, shortened, text, textWidth } from "./svg.js";

export interface ColourBar {
  readonly label: string;
  axis(count: number): Axis;
}

/**
 * Smith and van der Walt's viridis, at each tenth, less the yellows that are faint on white. Its lightness rises
 * evenly, so the order also shows in grey and to colour-blind readers.
 */
const VIRIDIS = [0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884, 0x44bf70, 0x7ad151];
const SHADES = 64;
const THICKNESS = 10;

/** The colour at a position from 0 to 1. */
export function shadeAt(position: number): string {
  const at = (Math.round(Math.min(1, Math.max(0, position)) * SHADES) / SHADES) * (VIRIDIS.length - 1);
  const [from = 0, to = 0] = [VIRIDIS[Math.floor(at)], VIRIDIS[Math.ceil(at)]];
  const channel = (shift: number) =>
    Math.round((1 - (at % 1)) * ((from >> shift) & 255) + (at % 1) * ((to >> shift) & 255));
  return `#${[16, 8, 0].map((shift) => channel(shift).toString(16).padStart(2, "0")).join("")}`;
}

/** A bar above a panel, after its label. It is made of strips, since a gradient would need an id. */
export function colourBar(bar: ColourBar, room: Omit<Box, "height">): { markup: string[]; height: number } {
  const label = shortened(bar.label, 0.4 * room.width);
  const indent = Math.ceil(textWidth(label)) + 14;
  const width = Math.min(320, room.width - indent - 8);
  const box = { left: room.left + indent, top: room.top + 3, width, height: THICKNESS };
  const axis = fittedAxis(bar.axis, 5, width);
  const strip = (from: number, to: number, fill: string) =>
    element("rect", { x: box.left + from * width, y: box.top, width: (to - from) * width, height: THICKNESS, fill });
  const first = Math.round(2 * (axis.gap ?? 0) * SHADES);
  // Each strip runs under the next, so that no seam shows between them.
  const strips = range(first, SHADES).map((i) =>
    strip(i / SHADES, Math.min(1, (i + 2) / SHADES), shadeAt(i / (SHADES - 1))),
  );
  const zero = axis.gap === undefined ? [] : [strip(-0.02, axis.gap, shadeAt(0))];
  const marks = axis.ticks.map(({ position }) => `M${pixels(box.left + position * width)} ${box.top + THICKNESS}v4`);
  return {
    markup: [
      text(label, room.left, box.top + 9),
      ...strips,
      ...zero,
      element("path", { d: marks.join(""), stroke: MUTED.fill }),
      ...ticksUnder(box, axis),
    ],
    height: THICKNESS + LINE + 10,
  };
}
