/** Units in CellML 2.0: all are the model's, none has an offset, and there is one spelling of each built-in name. */
import { fail } from "../../diagnostics/error.js";
import type { Model } from "../../model/model.js";
import { descendants } from "../cellml/component.js";
import { BUILT_IN } from "../units.js";
import { attributeInAnyNamespace } from "../xml/element.js";
import type { Losses } from "./losses.js";
import { allOf, named, type Part, part, valueIn } from "./outline.js";

const CELSIUS = "degree_celsius";
const RESPELT = Object.entries({ meter: "metre", liter: "litre", celsius: CELSIUS });

function rename(element: Part, names: ReadonlyMap<string, string>): void {
  const name = names.get(element.attributes.get("units") ?? "");
  if (name) element.attributes.set("units", name);
}

/** A component's units, each after those that it is made of. */
function inOrderOfUse(locals: readonly Part[]): Part[] {
  const ordered: Part[] = [];
  for (let rest = locals; rest.length > 0; ) {
    const waiting = new Set(rest.map((units) => valueIn(units, "name")));
    const ready = new Set(rest.filter(({ children }) => !children.some((unit) => waiting.has(valueIn(unit, "units")))));
    if (ready.size === 0) fail("the units are defined in a cycle", { place: rest[0]?.place });
    for (const units of ready) ordered.push(units);
    rest = rest.filter((units) => !ready.has(units));
  }
  return ordered;
}

/** Moves units out of components. Those that are alike become one, and a name that is taken gets its component's. */
function hoist(model: Part, defined: ReadonlySet<string>, losses: Losses): void {
  const taken = new Set([...defined, ...BUILT_IN.keys(), CELSIUS]);
  const respelt = new Map(RESPELT.filter(([name]) => !defined.has(name)));
  const keyOf = (units: Part): string =>
    JSON.stringify([valueIn(units, "name"), units.children.map(({ attributes }) => [...attributes].sort())]);
  const known = new Map<string, string>();
  for (const units of named(model, "units")) {
    for (const unit of units.children) rename(unit, respelt);
    known.set(keyOf(units), valueIn(units, "name"));
  }
  model.children = model.children.flatMap((component) => {
    if (component.name !== "component") return component;
    const names = new Map(respelt);
    const moved = inOrderOfUse(named(component, "units")).filter((units) => {
      for (const unit of units.children) rename(unit, names);
      const [name, key] = [valueIn(units, "name"), keyOf(units)];
      const same = known.get(key);
      let free = same ?? name;
      for (let n = 1; !same && taken.has(free); n++) free = `${name}_${valueIn(component, "name")}${n > 1 ? n : ""}`;
      if (free !== name) {
        losses.note(
          `the local units ${name} are renamed ${free}`,
          units.place,
          "in CellML 2.0 all units are the model's",
        );
      }
      units.attributes.set("name", free);
      taken.add(free);
      known.set(key, free);
      names.set(name, free);
      return !same;
    });
    component.children = component.children.filter(({ name }) => name !== "units");
    for (const variable of named(component, "variable")) rename(variable, names);
    component.renamed = names;
    return [...moved, component];
  });
}

const usesCelsius = ({ attributes, sides = [] }: Part): boolean =>
  attributes.get("units") === "celsius" ||
  descendants(sides, "cn").some((cn) => attributeInAnyNamespace(cn, "units") === "celsius");

/** An offset can go only where no connection converts by it. Without the flat model that is not known. */
function dropOffsets(model: Part, defined: ReadonlySet<string>, flat: Model | undefined, losses: Losses): void {
  const parts = allOf(model);
  const shifted = parts.filter(
    ({ name, attributes }) => name === "unit" && Number(attributes.get("offset") ?? 0) !== 0,
  );
  const celsius = defined.has("celsius") ? undefined : parts.find(usesCelsius);
  const first = shifted[0] ?? celsius;
  const converted = [...(flat?.aliases.values() ?? [])].find(({ offset }) => offset !== 0);
  if (first && (converted || !flat)) {
    fail("CellML 2.0 has no units with an offset", {
      place: first.place,
      cause: converted ? `a connection converts ${converted.name} by one` : "a connection may convert by this one",
      remedy: "Connect variables of the same units, and add the offset in an equation.",
    });
  }
  const cause = "CellML 2.0 has no offsets, and no connection here converts by one";
  for (const { place } of shifted) losses.note("the offset of a unit is not kept", place, cause);
  for (const { attributes } of parts) attributes.delete("offset");
  if (!celsius) return;
  losses.note(`celsius becomes ${CELSIUS}, a kelvin without an offset`, celsius.place, cause);
  if (defined.has(CELSIUS)) return;
  model.children.unshift(
    part("units", model.place, { name: CELSIUS }, [part("unit", model.place, { units: "kelvin" })]),
  );
}

export function upgradeUnits(model: Part, flat: Model | undefined, losses: Losses): void {
  const definitions = [model, ...named(model, "import")].flatMap((parent) => named(parent, "units"));
  const defined = new Set(definitions.map((units) => valueIn(units, "name")));
  dropOffsets(model, defined, flat, losses);
  hoist(model, defined, losses);
  for (const units of named(model, "units")) {
    units.attributes.delete("base_units");
    for (const { attributes } of units.children)
      if (attributes.get("prefix") === "deka") attributes.set("prefix", "deca");
  }
}
