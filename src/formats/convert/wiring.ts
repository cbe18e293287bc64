/** What a change of version needs to know of the whole model, and the connections that it writes. */
import type { Source } from "../../diagnostics/diagnostic.js";
import { present } from "../../diagnostics/error.js";
import { type ConnectedSet, connectedSets } from "../cellml/connections.js";
import { type Document, readDocument } from "../cellml/document.js";
import { importLoader } from "../cellml/imports.js";
import { instantiate, type Link, type Member } from "../cellml/instances.js";
import type { Files } from "../files.js";
import { quietly } from "../tolerate.js";
import { named, type Part, part, valueIn } from "./outline.js";

export interface Wiring {
  readonly document: Document;
  /** The files that it imports itself. */
  readonly imported: ReadonlySet<Document>;
  /** By full name, in the order of their declarations. */
  readonly members: ReadonlyMap<string, Member>;
  readonly links: readonly Link[];
  readonly sets: readonly ConnectedSet[];
}

export function wiringOf(source: Source, files: Files, asWritten = false): Wiring {
  const document = readDocument(source, quietly);
  const load = importLoader(document, files, quietly);
  const { instances, links } = instantiate(document, load, quietly);
  const members = instances.flatMap((instance) => [...instance.members.values()]);
  return {
    document,
    imported: new Set(
      [...document.components.values()].flatMap((c) => (c.kind === "imported" ? load(document, c) : [])),
    ),
    members: new Map(members.map((member) => [member.name, member])),
    links,
    sets: connectedSets(members, links, document.version, quietly, asWritten),
  };
}

/** A variable as the file names it. */
export interface End {
  readonly component: string;
  readonly variable: string;
}

export const endOf = ({ instance, declaration }: Member): End => ({
  component: instance.name,
  variable: declaration.name,
});
export const fullName = ({ component, variable }: End): string => `${component}.${variable}`;

export interface Wire {
  readonly ends: readonly [End, End];
  /** Its <map_variables>. */
  readonly mapping: Part;
}

/** The reader accepts a mapping whose variables are swapped. Here they are put right. */
export function wiresOf(model: Part, wiring: Wiring | undefined): Wire[] {
  const exist = (ends: readonly End[]): boolean => ends.every((end) => wiring?.members.has(fullName(end)));
  return named(model, "connection").flatMap((connection) =>
    named(connection, "map_variables").map((mapping) => {
      const end = (side: number, variableSide: number): End => ({
        component: valueIn(present(connection.children[0]), `component_${side}`),
        variable: valueIn(mapping, `variable_${variableSide}`),
      });
      const written = [end(1, 1), end(2, 2)] as const;
      const swapped = [end(1, 2), end(2, 1)] as const;
      return { ends: !exist(written) && exist(swapped) ? swapped : written, mapping };
    }),
  );
}

/** The variables that the file declares itself, by full name. */
export function variablesOf(model: Part): Map<string, Part> {
  return new Map(
    named(model, "component").flatMap((component) =>
      named(component, "variable").map(
        (variable) => [`${valueIn(component, "name")}.${valueIn(variable, "name")}`, variable] as const,
      ),
    ),
  );
}

const pairKey = (a: string, b: string): string => [a, b].sort().join("\n");

/** Replaces the model's wires. Each pair of components gets one connection, and each pair of variables one mapping. */
export function rewire(model: Part, wires: readonly Wire[]): void {
  const connections = new Map<string, Part>();
  for (const connection of named(model, "connection")) {
    const ends = present(connection.children[0]);
    const key = pairKey(valueIn(ends, "component_1"), valueIn(ends, "component_2"));
    connection.children = [ends];
    if (!connections.has(key)) connections.set(key, connection);
  }
  const seen = new Set<string>();
  for (const { ends, mapping } of wires) {
    const [a, b] = ends;
    if (seen.size === seen.add(pairKey(fullName(a), fullName(b))).size) continue;
    let connection = connections.get(pairKey(a.component, b.component));
    if (!connection) {
      const heading = part("map_components", mapping.place, { component_1: a.component, component_2: b.component });
      connection = part("connection", mapping.place, {}, [heading]);
      connections.set(pairKey(a.component, b.component), connection);
      model.children.push(connection);
    }
    const isReversed = valueIn(present(connection.children[0]), "component_1") !== a.component;
    mapping.attributes
      .set("variable_1", (isReversed ? b : a).variable)
      .set("variable_2", (isReversed ? a : b).variable);
    connection.children.push(mapping);
  }
  model.children = model.children.filter(({ name, children }) => name !== "connection" || children.length > 1);
}
