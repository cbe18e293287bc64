/** How a sweep shows: its leading quantity in colour, and its families as dashes or as panels. */
import { sum } from "d3-array";
import { withUnits } from "../text.js";
import type { Chart } from "./chart.js";
import { shadeAt } from "./colour-bar.js";
import { settingOf } from "./labels.js";
import { COLOURS, type LineLayer } from "./marks.js";
import type { Family, Sweep } from "./sweep.js";
import { levelsOf, valueAxis } from "./value-axis.js";

export interface Style {
  readonly colour: string;
  readonly shape: number;
  readonly dash: number;
}

/** The families of one panel. */
export interface Facet {
  readonly heading: readonly string[];
  readonly families: readonly Family[];
}

export interface SweepStyle {
  readonly facets: readonly Facet[];
  readonly key: Pick<Chart, "keys" | "colourBar">;
  /** For a value of the leading quantity, in a facet's `family`th family. */
  styleOf(value: number, family: number): Style;
}

export const MOST_FAMILIES = 6;
/** More shades than these cannot be matched with a legend. */
const MOST_IN_LEGEND = 7;
/** Beyond these, dashed lines are a tangle. */
const [MOST_DASHES, MOST_DASHED_LINES] = [3, 15];

/** With `markers`, the members of a level are the points of one line. Without, each is a line. */
export function sweepStyle({ leading, families }: Sweep, markers: boolean): SweepStyle {
  const values = levelsOf(families.flatMap(({ levels }) => levels.map(({ value }) => value)));
  const lines = sum(families, ({ levels }) => sum(levels, ({ members }) => (markers ? 1 : members.length)));
  const dashed = families.length > 1 && families.length <= MOST_DASHES && lines <= MOST_DASHED_LINES;
  const facets =
    dashed || families.length < 2
      ? [{ heading: [], families }]
      : families.map((family) => ({ heading: [family.label], families: [family] }));
  if (!leading) return { facets, key: {}, styleOf: () => ({ colour: COLOURS[0], shape: 0, dash: 0 }) };

  const listed = values.length <= MOST_IN_LEGEND;
  const axis = (count: number) => valueAxis(values, count, true);
  // A legend names each value, so its shades can be as far apart as possible.
  const position = listed
    ? (value: number) => values.indexOf(value) / Math.max(1, values.length - 1)
    : axis(1).position;
  const styleOf = (value: number, family: number) => ({
    colour: shadeAt(position(value)),
    shape: listed && !dashed ? values.indexOf(value) : family,
    dash: family,
  });
  const entry = (name: string, style: Style): LineLayer => ({ kind: "line", points: [], name, ...style });
  const setting = settingOf(leading, listed ? values : []);
  const shades = (listed ? values : []).map((value) => ({
    ...entry(setting(value), styleOf(value, 0)),
    ...(markers && !dashed ? { markers } : { width: 2.5 }),
  }));
  const dashes = (dashed ? families : []).map(({ label }, i) => ({
    ...entry(label, { colour: "#222", shape: i, dash: i }),
    markers,
  }));
  const bar = !listed && { colourBar: { label: withUnits(leading.name, leading.units), axis } };
  return { facets, key: { keys: [shades, dashes], ...bar }, styleOf };
}
