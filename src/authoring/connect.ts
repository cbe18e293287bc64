/** Makes one variable of a model in CellML Text take its value from another. */
import type { Source } from "../diagnostics/diagnostic.js";
import { fail, present } from "../diagnostics/error.js";
import { suggestion } from "../diagnostics/wording.js";
import { append } from "../formats/append.js";
import type { ConnectedSet } from "../formats/cellml/connections.js";
import { unitsResolver } from "../formats/cellml/definitions.js";
import { importLoader } from "../formats/cellml/imports.js";
import type { Member } from "../formats/cellml/instances.js";
import { endOf, fullName, type Wiring, wiringOf } from "../formats/convert/wiring.js";
import type { Files } from "../formats/files.js";
import { quietly } from "../formats/tolerate.js";
import { dimensionOf } from "../formats/units.js";
import { attribute, elementsOf, textOf, type XmlElement } from "../formats/xml/element.js";
import {
  appending,
  commentingOut,
  type Edit,
  edited,
  nameText,
  parseEditable,
  propertiesText,
  redeclaring,
  removing,
} from "./edits.js";
import { type Routes, routesFrom, type Stop } from "./routes.js";

const childNamed = (parent: XmlElement | undefined, kind: string, name: string): XmlElement | undefined =>
  parent && elementsOf(parent, kind).find((child) => attribute(child, "name") === name);

function setOf({ members, sets }: Wiring, name: string): ConnectedSet {
  const member =
    members.get(name) ?? fail(`there is no variable ${name}`, { remedy: suggestion(name, members.keys()) });
  return present(sets.find((set) => set.members.includes(member)));
}

function checkUnits({ document }: Wiring, files: Files, ends: readonly Member[], isTime: boolean): void {
  const resolve = unitsResolver(document, importLoader(document, files, quietly), quietly);
  const dimensions = ends.map(({ declaration: { units = "dimensionless", place }, instance }) => {
    const resolved = resolve(units, place, instance.document, instance.component);
    return "exponents" in resolved ? dimensionOf(resolved) : units;
  });
  if (dimensions[0] === dimensions[1]) return;
  fail(`${ends.map(({ name, declaration }) => `${name} (${declaration.units})`).join(" and ")} cannot be connected`, {
    cause: "their units measure different things",
    remedy: isTime
      ? "Two models need one time: give both of theirs units of time"
      : "Add a variable whose equation converts the one, and connect that",
  });
}

/** The equations that have the variable, or its derivative, alone on their left. */
function equationsOf(component: XmlElement, variable: string): XmlElement[] {
  const defines = (equation: XmlElement): boolean => {
    const left = present(elementsOf(equation)[1]);
    const named = elementsOf(left, "diff").length > 0 ? elementsOf(left, "ci")[0] : left;
    return named?.name === "ci" && textOf(named) === variable;
  };
  return elementsOf(component, "math").flatMap((math) => elementsOf(math).filter(defines));
}

/** Leaves the mappings that are wanted, removes the others of these variables, and adds the rest. */
function rewiring(model: XmlElement, { stops, wires }: Routes, loose: readonly string[]): Edit[] {
  const ours = new Set([...stops.map(fullName), ...loose]);
  const missing = new Set(wires);
  const edits: Edit[] = [];
  const mapping = (a: Stop, b: Stop): string => `vars ${nameText(a.variable)} and ${nameText(b.variable)};`;
  for (const connection of elementsOf(model, "connection")) {
    const [heading, ...mappings] = elementsOf(connection) as [XmlElement, ...XmlElement[]];
    const [first, second] = [1, 2].map((side) => attribute(heading, `component_${side}`));
    const between = [...missing].filter((ends) => [first, second].every((c) => ends.some((e) => e.component === c)));
    const unwanted = mappings.filter((element) => {
      const ends = [`${first}.${attribute(element, "variable_1")}`, `${second}.${attribute(element, "variable_2")}`];
      const wire = between.find((other) => other.every((end) => ends.includes(fullName(end))));
      return !(wire && missing.delete(wire)) && ends.some((end) => ours.has(end));
    });
    const added = between
      .filter((wire) => missing.delete(wire))
      .map(([a, b]) => (a.component === first ? mapping(a, b) : mapping(b, a)));
    if (unwanted.length === mappings.length && added.length === 0) edits.push(removing(connection));
    else edits.push(...unwanted.map(removing), ...(added.length > 0 ? [appending(connection, added)] : []));
  }
  const fresh = new Map<string, string[]>();
  for (const [a, b] of missing) append(fresh, `${nameText(a.component)} and ${nameText(b.component)}`, mapping(a, b));
  const lines = [...fresh].flatMap(([pair, mappingLines]) => [
    "",
    `def map between ${pair} for`,
    ...mappingLines.map((line) => `  ${line}`),
    "enddef;",
  ]);
  return lines.length > 0 ? [...edits, appending(model, lines)] : edits;
}

