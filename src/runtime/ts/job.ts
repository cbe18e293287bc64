/** A job is everything that a host needs to drive a kernel, with names resolved to numbers. */

import type { Place } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import { suggestion } from "../../diagnostics/wording.js";
import type { CounterName, Manifest, Quantity, Settable, Setting, Span } from "../../kernel/protocol.js";
import { FIELD, sensitivityName } from "../../kernel/protocol.js";
import { type Failure, type Moment, NO_THRESHOLD, NO_VOLTAGE } from "./messages.js";
import type { Plan } from "./plan.js";

export interface Population {
  readonly count: number;
  readonly names: readonly string[];
  /** Where a file has each name. */
  readonly places?: readonly Place[];
  /** A row for each cell, a column for each name. */
  readonly values: Float64Array;
  /** The names whose values are those of a saved state. */
  readonly loaded?: readonly string[];
  /** The names whose values are shown beside the results. */
  readonly swept?: readonly string[];
  /** A table's columns of labels, each with a text for each cell. */
  readonly labels?: readonly { readonly name: string; readonly texts: readonly string[] }[];
}

/** A channel as a job has it. With a width of 0, its records are not wanted. */
export interface Stream extends Span {
  readonly width: number;
}

export interface Job {
  readonly settings: Readonly<Record<Setting, number>>;
  readonly channels: readonly Stream[];
  readonly columnsAt: number;
  readonly columns: readonly number[];
  /** What every cell starts from. */
  readonly inputsAt: number;
  readonly inputs: Float64Array;
  readonly cells: number;
  /** The offsets that differ between cells, and a row of their values for each cell. These are written last. */
  readonly varied: readonly number[];
  readonly values: Float64Array;
  /** Whether rows are CSV, and whether a line of that begins with its cell. */
  readonly csv: boolean;
  readonly numbered: boolean;
}

/** How the cells went, up to the first that failed. */
export interface Tally {
  readonly counters: Record<CounterName, number>;
  failure?: Failure;
  slid?: Moment;
}

export interface Order {
  readonly plan: Plan;
  readonly record?: readonly string[] | undefined;
  /** Values that are not yet the kernel's own. */
  readonly set?: ReadonlyMap<string, number> | undefined;
  readonly population?: Population | undefined;
  /** Asks for the beats from a time on. Without a threshold, the manifest's counts. */
  readonly beats?:
    | { readonly from: number; readonly voltage?: string | undefined; readonly threshold?: number | undefined }
    | undefined;
  readonly saveState?: boolean | undefined;
  /** Each cell's own, where they differ. `plan` is then that with the most rows. */
  readonly plans?: readonly Plan[] | undefined;
}

export function finder<T extends Quantity>(known: readonly T[], verb: string): (name: string, place?: Place) => T {
  const byName = new Map(known.map((quantity) => [quantity.name, quantity]));
  return (name, place) =>
    byName.get(name) ??
    fail(`there is no ${name} to ${verb}`, {
      place,
      remedy: suggestion(name, byName.keys()) ?? "Use a variable's full name.",
    });
}

/** Refuses two names for one input, of which only one could hold. */
function checkDistinct(settables: readonly Settable[], places?: readonly Place[]): void {
  const names = new Map<number, string>();
  for (const [index, { name, input }] of settables.entries()) {
    const other = names.get(input);
    if (other !== undefined) {
      fail(`${other} and ${name} are the same variable`, { place: places?.[index], remedy: "Give it one value." });
    }
    names.set(input, name);
  }
}

export const inputOf = (value: number, { scale, offset }: Settable): number => (value - offset) / scale;

export function columnsOf(manifest: Manifest, record: readonly string[] | undefined): Manifest["recordable"] {
  const find = finder(manifest.recordable, "record");
  const names = record ?? manifest.defaultColumns;
  const slopes = manifest.sensitivity?.flatMap((by) => names.map((name) => sensitivityName(name, by))) ?? [];
  const columns = [...names, ...slopes].map((name) => find(name));
  if (columns.length > manifest.columns.length) {
    fail(`at most ${manifest.columns.length} columns can be recorded`, { remedy: "Name each variable once." });
  }
  return columns;
}

