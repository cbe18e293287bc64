/** SBML core, levels 2 and 3, to the flat model. */
import type { Place, Source, Warn } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import { div, mul, sub } from "../../math/arithmetic.js";
import type { Equation } from "../../math/equation.js";
import { convert, type Expr, ONE, symbol, ZERO } from "../../math/graph.js";
import type { Alias, Model } from "../../model/model.js";
import { aliasesByName, aliasOf, type Draft, rateSymbolOf } from "../draft.js";
import { type Files, stemOf } from "../files.js";
import { type Tolerate, tolerating } from "../tolerate.js";
import { attribute, type XmlElement } from "../xml/element.js";
import { type Document, itemsOf, mathOf, readDocument } from "./document.js";
import { Entities, type Entity } from "./entities.js";
import { findEvents, resetsOf } from "./events.js";
import { withoutGaps } from "./gaps.js";
import { assignLaws, matchAlgebraic, sizeSetters } from "./laws.js";
import { Maths } from "./maths.js";
import { readReactions } from "./reactions.js";
import { converted, secondaryOf } from "./species.js";

/** Ids that infix text would take for operators. There they go by `model.ID`. */
const KEYWORDS = ["and", "or", "not"];

const isComputed = ({ law }: Entity): boolean => law?.kind === "assignment" || law?.kind === "algebraic";

class Reader {
  private readonly entities: Entities;
  private readonly maths: Maths;
  private readonly equations: Equation[] = [];
  /** Until it is known what the algebraic rules compute, rateOf cannot be read. */
  private knowsLaws = false;

  constructor(
    private readonly document: Document,
    private readonly tolerate: Tolerate,
  ) {
    this.entities = new Entities(document);
    const functions = itemsOf(document.model, "listOfFunctionDefinitions");
    const rateOf = (operand: Expr, place: Place): Expr => {
      const entity = this.entities.behind(operand) ?? fail("rateOf takes an id, and no other expression", { place });
      return this.knowsLaws ? this.rateOf(entity, place) : symbol("rate");
    };
    this.maths = new Maths(functions, this.entities.time.symbol, rateOf, tolerate);
  }

  read(name: string): Model {
    const { document, entities, maths, tolerate, equations } = this;
    const { model } = document;
    const all = [...entities.byId.values()];
    assignLaws(model, entities, tolerate);
    const events = findEvents(model, entities, tolerate);
    const assigned = new Set(events.flatMap(({ assignments }) => [...assignments.keys()]));
    const varies = (entity: Entity): boolean => entity.law !== undefined || assigned.has(entity);
    const rules = itemsOf(model, "listOfRules");
    const algebraic = rules.filter(({ name }) => name === "algebraicRule").flatMap((rule) => this.equationOf(rule));
    const started = this.initialAssignments();
    const formulas = matchAlgebraic(algebraic, entities, { assigned, started }, tolerate);
    this.knowsLaws = true;
    for (const [entity, math] of started) entity.start = { of: entity.variable, value: this.valueOf(math) };
    for (const equation of rules.flatMap((rule) => this.equationOf(rule))) equations.push(equation);

    const kinetics = readReactions(document, entities, maths, tolerate);
    for (const equation of kinetics.equations) equations.push(equation);
    for (const { left, right } of equations) {
      const entity = entities.behind(left);
      if (entity) formulas.set(entity, right);
    }
    const setsItsSize = sizeSetters(entities, formulas, "start");
    for (const entity of all) {
      const { species, start, variable, element } = entity;
      // Where a concentration decides its compartment's size, the amount cannot come first.
      const circular = species && start?.of === variable && setsItsSize(entity) && !varies(species.compartment);
      if (circular && !entity.primary.rate) entity.primary = variable;
      const flow = kinetics.flows.get(entity);
      if (flow && species) {
        const right = converted(entity, flow, species.amount, entity.primary);
        equations.push({ left: rateSymbolOf(entity.primary, this.entities.time), right, place: element.place });
      }
      this.start(entity, assigned.has(entity));
      this.link(entity, !setsItsSize(entity));
    }

    const dilutable = all.filter(
      (entity) =>
        entity.law?.kind === "rate" &&
        entity.primary === entity.species?.concentration &&
        varies(entity.species.compartment),
    );
    const drivesItsSize = sizeSetters(entities, formulas, "run");
    const resets = resetsOf(
      events,
      entities,
      maths,
      dilutable.filter((entity) => !drivesItsSize(entity)),
    );
    for (const { place } of itemsOf(model, "listOfConstraints").filter(mathOf))
      tolerate("constraints", "constraints are not checked", { place, cause: "the run goes on if one is violated" });

    const forms = all.flatMap(({ species, variable }) =>
      species ? [species.amount, species.concentration ?? []] : variable,
    );
    const variables = [entities.time, ...forms.flat()];
    const aliases = aliasesByName(variables.flatMap(aliasesOf));
    return {
      name,
      variables,
      time: entities.time,
      aliases,
      equations: withoutGaps(equations, variables, resets, tolerate),
      resets,
    };
  }

