/** The types of the public functions' arguments, at run time. Their ranges are checked where they are used. */

import * as v from "valibot";
import type { BiomarkerOptions } from "../compiler/voltage.js";
import { listOf, suggestion } from "../diagnostics/wording.js";
import { refuse } from "../runtime/ts/option-error.js";
import type { ComparedModel, CompareOptions } from "../study/compare/options.js";
import type {
  CompileOptions,
  ConvertOptions,
  FileOptions,
  ModelOptions,
  RunOptions,
  StartOptions,
  ThresholdOptions,
} from "../study/options.js";
import type { StiffnessOptions } from "../study/stiffness/result.js";

/** Its message is what a value must be, as in "must be a number". */
type Schema = v.GenericSchema;
/** A schema for every member, so that the type and its check cannot drift apart. */
type Members<T> = { readonly [Key in keyof T]-?: Schema };

/** Unlike `instanceof`, it also knows an object from another frame or context. */
const classOf = (value: unknown): string => Object.prototype.toString.call(value).slice("[object ".length, -1);
const ofClass = <T>(name: string, wanted: string) => v.custom<T>((value) => classOf(value) === name, wanted);

const STRING = v.string("a string");
/** NaN too, which `v.number` refuses: the check of its range says more. */
const NUMBER = v.custom<number>((value) => typeof value === "number", "a number");
const BOOLEAN = v.boolean("a boolean");
const FUNCTION = v.function("a function");
const BYTES = ofClass("Uint8Array", "a Uint8Array");
const SIGNAL = ofClass("AbortSignal", "an AbortSignal");
const OBJECT = ofClass<Record<string, unknown>>("Object", "an object");

const arrayOf = <T>(item: v.GenericSchema<T>) => v.array(item, "an array");
const oneOf = (...options: Schema[]): Schema => v.union(options);

const COLUMN = v.pipe(
  v.custom<ArrayLike<number>>((value) => typeof value === "object" && "length" in Object(value), "an array of numbers"),
  v.transform((items) => Array.from(items)),
  arrayOf(NUMBER),
  v.transform((items) => new Float64Array(items)),
);

/** By way of a Map, because `v.record` drops keys such as "constructor". */
const recordOf = (item: Schema): Schema =>
  v.pipe(
    OBJECT,
    v.transform((record) => new Map(Object.entries(record))),
    v.map(STRING, item),
    v.transform((map) => Object.fromEntries(map)),
  );

/** These members and no others. They may be inherited, and one that is `undefined` counts as left out. */
function objectOf<T>(members: Members<T>, required: readonly (keyof T)[] = []): Schema {
  const keys = Object.keys(members) as (keyof T & string)[];
  const defined = (given: Record<string, unknown>) => {
    const entries = keys.map((key): [string, unknown] => [key, given[key]]);
    for (const key in given) entries.push([key, given[key]]);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  };
  const remedy = ({ input }: v.StrictObjectIssue) =>
    suggestion(String(input), keys) ?? `It takes ${listOf(keys, keys.length)}.`;
  const entry = (key: keyof T) => [key, required.includes(key) ? members[key] : v.optional(members[key])];
  // Lazy, so that a command builds only its own. The keys come first, since a misspelt one is why another is missing.
  return v.lazy(() => {
    const known = v.strictObject(v.entriesFromList<string[], Schema>(keys, v.optional(v.unknown())), remedy);
    return v.pipe(OBJECT, v.transform(defined), known, v.object(Object.fromEntries(keys.map(entry))));
  });
}

const NAMES = arrayOf(STRING);
const VALUES = recordOf(NUMBER);

const FILES: Members<FileOptions> = { files: recordOf(oneOf(STRING, BYTES)), onWarning: FUNCTION };
const CHANGES = { relml: STRING, define: NAMES, let: NAMES, scale: NAMES, set: VALUES };
const MODEL: Members<ModelOptions> = { scheme: STRING, ...CHANGES, split: NUMBER, ...FILES };
const CONTROL = { end: NUMBER, atol: NUMBER, maxStep: NUMBER };
const BEATS: Members<BiomarkerOptions> = { voltage: STRING, threshold: NUMBER };
const STATE = oneOf(STRING, OBJECT);
const TRAJECTORY = { ...CONTROL, rtol: NUMBER, loadState: STATE, onProgress: FUNCTION };

const CELLS = oneOf(NUMBER, STRING, recordOf(COLUMN));

const START: Members<StartOptions> = {
  start: NUMBER,
  dt: NUMBER,
  rtol: NUMBER,
  atol: NUMBER,
  maxStep: NUMBER,
  cells: CELLS,
  loadState: STATE,
  engine: STRING,
  threads: NUMBER,
  device: STRING,
  signal: SIGNAL,
  tables: BOOLEAN,
  scheme: STRING,
  ...CHANGES,
  ...FILES,
};

const SWEEP = recordOf(oneOf(STRING, COLUMN));
const PACING = {
  pace: oneOf(NUMBER, STRING, arrayOf(NUMBER)),
  beats: NUMBER,
  s2: oneOf(NUMBER, STRING),
  stimulus: STRING,
  steady: BOOLEAN,
};
const { start: _start, ...CELLS_ON_ENGINE } = START;
const THRESHOLD: Members<ThresholdOptions> = {
  ...PACING,
  ...BEATS,
  sweep: SWEEP,
  ranks: NUMBER,
  split: NUMBER,
  ...CELLS_ON_ENGINE,
};

