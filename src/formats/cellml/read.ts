/** CellML 1.0, 1.1 and 2.0 to the flat model. */
import type { Source, Warn } from "../../diagnostics/diagnostic.js";
import { present } from "../../diagnostics/error.js";
import type { Alias, Model } from "../../model/model.js";
import { aliasesByName, aliasOf, type Draft } from "../draft.js";
import type { Files } from "../files.js";
import { tolerating } from "../tolerate.js";
import { annotationsOf } from "./annotations.js";
import { connectedSets } from "./connections.js";
import { unitsResolver } from "./definitions.js";
import { readDocument } from "./document.js";
import { importLoader } from "./imports.js";
import { instantiate, type Member } from "./instances.js";
import { MathsReader } from "./maths.js";
import { ignoreInitialTime, initialOf, unitsNameOf, viewsOf } from "./quantities.js";

export function readCellml(source: Source, files: Files, warn: Warn): Model {
  return tolerating(warn, (tolerate) => {
    const document = readDocument(source, tolerate);
    const load = importLoader(document, files, tolerate);
    const { instances, links } = instantiate(document, load, tolerate);
    const members = instances.flatMap((instance) => [...instance.members.values()]);
    const sets = connectedSets(members, links, document.version, tolerate);

    const resolveUnits = unitsResolver(document, load, tolerate);
    const views = new Map(sets.flatMap((set) => viewsOf(set, resolveUnits, tolerate)));
    const quantityOf = (member: Member): Draft => present(views.get(member)).quantity;
    let time: Draft | undefined;
    for (const set of sets) {
      if (set.isTime) {
        time = quantityOf(set.source);
        ignoreInitialTime(set, tolerate);
      } else quantityOf(set.source).initial = initialOf(set, views, tolerate);
    }

    const maths = new MathsReader(views, time);
    for (const instance of instances) maths.read(instance);

    const slopes = [...maths.slopes.values()];
    const declared = members.map((member): Alias => {
      const { quantity, fromSource } = present(views.get(member));
      return { name: member.name, variable: quantity, units: unitsNameOf(member), ...fromSource };
    });
    const aliases = aliasesByName([...declared, ...slopes.map((slope) => aliasOf(slope))]);
    const variables = [...sets.map((set) => quantityOf(set.source)), ...slopes];
    const { equations, resets } = maths;
    const annotations = annotationsOf(members, tolerate);
    return { name: document.name, variables, time, aliases, annotations, equations, resets };
  });
}
