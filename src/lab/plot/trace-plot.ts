/** The picture of a run. */
import { sum } from "d3-array";
import { present } from "../../diagnostics/error.js";
import { listOf } from "../../diagnostics/wording.js";
import type { Quantity } from "../../kernel/protocol.js";
import { exactAxis } from "./axis.js";
import type { Layer, XY } from "./chart.js";
import { Envelope } from "./envelope.js";
import { drawFigure, PAGE_WIDTH, type Strip } from "./figure.js";
import { withShortNames } from "./labels.js";
import { type Panel, panelsOf, rangeOf, type Series } from "./panels.js";
import { type Sweep, spread, sweepOf, type Varied } from "./sweep.js";
import { MOST_FAMILIES, type SweepStyle, sweepStyle } from "./sweep-style.js";

export interface TracePlotOptions {
  readonly title: string;
  readonly time: Quantity;
  readonly columns: readonly Quantity[];
  /** The ends of the time axis, after `origin` is taken off. */
  readonly start: number;
  readonly end: number;
  /** Each has a value for each cell. */
  readonly swept?: readonly Varied[] | undefined;
  /** The number of cells, which are numbered from 0, if it is known ahead. */
  readonly cells?: number | undefined;
  /** The time of a cell that is drawn as 0. */
  readonly origin?: ((cell: number) => number) | undefined;
}

/** These bound the memory and the size of the file. A trace takes about 50 kB of each. */
const MOST_COLUMNS = 120;
const MOST_CELLS = 32;
const MOST_TRACES = 240;
/** A sweep may draw this many times more, since each of its values was asked for. */
const SWEEP_ALLOWANCE = 2;

const FAINT = { width: 1, faint: true };

/** At most `most` cells: as many swept values as fit, and then equally many cells of each. */
function chosenCells(swept: readonly Varied[], count: number, most: number): Sweep {
  const sweep = sweepOf(swept, count, Math.min(MOST_FAMILIES, Math.floor(most / 2)));
  const each = Math.floor(most / sweep.families.length);
  const families = sweep.families.map(({ label, levels }) => {
    const kept = spread(levels, each);
    const repeats = Math.floor(each / kept.length);
    return { label, levels: kept.map(({ value, members }) => ({ value, members: spread(members, repeats) })) };
  });
  return { ...sweep, families };
}

/** A picture of a run's rows, which stream through it in bounded memory. */
export class TracePlot {
  private readonly columns: readonly Quantity[];
  private readonly mostCells: number;
  private readonly position: (time: number) => number;
  /** The cells to draw, where their number is known ahead. Otherwise every `stride`th is drawn. */
  private readonly plan: { readonly count: number; readonly sweep: Sweep; readonly cells: Set<number> } | undefined;
  /** By cell, a trace for each column. */
  private drawn = new Map<number, Envelope[]>();
  private stride = 1;
  private cellsSeen = 0;
  private cell: number | undefined;
  private origin = 0;
  private current: Envelope[] | undefined;

  constructor(private readonly options: TracePlotOptions) {
    const { columns, swept = [], cells: count = swept[0]?.values.length } = options;
    this.columns = withShortNames(columns).slice(0, MOST_COLUMNS);
    const allowance = swept.length > 0 ? SWEEP_ALLOWANCE : 1;
    this.mostCells = allowance * Math.min(MOST_CELLS, Math.floor(MOST_TRACES / this.columns.length));
    this.position = exactAxis(options.start, options.end, 1).position;
    if (count === undefined) return;
    const sweep = chosenCells(swept, count, this.mostCells);
    const cells = new Set(sweep.families.flatMap(({ levels }) => levels.flatMap(({ members }) => members)));
    this.plan = { count, sweep, cells };
  }

  /** False if the cell's rows would be ignored. Unless the cells were counted ahead, all are needed. */
  draws(cell: number): boolean {
    return this.plan?.cells.has(cell) ?? true;
  }

  /** `row` is the time, then the columns. Rows come cell after cell, and a cell's times never fall. */
  add(cell: number, row: ArrayLike<number>): void {
    if (cell !== this.cell) this.begin(cell);
    const traces = this.current;
    if (!traces) return;
    const position = this.position((row[0] ?? Number.NaN) - this.origin);
    // The last sample may pass the end by a rounding error.
    if (!(position > -1e-6 && position < 1 + 1e-6)) return;
    const inside = Math.min(1, Math.max(0, position));
    for (let i = 0; i < traces.length; i++) traces[i]?.add(inside, row[i + 1] ?? Number.NaN);
  }

