/** The names and values of quantities, as a figure shows them. */
import { rollup } from "d3-array";
import type { Quantity } from "../../kernel/protocol.js";
import { brief } from "../text.js";
import { unitsText } from "../units.js";
import { typeset } from "./axis.js";

const bare = (name: string) => name.replace(/(?<![\w.])(?:[A-Za-z_]\w*\.)+(?=[A-Za-z_])/g, "");

/** V for membrane.V, also inside d(membrane.V)/d(x). Components stay where they tell two quantities apart. */
export function withShortNames<T extends Quantity>(quantities: readonly T[]): T[] {
  const uses = rollup(
    new Set(quantities.map(({ name }) => name)),
    ({ length }) => length,
    (name) => bare(name),
  );
  return quantities.map((one) => (uses.get(bare(one.name)) === 1 ? { ...one, name: bare(one.name) } : one));
}

/** Writes "conc = 4 nM", with enough digits to tell the levels apart. */
export function settingOf({ name, units }: Quantity, levels: readonly number[]): (value: number) => string {
  const differ = (digits: number) => new Set(levels.map((level) => brief(level, digits))).size === levels.length;
  const digits = [5, 8, 12].find(differ) ?? 17;
  return (value) => `${name} = ${typeset(brief(value, digits))} ${unitsText(units)}`.trimEnd();
}
