/** What a saved state remembers of how it was made, and what follows from that when it is loaded. */
import type { Inputs } from "../compiler/request.js";
import { present } from "../diagnostics/error.js";
import { columnOf, finder } from "../runtime/ts/job.js";
import { type SavedState, STATE_FORMAT } from "../runtime/ts/state.js";
import type { Session } from "./session.js";

export interface Provenance {
  /** The values that all cells were given, by `--set`. */
  readonly set: ReadonlyMap<string, number>;
  readonly changes: readonly string[];
}

export function provenanceOf(inputs: Inputs): Provenance {
  const flags = (["let", "scale", "define"] as const).flatMap(
    (flag) => inputs[flag]?.map((text) => `--${flag} ${text}`) ?? [],
  );
  const period = inputs.pace?.periods.at(-1);
  return { set: inputs.set ?? new Map(), changes: period === undefined ? flags : [...flags, `--pace ${period}`] };
}

/** `rows` has the cells that are saved, by their numbers. */
export function savedStateOf(
  { manifest, order, study }: Session,
  time: number,
  rows: ReadonlyMap<number, readonly number[]>,
): SavedState {
  const variables = present(manifest.saved).map(({ name, units }) => ({ name, units }));
  const [saved, find] = [new Set(variables.map(({ name }) => name)), finder(manifest.settable, "set")];
  const isParameter = (name: string): boolean => !saved.has(find(name).variable);
  const { population } = order;
  const varied = population?.names.filter(isParameter) ?? [];
  const common = [...new Map([...(study?.provenance.set ?? []), ...(order.set ?? [])])].filter(
    ([name]) => isParameter(name) && !varied.some((other) => find(other).variable === find(name).variable),
  );
  const parameters = [
    ...varied.map((name) => {
      const column = columnOf(present(population), name);
      return { name, values: Array.from(rows.keys(), (cell) => column[cell] as number) };
    }),
    ...common.map(([name, value]) => ({ name, values: [value] })),
  ];
  const changes = study?.provenance.changes ?? [];
  return {
    ...{ ...STATE_FORMAT, model: manifest.model, time, varied },
    ...(changes.length > 0 && { changes }),
    ...(study && { parameters }),
    variables,
    cells: [...rows.values()],
  };
}
