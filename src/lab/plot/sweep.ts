/** Sorts the members of a sweep, which are cells or points, by their swept values. */
import { greatest, groups, range } from "d3-array";
import type { Quantity } from "../../kernel/protocol.js";
import { settingOf, withShortNames } from "./labels.js";
import { levelsOf } from "./value-axis.js";

/** A quantity with a value for each member. */
export interface Varied extends Quantity {
  readonly values: ArrayLike<number>;
}

/** The members that have one value of the leading quantity. */
export interface Level {
  readonly value: number;
  readonly members: readonly number[];
}

/** The members that agree in all but the leading quantity. */
export interface Family {
  /** What they agree in, as "period = 500 ms". */
  readonly label: string;
  readonly levels: readonly Level[];
}

export interface Sweep {
  /** The quantity with the most values, if any varies. */
  readonly leading: Quantity | undefined;
  readonly families: readonly Family[];
  /** What is the same for all members, and what was left out. */
  readonly notes: readonly string[];
}

/** At most `most` of the items, evenly spread, with the first and the last. */
export function spread<T>(items: readonly T[], most: number): readonly T[] {
  if (items.length <= most) return items;
  return range(most).map((i) => items[Math.round((i * (items.length - 1)) / Math.max(1, most - 1))] as T);
}

export const valueAt = ({ values }: Varied, member: number): number => values[member] ?? Number.NaN;

/** Families and levels rise. A member that lacks a swept value is left out. */
export function sweepOf(swept: readonly Varied[], count: number, mostFamilies: number): Sweep {
  const all = withShortNames(swept).map((one) => {
    const levels = levelsOf(one.values);
    return { ...one, levels, setting: settingOf(one, levels.length > 1000 ? [] : levels) };
  });
  const varying = all.filter(({ levels }) => levels.length > 1);
  const leading = greatest(varying, ({ levels }) => levels.length);
  const others = varying.filter((one) => one !== leading);
  const members = range(count).filter((member) => varying.every((one) => Number.isFinite(valueAt(one, member))));
  const order = ([a = 0]: number[], [b = 0]: number[]) =>
    others.reduce((sign, one) => sign || valueAt(one, a) - valueAt(one, b), 0);
  const alike = groups(members, (member) => others.map((one) => valueAt(one, member)).join())
    .map(([, family]) => family)
    .sort(order);
  const families = spread(alike, mostFamilies).map((family) => ({
    label: others.map((one) => one.setting(valueAt(one, family[0] ?? 0))).join(", "),
    levels: groups(family, (member) => (leading ? valueAt(leading, member) : 0))
      .map(([value, members]) => ({ value, members }))
      .sort((a, b) => a.value - b.value),
  }));
  const fixed = all.flatMap(({ levels, setting }) => (levels.length === 1 ? levels.map(setting) : []));
  const names = others.map(({ name }) => name).join(" and ");
  const notes = [
    fixed.length > 0 && fixed.join(", "),
    families.length < alike.length && `${families.length} of the ${alike.length} settings of ${names} are drawn.`,
  ];
  return { leading, families, notes: notes.filter((note) => note !== false) };
}
