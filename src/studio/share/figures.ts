import type { Chart } from "../../authoring/reports.js";
import { stemOf } from "../../authoring/vocabulary.js";
import { panelsIn } from "../charts/charts.js";
import type { Line, Panel } from "../charts/lines.js";
import { type Points, type Range, thinnedCurve, thinnedTrace } from "../charts/thinning.js";
import { result, zoom } from "../state/results.js";
import { modelPath } from "../state/store.js";
import { saveFile } from "../ui/save.js";
import { perform } from "../work/task.js";

const WIDTH = 720;

function chartOf({ x, y, lines }: Panel, thin: (line: Line) => Points, range?: Range): Chart {
  const isNamed = lines.length > 1;
  const layers = lines.map((line) => {
    const [xs, ys] = thin(line);
    const { label, colour, dashed } = line;
    const points = xs.map((abscissa, i) => [abscissa, ys[i] as number] as const);
    return { kind: "line", colour, dashed, points, ...(isNamed && label && { name: label }) } as const;
  });
  return {
    x: { label: range ? "time" : x.name, units: x.units, ...(range && { range }) },
    y: { label: y.name, units: y.units },
    width: WIDTH,
    height: range ? 200 : 400,
    layers,
  };
}

/** The charts as they are zoomed, in one SVG for paper. */
export async function saveFigures(): Promise<void> {
  const { traces, phase } = panelsIn("light");
  const range = zoom.peek() ?? [0, result.peek()?.plan.end || 1];
  const charts = traces.map((panel) => chartOf(panel, (line) => thinnedTrace(line, range, 2 * WIDTH), range));
  if (phase) charts.push(chartOf(phase, (line) => thinnedCurve(line, 2 * WIDTH)));
  const { value } = await perform("figure", charts);
  if (value) saveFile(`${stemOf(modelPath.peek())}.svg`, value);
}
