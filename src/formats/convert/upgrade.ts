/** CellML 1.x to 2.0. */
import { present } from "../../diagnostics/error.js";
import type { Model } from "../../model/model.js";
import { isInput } from "../cellml/component.js";
import type { Losses } from "./losses.js";
import { allOf, named, type Part, part, valueIn } from "./outline.js";
import { upgradeUnits } from "./upgrade-units.js";
import { endOf, fullName, rewire, variablesOf, type Wire, type Wiring, wiresOf } from "./wiring.js";

/** 2.0 has one tree of encapsulation, where 1.x may give it in pieces. Returns each component's parent. */
function mergeGroups(model: Part, losses: Losses): Map<string, string> {
  const references = new Map<string, Part>();
  const parents = new Map<string, string>();
  let kept: Part | undefined;
  for (const group of named(model, "group")) {
    const relationships = named(group, "relationship_ref");
    const others = relationships.filter((reference) => valueIn(reference, "relationship") !== "encapsulation");
    for (const { place } of others)
      losses.note("a containment group is not kept", place, "CellML 2.0 has only encapsulation");
    if (others.length === relationships.length) continue;
    kept ??= group;
    for (const reference of allOf(group).filter(({ name }) => name === "component_ref")) {
      const name = valueIn(reference, "component");
      if (!references.has(name)) references.set(name, reference);
      for (const child of reference.children.map((inner) => valueIn(inner, "component"))) {
        if (!parents.has(child)) parents.set(child, name);
        else if (parents.get(child) !== name)
          losses.note("a second parent of a component is not kept", reference.place);
      }
    }
  }
  for (const reference of references.values()) reference.children = [];
  for (const [child, parent] of parents) references.get(parent)?.children.push(present(references.get(child)));
  const tops = [...references].flatMap(([name, reference]) =>
    parents.has(name) || reference.children.length === 0 ? [] : reference,
  );
  if (kept && tops.length > 0) Object.assign(kept, { name: "encapsulation", children: tops });
  model.children = model.children.filter(({ name }) => name !== "group");
  const reached = new Set(tops.flatMap(allOf));
  for (const [name, reference] of references) {
    if (parents.has(name) && !reached.has(reference))
      losses.note("a cycle of encapsulation is not kept", reference.place);
  }
  return parents;
}

/** In 1.1 the components of one import keep their connections to each other. In 2.0 the importer must make them. */
function inheritedWires(model: Part, { links, sets, document }: Wiring): Wire[] {
  const upstream = new Map(sets.flatMap((set) => [...set.upstream]));
  return links.flatMap(({ ends: [a, b], inherited }) => {
    const isOwn = document.components.has(a.instance.name) && document.components.has(b.instance.name);
    const isUsed = upstream.get(a) === b || upstream.get(b) === a;
    return inherited && isOwn && isUsed
      ? { ends: [endOf(a), endOf(b)], mapping: part("map_variables", model.place) }
      : [];
  });
}

/** A variable is open on each side that has a direction or a connection. */
function openInterfaces(model: Part, wires: readonly Wire[], parents: ReadonlyMap<string, string>): void {
  const used = new Set<string>();
  for (const { ends } of wires) {
    for (const [i, end] of ends.entries()) {
      used.add(
        `${parents.get(present(ends[1 - i]).component) === end.component ? "private" : "public"} ${fullName(end)}`,
      );
    }
  }
  for (const component of named(model, "component")) {
    for (const { attributes } of named(component, "variable")) {
      const sides = ["public", "private"].filter((side) => {
        const isDeclared =
          /in|out/.test(attributes.get(`${side}_interface`) ?? "") || attributes.get("interface")?.includes(side);
        attributes.delete(`${side}_interface`);
        return isDeclared || used.has(`${side} ${valueIn(component, "name")}.${attributes.get("name")}`);
      });
      if (sides.length > 0) attributes.set("interface", sides.join("_and_"));
    }
  }
}

/** Without directions, an initial value on an input would count as much as its source's. */
function dropOverruled(model: Part, { sets }: Wiring, losses: Losses): void {
  const variables = variablesOf(model);
  for (const { members } of sets) {
    const valued = members.filter(({ declaration }) => declaration.initial !== undefined);
    if (valued.every(({ declaration }) => isInput(declaration))) continue;
    for (const { name, declaration } of valued) {
      if (!isInput(declaration) || !variables.get(name)?.attributes.delete("initial_value")) continue;
      losses.note("the initial value of an input is not kept", declaration.place, "that of its source counts");
    }
  }
}

/** In 2.0 the time has the name and units of its first declaration, so its source's component goes first. */
function leadWithTime(model: Part, { sets, members }: Wiring, flat: Model): void {
  const time = sets.find(({ isTime }) => isTime);
  const all = new Set(time?.members);
  const first = [...members.values()].find((member) => all.has(member));
  if (!time || !first || first === time.source) return;
  const { name, component } = time.source.instance;
  const isIt = (element: Part): boolean => element.name === "component" && valueIn(element, "name") === name;
  const holder = model.children.find((child) => isIt(child) || (child.name === "import" && child.children.some(isIt)));
  // Moving states would reorder the columns of a run, which only a change of units is worth.
  const movesStates = component.clocks.size > 0 || (holder?.name === "import" && named(holder, "component").length > 1);
  if (!holder || (movesStates && flat.aliases.get(first.name)?.scale === 1)) return;
  if (holder.name === "import") holder.children.sort((a, b) => Number(isIt(b)) - Number(isIt(a)));
  const front = model.children.findIndex((child) => child.name === "component" || child.name === "import");
  model.children = model.children.filter((child) => child !== holder).toSpliced(front, 0, holder);
}

export function upgrade(model: Part, wiring: Wiring | undefined, flat: Model | undefined, losses: Losses): void {
  upgradeUnits(model, flat, losses);
  const parents = mergeGroups(model, losses);
  const wires = [...wiresOf(model, wiring), ...(wiring ? inheritedWires(model, wiring) : [])];
  rewire(model, wires);
  openInterfaces(model, wires, parents);
  if (wiring) dropOverruled(model, wiring, losses);
  if (wiring && flat) leadWithTime(model, wiring, flat);
  for (const connection of named(model, "connection")) {
    const ends = present(connection.children.shift());
    for (const [key, value] of ends.attributes) connection.attributes.set(key, value);
    connection.id ??= ends.id;
  }
  for (const { attributes, place } of allOf(model)) {
    if (/^[A-Za-z_]\w*$/.test(attributes.get("name") ?? "_")) continue;
    losses.note("a name is kept although it is no identifier of CellML 2.0", place, "other tools may refuse it");
  }
}
