import { type Warn, warning } from "../diagnostics/diagnostic.js";
import { listOf } from "../diagnostics/wording.js";
import type { Dynamics } from "../model/dynamics.js";
import { groupsOf } from "../model/groups.js";
import type { Scheme, SchemeEquation } from "../scheme/scheme.js";

/** A run of states that are in the same groups, and so obey the same equations of a scheme. */
export interface StateClass {
  readonly start: number;
  readonly length: number;
  readonly groups: readonly string[];
}

export function appliesTo({ group }: SchemeEquation, { groups }: StateClass): boolean {
  return !group || groups.includes(group.name) === group.inside;
}

/** The classes, and the model with its states in their order. */
export function classify(
  dynamics: Dynamics,
  scheme: Scheme,
  warn: Warn,
): { dynamics: Dynamics; classes: StateClass[] } {
  const equations = [...scheme.equations, ...(scheme.starter?.equations ?? [])];
  const used = [...new Set(equations.flatMap(({ group }) => group?.name ?? []))];
  if (used.length === 0) return { dynamics, classes: [{ start: 0, length: dynamics.states.length, groups: [] }] };

  const memberships = groupsOf(dynamics).map((groups) => used.filter((name) => groups.includes(name)));
  const empty = used.filter((name) => !memberships.some((groups) => groups.includes(name)));
  if (empty.length > 0 && dynamics.states.length > 0) {
    const remedy = `Put states there in a RelML file: <variable component="…" name="…" group="${empty[0]}"/>`;
    warn(warning(`no state is in the group ${listOf(empty)} of ${scheme.name}`, { remedy }));
  }
  const keys = memberships.map((groups) => groups.join(" "));
  const states: Dynamics["states"][number][] = [];
  const classes = [...new Set(keys.length > 0 ? keys : [""])].map((key) => {
    const start = states.length;
    for (const [i, state] of dynamics.states.entries()) if (keys[i] === key) states.push(state);
    return { start, length: states.length - start, groups: key.split(" ").filter(Boolean) };
  });
  return { dynamics: { ...dynamics, states }, classes };
}

/** Takes what only resets change out of the states. */
export function withoutDiscrete({ dynamics, classes }: { dynamics: Dynamics; classes: readonly StateClass[] }) {
  const { states } = dynamics;
  const movingBefore = (end: number): number => states.slice(0, end).filter(({ still }) => !still).length;
  const shrunk = classes.map(({ start, length, groups }): StateClass => {
    const first = movingBefore(start);
    return { start: first, length: movingBefore(start + length) - first, groups };
  });
  const filled = shrunk.filter(({ length }) => length > 0);
  return {
    dynamics: { ...dynamics, states: states.filter(({ still }) => !still) },
    classes: filled.length > 0 ? filled : shrunk.slice(0, 1),
    discrete: states.filter(({ still }) => still),
  };
}
