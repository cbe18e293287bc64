/** Panels over one horizontal axis, in a size for print. */
import { type Chart, type ChartAxis, drawCharts } from "./chart.js";
import type { SweepStyle } from "./sweep-style.js";

export type Strip = Pick<Chart, "y" | "layers" | "heading">;

export interface Figure {
  readonly title: string;
  readonly notes: readonly (string | false)[];
  readonly x: ChartAxis;
  readonly key: SweepStyle["key"];
  readonly strips: readonly Strip[];
}

/** Of a panel, in pixels. With its margins it fills a journal's column or page, in letters of over 6 points. */
const COLUMN_WIDTH = 400;
export const PAGE_WIDTH = 800;
const MOST_IN_COLUMN = 6;
/** A tall figure repeats its axis and its key after every so many panels, so that they are always in view. */
const REPEAT_EVERY = 4;

export function panelSize(panels: number): { width: number; height: number } {
  const width = panels > MOST_IN_COLUMN ? PAGE_WIDTH : COLUMN_WIDTH;
  return { width, height: Math.min(260, Math.max(130, Math.round(340 / panels))) };
}

export function drawFigure({ title, notes, x, key, strips: given }: Figure): string {
  // With nothing to draw there is still a title, over an empty frame.
  const strips = given.length > 0 ? given : [{ y: { label: "" }, layers: [] }];
  const block = strips.length > MOST_IN_COLUMN ? REPEAT_EVERY : strips.length;
  const charts = strips.map(
    (strip, i): Chart => ({
      ...strip,
      ...panelSize(strips.length),
      ...(i === 0 && { title, notes: notes.filter((note) => note !== false) }),
      ...(i % block === 0 && key),
      x,
      sharesX: (i + 1) % block > 0 && i < strips.length - 1,
      inset: true,
    }),
  );
  return drawCharts(charts);
}
