import { fail } from "../diagnostics/error.js";
import type { Files } from "../formats/files.js";
import { buildExpression } from "../formats/infix/build.js";
import { div, sub } from "../math/arithmetic.js";
import type { Expr } from "../math/graph.js";
import { symbolsIn } from "../math/traverse.js";
import type { Directory } from "../model/lookup.js";
import type { Model, Variable } from "../model/model.js";
import { clockOf, type Definition, givenTo, type Overrides, resolveAssignments } from "../model/overrides.js";
import type { Relation } from "../model/relation.js";
import { parseNaming, scopeOf, type Vocabulary } from "./expressions.js";
import type { Inputs } from "./request.js";

function definitionOf(text: string, vocabulary: Vocabulary): [Variable, Definition] {
  const { name, right, place, namePlace } = parseNaming("--define", text);
  const { variable, scale, offset } = vocabulary.directory.get(name, namePlace);
  const value = buildExpression(right, scopeOf(vocabulary));
  const [defined, converted] = givenTo(variable, div(sub(value, offset), scale));
  if (symbolsIn([value]).some((read) => read === variable.symbol || read === defined.symbol)) {
    fail(`${name} is defined in terms of itself`, {
      place,
      cause: "a definition replaces the old equation, so the old value no longer exists",
      remedy: "Write the new equation out in full, or multiply it with --scale",
    });
  }
  return [defined, { value: converted, place }];
}

/** The user's changes, by the model's own variables and in their units. */
export function overridesOf(
  inputs: Inputs,
  relation: Relation | undefined,
  { model, directory, files }: { model: Model; directory: Directory; files: Files },
): Overrides {
  const assignments = resolveAssignments(relation?.assignments ?? [], directory);
  const time = clockOf(model, assignments)?.symbol;
  const values = new Map<Variable, Expr>();
  const namesSet = new Map<Variable, string>();
  for (const [name, value] of inputs.set ?? []) {
    const alias = directory.get(name);
    const [variable, converted] = givenTo(alias.variable, (value - alias.offset) / alias.scale);
    if (namesSet.has(variable))
      fail(`${namesSet.get(variable)} and ${name} are the same variable`, { remedy: "Give it one value" });
    namesSet.set(variable, name);
    values.set(variable, converted);
  }
  const definitions = new Map<Variable, Definition>();
  for (const text of inputs.define ?? []) {
    const [variable, definition] = definitionOf(text, { directory, files, time });
    if (definitions.has(variable))
      fail(`${variable.symbol.name} is defined twice`, {
        place: definition.place,
        remedy: "Keep one of the definitions",
      });
    definitions.set(variable, definition);
  }
  return { assignments, values, definitions };
}