const RUN: Members<RunOptions> = {
  ...TRAJECTORY,
  ...PACING,
  last: NUMBER,
  sweep: SWEEP,
  measure: NAMES,
  window: arrayOf(arrayOf(NUMBER)),
  keepGoing: BOOLEAN,
  summary: BOOLEAN,
  keep: STRING,
  sample: oneOf(NUMBER, v.literal("steps", '"steps"')),
  from: NUMBER,
  record: NAMES,
  sensitivity: NAMES,
  ranks: NUMBER,
  split: NUMBER,
  saveState: BOOLEAN,
  biomarkers: oneOf(BOOLEAN, objectOf(BEATS)),
  ...START,
};

const COMPARED_MODEL: Members<ComparedModel> = {
  ...CONTROL,
  sample: NUMBER,
  record: NAMES,
  steps: arrayOf(NUMBER),
  tolerances: arrayOf(NUMBER),
  cells: CELLS,
  loadState: STATE,
  ...BEATS,
  ...CHANGES,
};

const COMPARE: Members<CompareOptions> = {
  schemes: NAMES,
  ...COMPARED_MODEL,
  fixed: BOOLEAN,
  tables: oneOf(BOOLEAN, STRING),
  target: NUMBER,
  measure: STRING,
  reference: NAMES,
  timeLimit: NUMBER,
  repeats: NUMBER,
  engine: STRING,
  device: STRING,
  onProgress: FUNCTION,
  ...FILES,
};

const COMPARED = [STRING, objectOf({ input: STRING, ...COMPARED_MODEL }, ["input"])];

/** The input and the options of each function. */
const SIGNATURES = {
  run: [STRING, objectOf(RUN)],
  findThreshold: [STRING, objectOf(THRESHOLD)],
  startCells: [STRING, objectOf(START)],
  compile: [
    STRING,
    objectOf<CompileOptions>(
      { target: STRING, output: STRING, dt: NUMBER, name: STRING, tables: BOOLEAN, voltage: STRING, ...MODEL },
      ["target"],
    ),
  ],
  explain: [STRING, objectOf(MODEL)],
  check: [STRING, objectOf({ files: FILES.files })],
  convert: [STRING, objectOf<ConvertOptions>({ to: STRING, output: STRING, scheme: STRING, ...FILES })],
  stiffness: [
    STRING,
    objectOf<StiffnessOptions>({ ...TRAJECTORY, voltage: STRING, scheme: STRING, ...CHANGES, ...FILES }, ["end"]),
  ],
  analyseScheme: [STRING, objectOf(FILES)],
  plotStability: [oneOf(STRING, NAMES), objectOf(FILES)],
  compare: [oneOf(...COMPARED, arrayOf(oneOf(...COMPARED))), objectOf(COMPARE, ["schemes"])],
} satisfies Record<string, readonly [Schema, Schema]>;

function described(value: unknown): string {
  if (typeof value === "string") return `the string ${JSON.stringify(value.slice(0, 40))}`;
  if (typeof value === "bigint") return `the BigInt ${value}`;
  if (Object(value) !== value) return String(value);
  return `${/^[AEIO]/.test(classOf(value)) ? "an" : "a"} ${classOf(value)}`;
}

function refuseIssue({ type, path, issues: options, message, input }: v.GenericIssue, owner: string): never {
  const steps = path?.map(({ type, key }) =>
    type === "map" ? `["${key}"]` : type === "array" ? `[${key}]` : `.${key}`,
  );
  const name = owner + (steps?.join("") ?? "");
  if (type === "strict_object") refuse(`${name} is unknown`, message);
  if (type === "object") refuse(`${name} is required`);
  // An option of a union that failed further in is the one that was meant.
  const meant = options?.find((option) => option.path);
  if (meant) refuseIssue(meant, name);
  refuse(
    `${name} must be ${options?.map((option) => option.message).join(" or ") ?? message}, not ${described(input)}`,
  );
}

function checkedCopy<T>(value: T, schema: Schema, name: string): T {
  const { output, issues } = v.safeParse(schema, value, { abortEarly: true });
  return issues ? refuseIssue(issues[0], name) : (output as T);
}

/** Checked copies. Take them before the first `await`, after which the caller may have changed its own. */
export function argumentsOf<I, O>(name: keyof typeof SIGNATURES, input: I, options: O): [I, O] {
  const [inputSchema, optionsSchema] = SIGNATURES[name];
  return [checkedCopy(input, inputSchema, `${name}'s input`), checkedCopy(options, optionsSchema, `${name}'s options`)];
}

/** The same checks for a study's file, whose messages name only the key. `results` has the keys of the command's files. */
export function checkStudy(
  name: keyof typeof SIGNATURES,
  study: Record<"model" | "options" | "results", unknown>,
  results: readonly string[],
): void {
  const [inputSchema, optionsSchema] = SIGNATURES[name];
  const files = Object.fromEntries(results.map((key) => [key, key.startsWith("plot") ? oneOf(STRING, NAMES) : STRING]));
  checkedCopy(study.model, inputSchema, "model");
  checkedCopy(study.options, optionsSchema, "");
  checkedCopy(study.results, objectOf(files), "results");
}

/** The argument of `Simulation.with`. */
export function changesOf<T>(changes: T): T {
  return checkedCopy(changes, objectOf({ set: VALUES }, ["set"]), "with's changes");
}
