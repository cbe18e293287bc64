/** What a study finds, as CSV. What is unknown is an empty field. */

import { present } from "../diagnostics/error.js";
import { BEAT, BEAT_HEADINGS } from "../kernel/protocol.js";
import type { Beat } from "../runtime/ts/beats.js";
import type { Population } from "../runtime/ts/job.js";
import { csvField } from "../runtime/ts/rows.js";
import type { Session } from "./session.js";
import type { CellSummary, MeasuredWindow } from "./simulation.js";

export interface Table<Item> {
  readonly header: string;
  line(item: Item): string;
}

type Identified = Pick<Beat, "cell" | "labels" | "swept">;
type Column<Item> = readonly [heading: string, value: (item: Item) => number | string | undefined];

const fieldOf = (value: number | string = ""): string =>
  typeof value === "string" ? csvField(value) : Number.isNaN(value) ? "" : String(value);

/** Each line begins with what tells its cell from the others. */
export function tableOf<Item extends Identified>(
  population: Population | undefined,
  columns: readonly Column<Item>[],
  sweeps = true,
): Table<Item> {
  const apart = (name: string, ending: string): string =>
    name === "cell" || columns.some(([heading]) => heading === name) ? name + ending : name;
  const all: Column<Item>[] = [
    ...(population ? [["cell", ({ cell }) => cell] satisfies Column<Item>] : []),
    ...(population?.labels ?? []).map(
      ({ name }): Column<Item> => [apart(name, "_label"), ({ labels }) => labels?.[name]],
    ),
    ...((sweeps && population?.swept) || []).map(
      (name): Column<Item> => [apart(name, "_swept"), ({ swept }) => swept?.[name]],
    ),
    ...columns,
  ];
  return {
    header: `${all.map(([heading]) => csvField(heading)).join()}\n`,
    line: (item) => `${all.map(([, value]) => fieldOf(value(item))).join()}\n`,
  };
}

const measured = ({ study }: Session): Column<Pick<Beat, "measures">>[] =>
  study?.measures.map(({ name }) => [name, ({ measures }) => measures?.[name]]) ?? [];

export function beatTable(session: Session): Table<Beat> {
  const figures = BEAT.map((name, i): Column<Beat> => [present(BEAT_HEADINGS[i]), (beat) => beat[name]]);
  return tableOf(session.order.population, [...figures, ...measured(session)]);
}

export const windowTable = (session: Session): Table<MeasuredWindow> =>
  tableOf<MeasuredWindow>(session.order.population, [
    ["from", ({ from }) => from],
    ["to", ({ to }) => to],
    ...measured(session),
  ]);

export function summaryTable(session: Session): Table<CellSummary> {
  const columns: Column<CellSummary>[] = [
    ...parameterNames(session).map((name): Column<CellSummary> => [name, ({ parameters }) => parameters[name]]),
    ["status", ({ status }) => status],
    ["detail", ({ detail }) => detail],
  ];
  if (session.study?.filters) columns.push(["kept", ({ kept }) => Number(kept)]);
  return tableOf(session.order.population, columns, false);
}

/** Those of the table and of the sweeps, and not what a saved state gives. */
export const parameterNames = ({ order: { population } }: Session): readonly string[] =>
  population?.names.filter((name) => !population.loaded?.includes(name)) ?? [];
