import { classify, type StateClass } from "../compose/classes.js";
import { liftCalls } from "../compose/lift.js";
import { checkDetermined, roll } from "../compose/roll.js";
import type { Place, Source, Warn } from "../diagnostics/diagnostic.js";
import { fail, present } from "../diagnostics/error.js";
import { suggestion } from "../diagnostics/wording.js";
import { decode } from "../formats/decode.js";
import { fileNameOf, readSource } from "../formats/files.js";
import { kindOf, readModel } from "../formats/registry.js";
import { findReferenced } from "../formats/relml/find.js";
import { readRelation } from "../formats/relml/read.js";
import { readScheme } from "../formats/tecml/read.js";
import { postOrder } from "../math/traverse.js";
import { analyse } from "../model/analyse.js";
import type { Dynamics } from "../model/dynamics.js";
import { Directory } from "../model/lookup.js";
import type { Model } from "../model/model.js";
import type { FileReference, Relation } from "../model/relation.js";
import type { Scheme } from "../scheme/scheme.js";
import { changedModel, refuseSolvedScales } from "./changes.js";
import { overridesOf } from "./overrides.js";
import { type Pacing, paced } from "./pacing.js";
import { DEFAULT_SCHEME, type Environment, type Inputs } from "./request.js";

/** A model and a scheme, read and analysed. */
export interface Problem {
  /** Its states are in the order of the classes. */
  readonly dynamics: Dynamics;
  readonly directory: Directory;
  readonly scheme: Scheme;
  readonly classes: readonly StateClass[];
  /** Whether the user or a relation named the scheme. */
  readonly schemeChosen: boolean;
  /** The names in `Inputs.set`. */
  readonly set: readonly string[];
  /** The full names of what `Inputs.define` replaces. */
  readonly defined: readonly string[];
  /** The names in `Inputs.sensitivity`. */
  readonly sensitivity: readonly string[];
  readonly pacing: Pacing | undefined;
  /** Whether the scheme estimates its error. */
  readonly adaptive: boolean;
  /** Roughly, for one step. */
  readonly operations: number;
  /** The parts of one step that run side by side. */
  readonly split: number;
  readonly warn: Warn;
}

type Shelf = keyof Environment["bundled"];

/** A file, or else the bundled file of that name. */
export function open({ files, bundled }: Environment, name: string, shelves: readonly Shelf[], place?: Place): Source {
  const bytes = files.read(name);
  if (bytes) return { file: name, text: decode(bytes, name) };
  const paths = new Map(shelves.flatMap((shelf) => [...bundled[shelf]]));
  const path = paths.get(name);
  if (path) return readSource(files, path);
  if (/[./\\]/.test(name)) return readSource(files, name, place);
  const ownScheme = shelves.includes("schemes") && files.read(`${name}.tecml`) && `Did you mean ${name}.tecml?`;
  const misplaced = bundled.schemes.has(name) && `${name} is a scheme. In a list of schemes, put commas and no spaces.`;
  return fail(`there is no file or bundled ${shelves[0]?.slice(0, -1)} named ${name}`, {
    place,
    remedy:
      ownScheme ||
      misplaced ||
      (suggestion(name, paths.keys()) ?? `The bundled ones are ${[...paths.keys()].join(", ")}`),
  });
}

/** What one file names is looked for near that file first. */
export function follow(environment: Environment, { name, place }: FileReference, shelf: Shelf, flag: string): Source {
  const path = findReferenced(environment.files, place.source.file, name);
  if (path) return readSource(environment.files, path, place);
  if (!/[./\\]/.test(name)) return open(environment, name, [shelf], place);
  return fail(`cannot find ${name}`, {
    place,
    cause: `it is not beside ${fileNameOf(place.source.file)}, in a folder above that, or in the working folder`,
    remedy: `Correct the name${flag && `, or ${flag}`}`,
  });
}

