/** Which columns of a run share a panel. */
import type { Quantity } from "../../kernel/protocol.js";
import type { Envelope } from "./envelope.js";
import { COLOURS } from "./marks.js";

/** A column, with a trace for each cell that is drawn. */
export interface Series extends Quantity {
  readonly traces: readonly Envelope[];
}

export interface Panel {
  readonly units: string;
  readonly series: readonly Series[];
}

/** A series shares a panel only while it still fills this much of the height. */
const LEAST_SHARE = 0.1;

export function rangeOf(series: readonly Series[]): readonly [low: number, high: number] {
  const traces = series.flatMap(({ traces }) => traces);
  return [Math.min(...traces.map(({ low }) => low)), Math.max(...traces.map(({ high }) => high))];
}

function comparable(series: readonly Series[]): boolean {
  const [low, high] = rangeOf(series);
  return series.every((one) => {
    const [from, to] = rangeOf([one]);
    // A constant has no shape to lose, but its value must still be readable.
    const extent = from === to ? Math.abs(to) || high - low : to - from;
    return from <= to && extent >= LEAST_SHARE * (high - low);
  });
}

/** Puts each series in the first panel that has its units, a comparable size and a colour to spare. */
export function panelsOf(all: readonly Series[]): Panel[] {
  const panels: { units: string; series: Series[] }[] = [];
  for (const one of all) {
    const home = panels.find(
      ({ units, series }) => units === one.units && series.length < COLOURS.length && comparable([...series, one]),
    );
    if (home) home.series.push(one);
    else panels.push({ units: one.units, series: [one] });
  }
  return panels;
}
