import { mul, sum } from "../../math/arithmetic.js";
import type { Equation } from "../../math/equation.js";
import { constant, convert, type Expr, ONE, ZERO } from "../../math/graph.js";
import { append } from "../append.js";
import type { Tolerate } from "../tolerate.js";
import { attribute, type XmlElement } from "../xml/element.js";
import { childOf, type Document, itemsOf, mathOf, numberOf } from "./document.js";
import { type Entities, type Entity, referencesOf } from "./entities.js";
import type { Maths, Names } from "./maths.js";

export interface Kinetics {
  /** For the rates of the reactions, and for the stoichiometries that have an id and maths. */
  readonly equations: Equation[];
  /** The rate of change of the amount of each species that reactions change. */
  readonly flows: Map<Entity, Expr>;
}

export function readReactions(
  { level, model }: Document,
  entities: Entities,
  maths: Maths,
  tolerate: Tolerate,
): Kinetics {
  const equations: Equation[] = [];
  const terms = new Map<Entity, Expr[]>();

  const stoichiometryOf = (reference: XmlElement): Expr => {
    const { place } = reference;
    const math = mathOf(childOf(reference, "stoichiometryMath"));
    const entity = attribute(reference, "id") ? entities.target(reference, "id") : undefined;
    const value = math && convert(maths.read(math, entities), "real");
    if (entity && value) equations.push({ left: entity.variable.symbol, right: value, place });
    const number = numberOf(reference, "stoichiometry");
    if (!value && number === undefined && !entity?.start && !entity?.law) {
      if (entity) entity.start = { of: entity.variable, value: ONE };
      const message = `a stoichiometry of ${attribute(reference, "species")} is missing, and is taken to be 1`;
      if (level === 3) tolerate("missing stoichiometries", message, { place });
    }
    return entity?.variable.symbol ?? value ?? constant(number ?? 1);
  };

  for (const reaction of itemsOf(model, "listOfReactions")) {
    const { id, variable } = entities.named(reaction, "id", "reaction");
    const { place } = reaction;
    const math = mathOf(childOf(reaction, "kineticLaw"));
    const names: Names = {
      get: (name) => entities.get(`${id}.${name}`) ?? entities.get(name),
      keys: () => entities.keys(),
    };
    equations.push({ left: variable.symbol, right: math ? convert(maths.read(math, names), "real") : ZERO, place });
    if (!math)
      tolerate("reactions without a law", `the reaction ${id} has no kinetic law, so it changes nothing`, { place });
    for (const { element, sign } of referencesOf(reaction)) {
      const species = entities.named(element, "species", "species");
      const term = mul(sign, mul(stoichiometryOf(element), variable.symbol));
      if (math && species.law?.kind === "reactions") append(terms, species, term);
    }
  }

  const factorOf = (species: Entity): Expr => {
    const holder = [species.element, model].find((element) => attribute(element, "conversionFactor"));
    return holder ? entities.named(holder, "conversionFactor", "parameter").variable.symbol : ONE;
  };
  return {
    equations,
    flows: new Map([...terms].map(([species, summands]) => [species, mul(factorOf(species), sum(summands))])),
  };
}
