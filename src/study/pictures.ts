/** A run's traces and measures, as figures. */

import { present } from "../diagnostics/error.js";
import { BEAT_HEADINGS } from "../kernel/protocol.js";
import { plotMeasures } from "../lab/plot/measure-plot.js";
import { TracePlot } from "../lab/plot/trace-plot.js";
import type { Beat } from "../runtime/ts/beats.js";
import { columnOf, finder } from "../runtime/ts/job.js";
import type { Course } from "./course.js";
import type { Results } from "./results.js";
import type { Session } from "./session.js";
import type { MeasuredWindow } from "./simulation.js";

function sweptIn({ order: { population }, manifest }: Session) {
  const find = finder(manifest.settable, "set");
  return (
    population?.swept?.map((name) => ({ name, units: find(name).units, values: columnOf(population, name) })) ?? []
  );
}

export function tracePicture({ session, model, scheme, time, columns }: Results) {
  const { order } = session.study?.sketch(session.order) ?? session;
  const plans = order.plans ?? [order.plan];
  const { shownFrom } = present(plans[0]).settings;
  // Cells that show different stretches of time are drawn from where each begins.
  const shifted = plans.some(({ settings }) => settings.shownFrom !== shownFrom);
  const origin = (cell: number): number => (shifted ? present(plans[cell]).settings.shownFrom : 0);
  const heading = {
    title: `${model}, ${scheme}`,
    time,
    columns,
    swept: sweptIn(session),
    cells: order.population?.count ?? 1,
    origin,
  };
  let plot: TracePlot | undefined;
  // Only the run knows how many beats a steady cycle has.
  const opened = (course: Course): TracePlot => {
    const ends = (course.order.plans ?? [course.order.plan]).map(({ settings }, cell) => settings.end - origin(cell));
    plot ??= new TracePlot({
      ...heading,
      start: shifted ? 0 : shownFrom,
      end: ends.reduce((last, end) => Math.max(last, end)),
    });
    return plot;
  };
  return {
    add: (point: ArrayLike<number>, course: Course): void =>
      (plot ?? opened(course)).add(point[0] as number, Array.from(point).slice(1)),
    toSvg: (): string => opened({ order }).toSvg(),
  };
}

/** `against` is a swept name, a measure, or a beat's figure. Default: the first swept name, or else the time. */
export function measurePicture({ session, model, time }: Results, against: string | undefined) {
  const { study, manifest } = session;
  const swept = sweptIn(session);
  const volts = manifest.voltage?.units ?? "";
  const unitsOf: Record<string, string> = {
    beat: "",
    rest: volts,
    peak: volts,
    upstroke: volts && `${volts}/${time.units}`,
  };
  const figures = (study?.windows ? ["from", "to"] : BEAT_HEADINGS).map((name) => ({
    name,
    units: unitsOf[name] ?? time.units,
  }));
  const all = [...swept, ...(study?.measures ?? []), ...figures].map(({ name, units }) => ({
    name,
    units,
    values: [] as number[],
  }));
  const find = finder(all, "plot the measures against");
  const x = find(against ?? swept[0]?.name ?? (study?.windows ? "from" : "time"));
  const measures = study?.measures.filter(({ name }) => name !== x.name) ?? [];
  const y = (measures.length > 0 || study?.windows ? measures : [{ name: "apd90" }]).map(({ name }) => find(name));
  // Against a measure, the first sweep only moves along the curve.
  const along = swept.some(({ name }) => name === x.name) ? x.name : swept[0]?.name;
  const series = swept.flatMap(({ name }) => (name === along ? [] : find(name)));
  return {
    add(item: Beat | MeasuredWindow): void {
      const known: Record<string, unknown> = {
        ...item,
        cycle_length: "beat" in item && item.cycleLength,
        ...item.swept,
        ...item.measures,
      };
      for (const { name, values } of new Set([x, ...y, ...series])) values.push(known[name] as number);
    },
    toSvg: (): string => plotMeasures({ title: model, x, series, y }),
  };
}
