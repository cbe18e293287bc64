import { assignmentsOf } from "../study/population.js";
import type { Results } from "../study/results.js";
import type { Simulation } from "../study/simulation.js";
import { changesOf } from "./signatures.js";

/** What a caller holds of a simulation: the promised members, and no others. */
export function handleOf(results: Results): Simulation {
  const { model, scheme, time, columns } = results;
  return {
    model,
    scheme,
    time,
    columns,
    get stats() {
      return results.stats;
    },
    get beats() {
      return results.findings?.beats ?? [];
    },
    get windows() {
      return results.findings?.windows ?? [];
    },
    get summary() {
      return results.findings?.summary ?? [];
    },
    get finalState() {
      return results.findings?.finalState;
    },
    [Symbol.asyncIterator]: () => results.rows(),
    collect: () => results.collect(),
    csv: (onRow) => results.csv(onRow),
    with: (changes) => handleOf(results.with(assignmentsOf(changesOf(changes).set))),
  };
}
