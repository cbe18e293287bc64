/** What has an id and a value: compartments, species, parameters, stoichiometries and the rates of reactions. */
import type { Place } from "../../diagnostics/diagnostic.js";
import { decline, fail } from "../../diagnostics/error.js";
import { suggestion } from "../../diagnostics/wording.js";
import { constant, type Expr, type Sym, symbol } from "../../math/graph.js";
import type { Draft } from "../draft.js";
import { attribute, requiredAttribute, type XmlElement } from "../xml/element.js";
import { childOf, type Document, flagOf, itemsOf, numberOf } from "./document.js";
import type { Names } from "./maths.js";

export interface Entity {
  readonly kind: "compartment" | "species" | "parameter" | "stoichiometry" | "reaction";
  readonly id: string;
  readonly element: XmlElement;
  readonly constant: boolean;
  /** What the id means in maths. */
  readonly variable: Draft;
  readonly species?: Species;
  /** The value at time 0, and which of a species' two forms it is given for. */
  start?: { readonly of: Draft; readonly value: Expr } | undefined;
  /** What decides its course. With none of these, only events change it. */
  law?: { readonly kind: "assignment" | "rate" | "reactions" | "algebraic"; readonly place: Place };
  /** The form that is integrated or computed. A species' other form follows from it. */
  primary: Draft;
}

export interface Species {
  readonly compartment: Entity;
  readonly amount: Draft;
  /** A compartment that is a point gives none. */
  readonly concentration: Draft | undefined;
  readonly boundary: boolean;
}

const draftOf = (name: string, units: string, place: Place): Draft => ({
  symbol: symbol(name),
  units,
  dimensionless: units === "dimensionless",
  place,
});

export function idOf(element: XmlElement): string {
  const id = requiredAttribute(element, "id");
  if (/^[A-Za-z_]\w*$/.test(id)) return id;
  const remedy = "Use letters, digits and _, and begin with no digit";
  return fail(`${JSON.stringify(id)} cannot be an id`, { place: element.place, remedy });
}

export const referencesOf = (reaction: XmlElement): { element: XmlElement; sign: number }[] => [
  ...itemsOf(reaction, "listOfReactants").map((element) => ({ element, sign: -1 })),
  ...itemsOf(reaction, "listOfProducts").map((element) => ({ element, sign: 1 })),
];

const localParametersOf = (reaction: XmlElement): XmlElement[] =>
  ["listOfParameters", "listOfLocalParameters"].flatMap((list) => itemsOf(childOf(reaction, "kineticLaw"), list));

const per = (above: string, below: string): string => (above && below ? `${above}_per_${below}` : "");

/** By dimension: level 3's attribute of the model, and level 2's built-in unit with its default. */
const SIZE_UNITS = [undefined, ["length", "metre"], ["area", "square_metre"], ["volume", "litre"]] as const;

export class Entities implements Names {
  /** A local parameter is under `reaction.id`. */
  readonly byId = new Map<string, Entity>();
  readonly time: Draft;
  private readonly bySymbol = new Map<Expr, Entity>();

  constructor(private readonly document: Document) {
    const { model } = document;
    const timeUnits = this.defaultUnits("time", "second");
    for (const element of itemsOf(model, "listOfCompartments")) {
      const [name, byDefault] = SIZE_UNITS[numberOf(element, "spatialDimensions") ?? 3] ?? [];
      const units = attribute(element, "units") ?? (name && byDefault ? this.defaultUnits(name, byDefault) : "");
      this.addPlain("compartment", idOf(element), element, units, "size");
    }
    for (const element of itemsOf(model, "listOfSpecies")) this.addSpecies(element);
    for (const element of itemsOf(model, "listOfParameters"))
      this.addPlain("parameter", idOf(element), element, attribute(element, "units") ?? "", "value");
    const rateUnits = per(this.defaultUnits(document.level === 2 ? "substance" : "extent", "mole"), timeUnits);
    for (const reaction of itemsOf(model, "listOfReactions")) {
      const id = idOf(reaction);
      this.addPlain("reaction", id, reaction, rateUnits);
      for (const element of localParametersOf(reaction))
        this.addPlain("parameter", `${id}.${idOf(element)}`, element, attribute(element, "units") ?? "", "value");
      for (const { element } of referencesOf(reaction))
        if (attribute(element, "id")) this.addPlain("stoichiometry", idOf(element), element, "", "stoichiometry");
    }
    this.time = draftOf(this.byId.has("time") ? "simulation.time" : "time", timeUnits, model.place);
  }