/** With its starter. */
export function schemeIn(source: Source, environment: Environment): Scheme {
  return readScheme(source, {
    warn: environment.warn,
    starter: (name, place) => follow(environment, { name, place }, "schemes", ""),
  });
}

function operationsOf({ blocks }: Dynamics, scheme: Scheme): number {
  const model = postOrder(
    blocks.flatMap(({ equations }) => equations.flatMap(({ left, right }) => [left, right])),
  ).length;
  const lifted = liftCalls(scheme);
  const implicit = roll(lifted, [{ start: 0, length: 1, groups: [] }]).blocks.some(({ kind }) => kind !== "assignment");
  const points = new Set([...lifted.calls.values()].map(({ state }) => state)).size;
  return model * (implicit ? 2 * points + 4 : points) + 10;
}

/** The model with all that the user changes in it. */
function analyseChanged(written: Model, inputs: Inputs, relation: Relation | undefined, { files, warn }: Environment) {
  const model = changedModel(written, inputs, files);
  const directory = new Directory(model);
  const overrides = overridesOf(inputs, relation, { model, directory, files });
  const analysed = analyse(model, overrides, warn);
  refuseSolvedScales(analysed);
  const defined = [...overrides.definitions.keys()].map(({ symbol }) => symbol.name);
  if (!inputs.pace) return { analysed, directory, defined, pacing: undefined };

  const { value, pacing, ...changed } = paced(inputs.pace, analysed, { directory, files, time: analysed.time });
  const stimulus = present(model.variables.find(({ symbol }) => symbol === pacing.stimulus.variable.symbol));
  const definitions = new Map([...overrides.definitions, [stimulus, { value }]]);
  const again = analyse(changed.model, { ...overrides, definitions }, () => {});
  return { analysed: again, directory: new Directory(changed.model), defined, pacing };
}

export function load(inputs: Inputs, environment: Environment): Problem {
  const { files, warn } = environment;
  const input = open(environment, inputs.input, ["models", "relations"]);
  const kind = kindOf(input);
  if (kind === "scheme")
    fail(`${input.file} is a scheme, not a model`, { remedy: `Give a model, and add --scheme ${inputs.input}` });
  const inputRelation = kind === "relation" ? readRelation(input) : undefined;
  const relation: Relation | undefined =
    inputs.relml === undefined ? inputRelation : readRelation(open(environment, inputs.relml, ["relations"]));
  if (inputRelation && !inputRelation.model)
    fail(`${input.file} names no model`, {
      remedy: `Add <cellml filename="…"/>, or give the model and --relml ${inputs.input}`,
    });

  const written = readModel(
    inputRelation?.model ? follow(environment, inputRelation.model, "models", "give the model and --relml") : input,
    files,
    warn,
  );
  const { analysed, directory, defined, pacing } = analyseChanged(written, inputs, relation, environment);

  const named = relation?.scheme ?? inputRelation?.scheme;
  const source =
    inputs.scheme === undefined && named
      ? follow(environment, named, "schemes", "choose one with --scheme")
      : inputs.scheme === undefined
        ? readSource(files, environment.bundled.schemes.get(DEFAULT_SCHEME) ?? DEFAULT_SCHEME)
        : open(environment, inputs.scheme, ["schemes"]);
  const scheme = schemeIn(source, environment);
  const { dynamics, classes } = classify(analysed, scheme, warn);
  checkDetermined(roll(liftCalls(scheme), classes), [scheme.output], classes);
  return {
    dynamics,
    directory,
    warn,
    scheme,
    classes,
    schemeChosen: inputs.scheme !== undefined || named !== undefined,
    set: [...(inputs.set?.keys() ?? [])],
    defined,
    pacing,
    sensitivity: inputs.sensitivity ?? [],
    split: inputs.split ?? 1,
    adaptive: scheme.error !== undefined,
    operations: operationsOf(dynamics, scheme),
  };
}