  private valueOf(math: XmlElement): Expr {
    return convert(this.maths.read(math, this.entities), "real");
  }

  /** The <math> of each. */
  private initialAssignments(): Map<Entity, XmlElement> {
    const seen = new Map<Entity, XmlElement>();
    for (const assignment of itemsOf(this.document.model, "listOfInitialAssignments")) {
      const [entity, math] = [this.entities.target(assignment, "symbol"), mathOf(assignment)];
      if (!math) continue;
      if (seen.has(entity) || entity.law?.kind === "assignment") {
        const other = seen.has(entity) ? "another" : "an assignment rule";
        fail(`${entity.id} has an initial assignment and ${other}`, { place: assignment.place, remedy: "Remove one" });
      }
      seen.set(entity, math);
    }
    return seen;
  }

  private equationOf(rule: XmlElement): Equation | [] {
    const math = mathOf(rule);
    if (!math) return [];
    const target = rule.name === "algebraicRule" ? undefined : this.entities.target(rule, "variable").variable;
    const left = target && (rule.name === "rateRule" ? rateSymbolOf(target, this.entities.time) : target.symbol);
    return { left: left ?? ZERO, right: this.valueOf(math), place: rule.place };
  }

  private start(entity: Entity, isAssigned: boolean): void {
    const { kind, id, start, law, primary, element } = entity;
    const { place } = element;
    if (law?.kind === "assignment") return;
    if (start) {
      // A guess is converted at the size that is written: the true one might need the very unknown.
      const size = law?.kind === "algebraic" ? (entity.species?.compartment.start?.value ?? ONE) : undefined;
      primary.initial = converted(entity, start.value, start.of, primary, size);
    } else if (kind === "compartment" && !isComputed(entity)) {
      primary.initial = ONE;
      if (this.entities.isPoint(entity)) return;
      const remedy = `Give it one, or use --set ${id}=VALUE`;
      this.tolerate("missing sizes", `the compartment ${id} has no size, and is taken to have 1`, { place, remedy });
    } else if (isAssigned && !law) {
      // As a state, it is reported for what it lacks: an initial value.
      this.equations.push({ left: rateSymbolOf(primary, this.entities.time), right: ZERO, place });
    }
  }

  /** Adds the equation of a species' other form. */
  private link(entity: Entity, settable: boolean): void {
    const { primary, element } = entity;
    const other = secondaryOf(entity);
    if (!other) return;
    const right = converted(entity, primary.symbol, primary, other);
    this.equations.push({ left: other.symbol, right, place: element.place });
    if (settable) other.formOf = { variable: primary, value: converted(entity, other.symbol, other, primary) };
  }

  private rateOf(entity: Entity, place: Place): Expr {
    const { id, law, primary, variable } = entity;
    if (isComputed(entity)) {
      primary.solved = true;
      const cause = "the rate is found from that rule, but other tools may refuse this";
      this.tolerate("rates of rules", `SBML allows no rateOf of ${id}, which a rule computes`, { place, cause });
    }
    const rate = law ? rateSymbolOf(primary, this.entities.time) : ZERO;
    if (primary === variable) return rate;
    // (n/V)' = (n' - (n/V) V')/V
    const { compartment } = present(entity.species);
    return div(sub(rate, mul(variable.symbol, this.rateOf(compartment, place))), compartment.variable.symbol);
  }
}

function aliasesOf(variable: Draft): Alias[] {
  const { name } = variable.symbol;
  return KEYWORDS.includes(name) ? [aliasOf(variable), aliasOf(variable, `model.${name}`)] : [aliasOf(variable)];
}

export function readSbml(source: Source, _files: Files, warn: Warn): Model {
  return tolerating(warn, (tolerate) => {
    const document = readDocument(source, tolerate);
    return new Reader(document, tolerate).read(attribute(document.model, "id") || stemOf(source.file));
  });
}
