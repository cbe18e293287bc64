/** `--let` and `--scale`, which add variables and equations to a model. */

import { fail } from "../diagnostics/error.js";
import type { Files } from "../formats/files.js";
import { buildExpression } from "../formats/infix/build.js";
import { mul } from "../math/arithmetic.js";
import type { Equation } from "../math/equation.js";
import { convert, symbol } from "../math/graph.js";
import { substituter, symbolsIn } from "../math/traverse.js";
import type { Dynamics } from "../model/dynamics.js";
import { Directory } from "../model/lookup.js";
import type { Model, Variable } from "../model/model.js";
import { targetsOf } from "../model/resets.js";
import { parseNaming, scopeOf, type Vocabulary } from "./expressions.js";
import type { Inputs } from "./request.js";

export function withVariable(model: Model, variable: Variable, ...equations: Equation[]): Model {
  const {
    symbol: { name },
    units,
  } = variable;
  return {
    ...model,
    variables: [...model.variables, variable],
    aliases: new Map([...model.aliases, [name, { name, variable, units, scale: 1, offset: 0 }]]),
    equations: [...model.equations, ...equations],
  };
}

const vocabularyOf = (model: Model, files: Files): Vocabulary => ({
  directory: new Directory(model),
  files,
  time: model.time?.symbol,
});

/** A number makes a parameter, and anything else a variable. */
function withLet(model: Model, text: string, files: Files): Model {
  const { name, units, right, place, namePlace } = parseNaming("--let", text, true);
  const vocabulary = vocabularyOf(model, files);
  if (vocabulary.directory.find(name) || [...model.aliases.keys()].some((known) => known.endsWith(`.${name}`))) {
    const remedy = "Choose another name, or change that variable with --set, --define or --scale";
    fail(`${model.name} already has a variable ${name}`, { place: namePlace, remedy });
  }
  const value = convert(buildExpression(right, scopeOf(vocabulary)), "real");
  const variable = { symbol: symbol(name), units, dimensionless: units === "", place };
  return value.kind === "constant"
    ? withVariable(model, { ...variable, initial: value })
    : withVariable(model, variable, { left: variable.symbol, right: value, place });
}

const UNSCALED = "_unscaled";

/**
 * The variable's value or equation goes to a new one, of which it becomes a multiple. As another form of that one, it
 * passes on whatever it is set to or defined as.
 */
function withScale(model: Model, text: string, files: Files): Model {
  const { name, right, place, namePlace } = parseNaming("--scale", text);
  const vocabulary = vocabularyOf(model, files);
  const old = vocabulary.directory.get(name, namePlace).variable;
  const factor = buildExpression(right, scopeOf(vocabulary));
  const subject = old.symbol;
  const refuse = (cause: string, remedy: string): never => fail(`${name} cannot be scaled`, { place, cause, remedy });
  if (old === model.time) refuse("it is the time", "Scale a rate constant instead");
  if (old.rate || targetsOf(model.resets).includes(old))
    refuse("it is a state", "Scale a term of its rate, or give it another initial value with --set");
  if (symbolsIn([factor]).includes(subject))
    refuse("the factor names it", `Write only the factor, as in '${name} = 0.5'`);

  const defining =
    model.equations.find(({ left }) => left === subject) ??
    (old.initial ? undefined : model.equations.find(({ right: side }) => side === subject));
  if (!defining && !old.initial) refuse("it has no value, and no equation of its own", "Use --define");
  if (old.formOf?.variable.symbol.name === subject.name + UNSCALED) {
    const equations = model.equations.map((e) => (e === defining ? { ...e, right: mul(e.right, factor) } : e));
    return { ...model, equations };
  }

  const base = { ...old, symbol: symbol(subject.name + UNSCALED), formOf: undefined };
  if (model.aliases.has(base.symbol.name)) refuse(`the model has a ${base.symbol.name}`, "Use --define");
  const scaled = { ...old, initial: undefined, solved: undefined, formOf: { variable: base, value: subject } };
  const put = substituter(new Map([[subject, base.symbol]]));
  const changed = {
    ...model,
    variables: model.variables.map((variable) => (variable === old ? scaled : variable)),
    aliases: new Map(
      [...model.aliases].map(([key, alias]) => [key, alias.variable === old ? { ...alias, variable: scaled } : alias]),
    ),
    equations: model.equations.map((e) => (e === defining ? { ...e, left: put(e.left), right: put(e.right) } : e)),
  };
  return withVariable(changed, base, { left: subject, right: mul(base.symbol, factor), place });
}

export function changedModel(model: Model, inputs: Inputs, files: Files): Model {
  const extended = (inputs.let ?? []).reduce((soFar, text) => withLet(soFar, text, files), model);
  return (inputs.scale ?? []).reduce((soFar, text) => withScale(soFar, text, files), extended);
}

/** A factor would be lost if the model's equations were solved for what it multiplies. */
export function refuseSolvedScales({ algebraics, blocks }: Dynamics): void {
  for (const { symbol: scaled, formOf } of algebraics) {
    const base = formOf?.variable.symbol;
    if (base?.name !== scaled.name + UNSCALED) continue;
    const block = blocks.find(({ unknowns }) => unknowns.includes(base));
    const equation = block?.equations[block.unknowns.indexOf(base)];
    if (!equation || equation.left === base || equation.right === base) continue;
    const cause = "it is solved for, and has no equation of its own";
    fail(`${scaled.name} cannot be scaled`, { place: equation.place, cause, remedy: "Scale a term of that equation" });
  }
}