/** Each quantity by its source's name, with its units. The model need not be whole. */
export function connectable(source: Source, files: Files): [name: string, units: string][] {
  return wiringOf(source, files, true).sets.map(({ source: { name, declaration } }) => [name, declaration.units ?? ""]);
}

/**
 * `taker`, and all that is connected to it, then gets the value of `giver`. Its own value is dropped, and its equation
 * becomes a comment. Both names are `component.variable`.
 */
export function connect(source: Source, files: Files, giver: string, taker: string): string {
  const model = parseEditable(source);
  const wiring = wiringOf(source, files, true);
  const { document } = wiring;
  const [giving, taking] = [setOf(wiring, giver), setOf(wiring, taker)];
  if (giving === taking) fail(`${giver} and ${taker} are already connected`);
  checkUnits(wiring, files, [giving.source, taking.source], taking.isTime);
  const origin = endOf(giving.source);
  const componentOf = (name: string) => childNamed(model, "component", name);
  const elsewhere = (name: string): never =>
    fail(`${name} is declared in an imported file`, {
      remedy: "Give it a fitting interface there, and map it by hand",
    });
  const declarationOf = (member: Member): XmlElement =>
    childNamed(componentOf(member.instance.name), "variable", member.declaration.name) ?? elsewhere(member.name);
  if (!document.components.has(origin.component)) elsewhere(giving.source.name);

  const others = [...giving.members.slice(1), ...taking.members].filter(({ instance }) =>
    document.components.has(instance.name),
  );
  // Within one component there are no connections, and an equation converts no units.
  const neighbours = others.filter(({ instance }) => instance.name === origin.component);
  const edits = neighbours.flatMap((member): Edit[] => {
    if (taking.isTime || member.declaration.units !== giving.source.declaration.units)
      fail(`${member.name} is in the same component as ${giving.source.name}`, { remedy: "Write an equation instead" });
    const equation = `${nameText(member.declaration.name)} = ${nameText(origin.variable)};`;
    return [
      redeclaring(declarationOf(member), { init: undefined, pub: undefined, priv: undefined }),
      appending(present(componentOf(origin.component)), [equation]),
    ];
  });
  const freeName = (component: string): string => {
    let name = origin.variable;
    while (wiring.members.has(`${component}.${name}`)) name += "_in";
    return name;
  };
  const takers = others.filter((member) => !neighbours.includes(member)).map(endOf);
  const routes = routesFrom(origin, takers, document.parents, freeName);

  for (const stop of routes.stops) {
    const { component, variable, pub, priv } = stop;
    const member = wiring.members.get(fullName(stop));
    if (!member) {
      const units = nameText(giving.source.declaration.units ?? "dimensionless");
      const declaration = `var ${nameText(variable)}: ${units}${propertiesText({ pub, priv })};`;
      edits.push(appending(componentOf(component) ?? elsewhere(component), [declaration]));
      continue;
    }
    const { public: outer, private: inner } = member.declaration;
    const kept = (side: string): string | undefined => (side === "out" ? side : undefined);
    const sides = { pub: pub ?? kept(outer), priv: priv ?? kept(inner) };
    const fits = outer === "open" || ((sides.pub ?? "none") === outer && (sides.priv ?? "none") === inner);
    if (member === taking.source) edits.push(redeclaring(declarationOf(member), { ...sides, init: undefined }));
    else if (!fits) edits.push(redeclaring(declarationOf(member), sides));
  }
  const home = componentOf(taking.source.instance.name) ?? elsewhere(taking.source.name);
  edits.push(...equationsOf(home, taking.source.declaration.name).map(commentingOut));
  const loose = neighbours.map(({ name }) => name);
  return edited(source.text, [...edits, ...rewiring(model, routes, loose)]);
}