function thresholdOf({ voltage }: Manifest, given: number | undefined): number {
  if (!voltage) return fail(NO_VOLTAGE.text, NO_VOLTAGE);
  const [message, remedy] = [NO_THRESHOLD.text.replace("{variable}", () => voltage.name), NO_THRESHOLD.remedy];
  return given ?? voltage.threshold ?? fail(message, { cause: voltage.doubt, remedy });
}

export const equalCells = (count: number): Population => ({ count, names: [], values: new Float64Array(0) });

/** The population with these columns, which replace any of the same names. */
export function withColumns(
  population: Population,
  names: readonly string[],
  valueAt: (cell: number, column: number) => number,
): Population {
  const kept = population.names.flatMap((name, index) => (names.includes(name) ? [] : index));
  const [old, width] = [population.names.length, kept.length + names.length];
  const values = Float64Array.from({ length: population.count * width }, (_, at) => {
    const [cell, column] = [Math.floor(at / width), at % width];
    return column < kept.length
      ? (population.values[cell * old + (kept[column] as number)] as number)
      : valueAt(cell, column - kept.length);
  });
  const places = population.places && kept.flatMap((index) => population.places?.[index] ?? []);
  return {
    ...population,
    names: [...kept.map((index) => present(population.names[index])), ...names],
    values,
    ...(places && { places }),
  };
}

export const columnOf = ({ count, names, values }: Population, name: string): Float64Array =>
  Float64Array.from({ length: count }, (_, cell) => values[cell * names.length + names.indexOf(name)] as number);

/** A cell's own settings are written in its lane like its parameters. */
function withPlans(job: Job, plans: readonly Plan[] | undefined): Job {
  const all = Object.keys(plans?.[0]?.settings ?? {}) as (keyof Plan["settings"])[];
  const differing = all.filter((name) => plans?.some(({ settings }) => settings[name] !== job.settings[name]));
  if (differing.length === 0) return job;
  const table = { count: job.cells, names: job.varied.map(String), values: job.values };
  const { values } = withColumns(table, differing, (cell, n) => present(plans?.[cell]).settings[present(differing[n])]);
  return { ...job, varied: [...job.varied, ...differing.map((name) => FIELD[name])], values };
}

/** Its rows are doubles. */
export function jobOf(
  manifest: Manifest,
  { plan, record, set = new Map(), population, beats, saveState, plans }: Order,
): Job {
  if (plan.stepping === "errorControl" && !manifest.errorControl) {
    fail(`the scheme ${manifest.scheme} has no error estimate`, { remedy: "Give a step size with --dt." });
  }
  const find = finder(manifest.settable, "set");
  checkDistinct([...set.keys()].map((name) => find(name)));
  const inputs = new Float64Array(manifest.inputs.length).fill(Number.NaN);
  for (const [name, value] of set) inputs[find(name).input] = inputOf(value, find(name));

  const varied = population?.names.map((name, index) => find(name, population.places?.[index])) ?? [];
  checkDistinct(varied, population?.places);
  const values = population?.values.map((value, i) => inputOf(value, varied[i % varied.length] as Settable));
  const columns = columnsOf(manifest, record).map(({ column }) => column);
  const widths: Record<string, number | undefined> = {
    rows: columns.length + 1,
    beats: beats ? undefined : 0,
    state: saveState ? undefined : 0,
  };
  const channels = manifest.channels.map(({ name, offset, length, width }) => ({
    offset,
    length,
    width: widths[name] ?? width,
  }));
  const rows = present(channels[0]);
  const job = {
    settings: {
      ...plan.settings,
      threshold: beats ? thresholdOf(manifest, beats.threshold) : Number.NaN,
      columnCount: columns.length,
      rowRoom: Math.floor(rows.length / rows.width),
      budget: 1,
    },
    channels,
    columnsAt: manifest.columns.offset,
    columns,
    inputsAt: manifest.inputs.offset,
    inputs,
    cells: population?.count ?? 1,
    varied: varied.map(({ input }) => manifest.inputs.offset + input),
    values: values ?? new Float64Array(0),
    csv: false,
    numbered: population !== undefined,
  };
  return withPlans(job, plans);
}
