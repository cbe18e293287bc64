/** ISML, and PHML as it is now called, to the flat model. */
import type { Source, Warn } from "../../diagnostics/diagnostic.js";
import { symbol } from "../../math/graph.js";
import type { Model } from "../../model/model.js";
import { aliasesByName, aliasOf } from "../draft.js";
import type { Files } from "../files.js";
import { tolerating } from "../tolerate.js";
import { isNumeric, readDocument } from "./document.js";
import { connect } from "./edges.js";
import { instantiate } from "./instances.js";
import { MathsReader } from "./maths.js";
import { Quantities } from "./quantities.js";
import { isDimensionless } from "./units.js";

export function readIsml(source: Source, _files: Files, warn: Warn): Model {
  return tolerating(warn, (tolerate) => {
    const document = readDocument(source, tolerate);
    const network = instantiate(document);
    const quantities = new Quantities(network.nodes, connect(document, network), tolerate);
    const members = [...quantities.members.values()]
      .flatMap((ofNode) => [...ofNode.values()])
      .filter(({ declaration }) => isNumeric(declaration));

    const { name, timeUnit } = document;
    const time = { symbol: symbol("time"), units: timeUnit.name, dimensionless: isDimensionless(timeUnit) };
    const maths = new MathsReader(quantities, time);
    for (const member of members) maths.read(member);
    const { equations, resets } = maths;
    const variables = [time, ...quantities.variables.values()];
    const declared = members.map((member) => {
      const { unit, place } = member.declaration;
      return aliasOf(quantities.variableOf(member, place), member.name, unit.name);
    });
    return { name, variables, time, aliases: aliasesByName([aliasOf(time), ...declared]), equations, resets };
  });
}
