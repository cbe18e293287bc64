/** What the charts of a run draw, on the page and in a saved figure alike. */
import type { Quantity } from "../../index.js";
import type { Result } from "../jobs/simulate.js";
import type { Pin } from "../state/results.js";
import { distinctName, shortName } from "../ui/name.js";

export interface Line {
  /** Lines without one are left out of the legend. */
  readonly label: string | undefined;
  readonly colour: string;
  readonly dashed: boolean;
  readonly x: Float64Array;
  readonly y: Float64Array;
}

export interface Panel {
  /** The full names of its variables. */
  readonly key: string;
  readonly x: Quantity;
  readonly y: Quantity;
  readonly lines: readonly Line[];
}

/** Okabe and Ito's colours, lightened for the dark theme. */
const COLOURS = {
  light: ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#c98a00", "#56b4e9"],
  dark: ["#56b4e9", "#ff8f47", "#3fcf9f", "#e59ac3", "#f0c44c", "#a5d8f5"],
};
const PIN_COLOURS = ["#8a94a0", "#b0885f", "#8f7fc4", "#6f9f8f"];

type Theme = keyof typeof COLOURS;

/** From blue through green to orange. */
const ramp = (fraction: number, theme: Theme): string =>
  `hsl(${Math.round(235 - 215 * fraction)}, 68%, ${theme === "dark" ? 62 : 42}%)`;

export const sweepOf = ({ plan }: Result) => Object.entries(plan.cells ?? {})[0];

function linesOf(
  run: Result,
  x: string | undefined,
  y: string,
  style: (cell: number) => Omit<Line, "x" | "y">,
): Line[] {
  const [across, up] = [x, y].map((name) => run.columns.findIndex((column) => column.name === name));
  return run.cells.flatMap(({ time, values }, cell) => {
    const [xs, ys] = [x === undefined ? time : values[across ?? -1], values[up ?? -1]];
    return xs && ys ? { ...style(cell), x: xs, y: ys } : [];
  });
}

function panelOf(
  run: Result,
  pins: readonly Pin[],
  x: string | undefined,
  names: readonly string[],
  theme: Theme,
): Panel {
  const quantity = (name: string | undefined): Quantity =>
    run.columns.find((column) => column.name === name) ?? run.time;
  const [swept, values = []] = sweepOf(run) ?? [];
  const labelOf = (name: string): string => distinctName(name, run.plan.record);
  const last = values.length - 1;
  const pinned = pins.flatMap(({ label, result }, i) =>
    names.flatMap((name, n) =>
      linesOf(result, x, name, (cell) => ({
        label: cell > 0 ? undefined : names.length > 1 ? `${labelOf(name)}, ${label}` : label,
        colour: (names.length > 1 ? COLOURS[theme][n] : PIN_COLOURS[i % PIN_COLOURS.length]) ?? "",
        dashed: true,
      })),
    ),
  );
  const current = names.flatMap((name, n) =>
    linesOf(run, x, name, (cell) =>
      swept === undefined
        ? { label: names.length > 1 ? labelOf(name) : "this run", colour: COLOURS[theme][n] ?? "", dashed: false }
        : {
            label: cell % last === 0 ? `${shortName(swept)} = ${values[cell]}` : undefined,
            colour: ramp(cell / last, theme),
            dashed: false,
          },
    ),
  );
  const y = { name: names.map(labelOf).join(", "), units: quantity(names[0]).units };
  return { key: names.join(", "), x: quantity(x), y, lines: [...pinned, ...current] };
}

/** In a sweep the colours tell the cells apart, so each variable has a panel of its own. */
export function tracePanels(run: Result, pins: readonly Pin[], shown: readonly string[], theme: Theme): Panel[] {
  const recorded = run.panels.flat().filter((name) => shown.includes(name));
  const kept = run.panels.map((names) => names.filter((name) => recorded.length === 0 || recorded.includes(name)));
  const groups = sweepOf(run) ? kept.flat().map((name) => [name]) : kept.filter((names) => names.length > 0);
  return groups.map((names) => panelOf(run, pins, undefined, names, theme));
}

export function phasePanel(run: Result, pins: readonly Pin[], x: string, y: string, theme: Theme): Panel | undefined {
  return [x, y].every((name) => run.plan.record.includes(name)) ? panelOf(run, pins, x, [y], theme) : undefined;
}