  toSvg(): string {
    const { title, time, start, end, columns } = this.options;
    const cells = [...this.drawn.values()];
    const series = this.columns.map((column, i) => ({ ...column, traces: cells.map((cell) => present(cell[i])) }));
    const broken = series.filter(({ traces }) => traces.some((trace) => trace.hasNonFinite)).map(({ name }) => name);
    const style = this.plan?.sweep.leading && sweepStyle(this.plan.sweep, false);
    const strips = style
      ? series.flatMap((one, column) => this.sweptStrips(one, column, style))
      : panelsOf(series).map((panel) => this.sharedStrip(panel));
    const { name, units } = present(withShortNames([time])[0]);
    return drawFigure({
      title,
      notes: [
        ...(this.plan?.sweep.notes ?? []),
        this.cellsNote(),
        columns.length > MOST_COLUMNS && `The first ${MOST_COLUMNS} of ${columns.length} columns are drawn.`,
        broken.length > 0 && `NaN and infinite values are left out of ${listOf(broken, 3)}.`,
      ],
      x: { label: name, units, range: [start, end] },
      key: style?.key ?? {},
      strips,
    });
  }

  private lineOf(trace: Envelope): XY[] {
    const { start, end } = this.options;
    return trace.line((position) => start + position * (end - start));
  }

  /** Colour tells the columns apart. */
  private sharedStrip({ series, units }: Panel): Strip {
    const layers = series.flatMap(({ name, traces }, colour) =>
      traces.map(
        (trace, cell): Layer => ({
          kind: "line",
          colour,
          points: this.lineOf(trace),
          ...(cell === 0 && series.length > 1 && { name }),
          ...(traces.length > 1 && FAINT),
        }),
      ),
    );
    const label = series.map(({ name }) => name).join(", ");
    return { y: { label, units, optional: series.length > 1 }, layers };
  }

  /** Colour tells the swept values apart, so a column has panels of its own, which share their scale. */
  private sweptStrips(series: Series, column: number, { facets, styleOf }: SweepStyle): Strip[] {
    const y = { label: series.name, units: series.units, holds: rangeOf([series]) };
    return facets.map(({ heading, families }) => {
      const layers = families.flatMap(({ levels }, family) =>
        levels.flatMap(({ value, members }) =>
          members.flatMap((cell): Layer[] => {
            const trace = this.drawn.get(cell)?.[column];
            const style = { ...styleOf(value, family), ...(members.length > 1 && FAINT) };
            return trace ? [{ kind: "line", points: this.lineOf(trace), ...style }] : [];
          }),
        ),
      );
      return { y, heading, layers };
    });
  }

  private cellsNote(): string | false {
    const count = this.plan?.count ?? this.cellsSeen;
    const all = `${count.toLocaleString("en")} cells`;
    if (this.drawn.size < count) {
      const which = this.stride > 1 ? `: one in every ${this.stride.toLocaleString("en")}` : "";
      return count > 1 && `${this.drawn.size} of ${all} are drawn${which}.`;
    }
    const named = this.plan?.sweep.leading ? sum(this.plan.sweep.families, ({ levels }) => levels.length) : 1;
    return count > named && `${all}, a line for each.`;
  }

  private begin(cell: number): void {
    this.cell = cell;
    this.current = this.drawn.get(cell);
    if (!(this.plan ? this.draws(cell) : this.makeRoom())) return;
    this.origin = this.options.origin?.(cell) ?? 0;
    this.current ??= this.columns.map(() => new Envelope(PAGE_WIDTH));
    this.drawn.set(cell, this.current);
  }

  /** Whether the next of an unknown number of cells is drawn. Dropping every other one when full keeps an even spread. */
  private makeRoom(): boolean {
    const ordinal = this.cellsSeen++;
    if (ordinal % this.stride === 0 && this.drawn.size === this.mostCells) {
      this.drawn = new Map([...this.drawn].filter((_, i) => i % 2 === 0));
      this.stride *= 2;
    }
    return ordinal % this.stride === 0;
  }
}
