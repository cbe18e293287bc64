/** What decides the course of each entity: a rule, reactions, or an algebraic rule that is matched to it. */
import { locate } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import { listOf } from "../../diagnostics/wording.js";
import type { Equation } from "../../math/equation.js";
import type { Expr } from "../../math/graph.js";
import { symbolsIn } from "../../math/traverse.js";
import { matchingOf } from "../../structure/blocks.js";
import { UNMATCHED } from "../../structure/matching.js";
import type { Tolerate } from "../tolerate.js";
import { attribute, type XmlElement } from "../xml/element.js";
import { childOf, itemsOf, mathOf } from "./document.js";
import { type Entities, type Entity, referencesOf } from "./entities.js";

/** Level 2 makes `constant` true by default, and files often forget to say otherwise. */
export function tolerateConstant(entity: Entity, { name, place }: XmlElement, tolerate: Tolerate): void {
  if (!entity.constant) return;
  tolerate("constants that change", `${entity.id} is declared constant, but <${name}> changes it`, {
    place,
    remedy: 'Give it constant="false"',
  });
}

function claim(entity: Entity, kind: NonNullable<Entity["law"]>["kind"], { place }: XmlElement): void {
  const { law, id } = entity;
  if (law && !(law.kind === "reactions" && kind === "reactions")) {
    fail(kind === "reactions" ? `both a rule and a reaction change ${id}` : `${id} has two rules`, {
      place,
      cause: `the other is on line ${locate(law.place).line}`,
      remedy: kind === "reactions" ? 'Give it boundaryCondition="true", or remove the rule' : "Remove one of them",
    });
  }
  entity.law ??= { kind, place };
  if (kind !== "reactions") entity.primary = entity.variable;
}

export function assignLaws(model: XmlElement, entities: Entities, tolerate: Tolerate): void {
  for (const rule of itemsOf(model, "listOfRules")) {
    if (rule.name === "algebraicRule" || !mathOf(rule)) continue;
    const entity = entities.target(rule, "variable");
    tolerateConstant(entity, rule, tolerate);
    claim(entity, rule.name === "rateRule" ? "rate" : "assignment", rule);
  }
  for (const reaction of itemsOf(model, "listOfReactions")) {
    const runs = mathOf(childOf(reaction, "kineticLaw")) !== undefined;
    if (runs) claim(entities.named(reaction, "id", "reaction"), "assignment", reaction);
    for (const { element } of referencesOf(reaction)) {
      if (attribute(element, "id") && mathOf(childOf(element, "stoichiometryMath")))
        claim(entities.target(element, "id"), "assignment", element);
      const entity = entities.named(element, "species", "species");
      if (!runs || entity.species?.boundary) continue;
      if (!entity.constant) claim(entity, "reactions", element);
      else {
        tolerate("constant reactants", `${entity.id} is constant, so no reaction changes it`, {
          place: element.place,
          remedy: 'Give it boundaryCondition="true"',
        });
      }
    }
  }
}

/**
 * Gives each algebraic rule an entity to compute, and returns those rules. `assigned` are what events change, and
 * `started` have initial assignments.
 */
export function matchAlgebraic(
  rules: readonly Equation[],
  entities: Entities,
  { assigned, started }: { assigned: ReadonlySet<Entity>; started: ReadonlyMap<Entity, unknown> },
  tolerate: Tolerate,
): Map<Entity, Expr> {
  const solved = new Map<Entity, Expr>();
  const free = [...entities.byId.values()].filter((entity) => !entity.constant && !entity.law && !assigned.has(entity));
  const matching = matchingOf(
    rules,
    free.map(({ variable }) => variable.symbol),
  );
  // Where there is a choice, what has no value must be computed, and a boundary species is more likely an input.
  const ranks = free.map((entity) => (!entity.start && !started.has(entity) ? 0 : entity.species?.boundary ? 2 : 1));
  for (const rank of [0, 1, 2]) matching.complete((column) => ranks[column] === rank);
  for (const [row, { right, place }] of rules.entries()) {
    const column = present(matching.columnOf[row]);
    const entity =
      free[column] ??
      fail("the model is over-determined: this algebraic rule has nothing to compute", {
        place,
        cause: "all that it names is constant, or is changed by another rule, a reaction or an event",
        remedy: 'Give its unknown constant="false", or remove the rule',
      });
    entity.law = { kind: "algebraic", place: place ?? entity.element.place };
    entity.primary = entity.variable;
    entity.variable.solved = true;
    solved.set(entity, right);
    // A value may have been forgotten, so what has one is a rival too.
    const rivals = present(matching.rows[row])
      .filter(
        (other) => matching.rowOf[other] === UNMATCHED && present(ranks[other]) <= Math.max(1, present(ranks[column])),
      )
      .map((other) => present(free[other]).id);
    if (rivals.length === 0) continue;
    tolerate(
      "ambiguous algebraic rules",
      `this algebraic rule is solved for ${entity.id}${ranks[column] ? "" : ", which has no value"}`,
      {
        place,
        cause: `it could also be solved for ${listOf(rivals)}`,
        remedy: 'Give constant="true" to what it should not change',
      },
    );
  }
  return solved;
}

/**
 * A function that tells whether the size of a species' compartment depends on that species: at time 0, where initial
 * assignments count, or during the run. `formulas` has the maths of each entity that a rule or a kinetic law computes.
 */
export function sizeSetters(
  entities: Entities,
  formulas: ReadonlyMap<Entity, Expr>,
  moment: "start" | "run",
): (entity: Entity) => boolean {
  const sourcesOf = (entity: Entity): Entity[] => {
    const { start, species, variable, primary } = entity;
    const formula = formulas.get(entity);
    const value = formula ?? (moment === "start" ? start?.value : undefined);
    const named = value ? symbolsIn([value]).flatMap((read) => entities.behind(read) ?? []) : [];
    const given = moment === "start" ? start?.of : primary;
    return species && !formula && given !== variable ? [...named, species.compartment] : named;
  };
  const known = new Map<Entity, Set<Entity>>();
  return (entity) => {
    const compartment = entity.species?.compartment;
    if (!compartment) return false;
    let reached = known.get(compartment);
    if (!reached) {
      reached = new Set([compartment]);
      for (const reader of reached) for (const source of sourcesOf(reader)) reached.add(source);
      known.set(compartment, reached);
    }
    return reached.has(entity);
  };
}