  get(id: string): Sym | undefined {
    return this.byId.get(id)?.variable.symbol;
  }

  keys(): Iterable<string> {
    return this.byId.keys();
  }

  /** Whether a compartment has no dimensions, and nothing gives it a size. */
  isPoint({ id, element, start }: Entity): boolean {
    if (start || numberOf(element, "spatialDimensions") !== 0) return false;
    const setters = ["listOfInitialAssignments", "listOfRules"].flatMap((list) => itemsOf(this.document.model, list));
    return !setters.some((setter) => (attribute(setter, "symbol") ?? attribute(setter, "variable")) === id);
  }

  /** The entity that an id in maths stands for. */
  behind(expr: Expr): Entity | undefined {
    return this.bySymbol.get(expr);
  }

  /** The entity that an attribute names, which must be of one of `kinds`. */
  named(element: XmlElement, name: string, ...kinds: Entity["kind"][]): Entity {
    const id = requiredAttribute(element, name);
    const { place } = element;
    const entity =
      this.byId.get(id) ?? fail(`nothing has the id ${id}`, { place, remedy: suggestion(id, this.keys()) });
    if (kinds.includes(entity.kind)) return entity;
    return fail(`${id} cannot be the ${name} of <${element.name}>`, { place, cause: `it is a ${entity.kind}` });
  }

  /** What a rule, an initial assignment or an event assigns to. */
  target(element: XmlElement, name: string): Entity {
    return this.named(element, name, "compartment", "species", "parameter", "stoichiometry");
  }

  private defaultUnits(name: string, inLevel2: string): string {
    const { level, model } = this.document;
    if (level === 3) return attribute(model, `${name}Units`) ?? "";
    const redefined = itemsOf(model, "listOfUnitDefinitions").find(
      (definition) => attribute(definition, "id") === name,
    );
    return redefined ? "" : inLevel2;
  }

  private add(entity: Entity): void {
    const { id, element, variable } = entity;
    if (this.byId.has(id)) fail(`two elements have the id ${id}`, { place: element.place });
    this.byId.set(id, entity);
    this.bySymbol.set(variable.symbol, entity);
  }

  private addPlain(kind: Entity["kind"], id: string, element: XmlElement, units: string, valueName?: string): void {
    const variable = draftOf(id, units, element.place);
    const value = valueName === undefined ? undefined : numberOf(element, valueName);
    const start = value === undefined ? undefined : { of: variable, value: constant(value) };
    this.add({ kind, id, element, constant: flagOf(element, "constant", true), variable, primary: variable, start });
  }

  private addSpecies(element: XmlElement): void {
    const { place } = element;
    const id = idOf(element);
    const compartment = this.named(element, "compartment", "compartment");
    const units = attribute(element, "substanceUnits") ?? this.defaultUnits("substance", "mole");
    const amount = draftOf(id, units, place);
    const concentration = this.isPoint(compartment)
      ? undefined
      : draftOf(`[${id}]`, per(units, compartment.variable.units), place);
    const [initialAmount, initialConcentration] = ["initialAmount", "initialConcentration"].map((name) =>
      numberOf(element, name),
    );
    if (initialAmount !== undefined && initialConcentration !== undefined)
      fail(`${id} has both an initial amount and an initial concentration`, { place, remedy: "Remove one of them" });
    const value = initialAmount ?? initialConcentration;
    const of =
      (initialConcentration === undefined ? amount : concentration) ??
      decline(`${id} cannot have a concentration`, { place, cause: `${compartment.id} has no dimensions and no size` });
    this.add({
      kind: "species",
      id,
      element,
      constant: flagOf(element, "constant", false),
      variable: flagOf(element, "hasOnlySubstanceUnits", false) ? amount : (concentration ?? amount),
      primary: amount,
      start: value === undefined ? undefined : { of, value: constant(value) },
      species: { compartment, amount, concentration, boundary: flagOf(element, "boundaryCondition", false) },
    });
  }
}
