/** What the commands that do a study share: its flags, and its file. */
import { type Command, Option } from "commander";
import type { RunOptions, ThresholdOptions } from "../index.js";
import {
  checkDestinations,
  checkStudy,
  DEVICE_FLAG,
  ENGINES,
  type Flag,
  loadStudyFile,
  optionalNumber,
  refuse,
  type Terminal,
  writeText,
} from "../internal.js";
import { addFlags, type ModelFlags, modelOptions, SPLIT, VOLTAGE } from "./shared.js";

export type StudyFlags = ModelFlags &
  Pick<RunOptions, "device" | "engine" | "tables" | "steady" | "stimulus"> &
  Readonly<
    Partial<
      Record<"ranks" | "pace" | "beats" | "s2" | "writeStudy", string> & Record<"sweep" | "voltage", readonly string[]>
    >
  >;

const FLAGS: readonly Flag[] = [
  {
    name: "sweep",
    argument: "NAME=A,B,...|FROM:TO:STEP",
    help: "run each cell at each value; several multiply",
    repeats: true,
  },
  { name: "pace", argument: "PERIOD,...", help: "play the model's own stimulus at this period, or at each in turn" },
  { name: "beats", argument: "N", help: "the stimuli at each period (default: 1)" },
  { name: "s2", argument: "INTERVAL", help: "one more stimulus, this long after the last" },
  { name: "stimulus", argument: "NAME", help: "the variable that is the stimulus (default: found)" },
];

export function addStudyFlags(command: Command): Command {
  addFlags(command, FLAGS)
    .option("--steady", "begin in the periodic steady state")
    .addOption(new Option("--engine <NAME>", "what runs the simulator (default: auto)").choices(ENGINES))
    .option("--ranks <N>", "spread the cells, or the parts of --split, over N MPI ranks")
    .option("--tables", "interpolate functions of the voltage from a table");
  return addFlags(command, [SPLIT, DEVICE_FLAG, VOLTAGE, WRITE_STUDY]);
}

export const WRITE_STUDY: Flag = {
  name: "write-study",
  argument: "FILE.yaml",
  help: "also write this command as a study, which it then takes for its input",
};

function sweepsOf(texts: readonly string[] = []): Record<string, string> {
  const sweeps = texts.map(
    (text) =>
      /^\s*(.*\S)\s*=([^=]*)$/.exec(text)?.slice(1) ??
      refuse(`--sweep needs NAME=A,B,... or NAME=FROM:TO:STEP, not "${text}"`),
  );
  const twice = sweeps.find(([name], i) => sweeps.findIndex(([other]) => other === name) < i);
  return twice
    ? refuse(`--sweep names ${twice[0]} twice`, "Put all its values in one list.")
    : Object.fromEntries(sweeps);
}

/** A number where it is one, so that it reads as one in a study. */
const numeric = (text: string | undefined): number | string | undefined =>
  text?.trim() && Number.isFinite(Number(text)) ? Number(text) : text;

export function studyOptions(flags: StudyFlags, terminal: Terminal): ThresholdOptions {
  const { device, engine, tables, steady, stimulus } = flags;
  return {
    ...modelOptions(flags, terminal),
    sweep: sweepsOf(flags.sweep),
    ...{
      pace: numeric(flags.pace),
      beats: optionalNumber("--beats", flags.beats),
      s2: numeric(flags.s2),
      stimulus,
      steady,
    },
    ...{ engine, device, tables, ranks: optionalNumber("--ranks", flags.ranks) },
  };
}

export interface Request<Model, Options, Results> {
  readonly model: Model;
  readonly options: Options;
  readonly results: Results;
}

const LIBRARY = { run: "run", threshold: "findThreshold", stiffness: "stiffness", compare: "compare" } as const;
const ADDED = new Set(["define", "let", "scale", "measure", "window"]);
const MERGED = new Set(["set", "sweep", "biomarkers"]);

/** Flags add to a study's changes and measures, and otherwise replace what it says. */
function overlaid<T extends object>(base: object, flags: T): T {
  const result: Record<string, unknown> = { ...base };
  for (const [key, value] of Object.entries(flags)) {
    const old = result[key];
    if (value === undefined) continue;
    if (ADDED.has(key) && Array.isArray(old) && Array.isArray(value)) result[key] = [...old, ...value];
    else
      result[key] =
        MERGED.has(key) && typeof old === "object" && typeof value === "object" ? overlaid(old ?? {}, value) : value;
  }
  return result as T;
}

export const isStudy = (input: unknown): input is string => typeof input === "string" && /\.ya?ml$/i.test(input);

/** The command's request, which lies over that of its input if that is a study. */
export async function withStudy<Model, Options extends object, Results extends object>(
  command: keyof typeof LIBRARY,
  input: unknown,
  request: Request<Model, Options, Results>,
): Promise<Request<Model, Options, Results>> {
  if (!isStudy(input)) return request;
  const study = (await loadStudyFile()).readStudy(input, command, (read) =>
    checkStudy(LIBRARY[command], read, Object.keys(request.results)),
  );
  return {
    model: study.model as Model,
    options: overlaid(study.options, request.options),
    results: overlaid(study.results, request.results),
  };
}

export async function textOfStudy(
  command: keyof typeof LIBRARY,
  { model, options, results }: Request<unknown, object, object>,
  path?: string,
) {
  return (await loadStudyFile()).studyText({ command, model, options: { ...options }, results: { ...results } }, path);
}

/** Call it once the inputs have been read. */
export async function writeStudy(
  command: keyof typeof LIBRARY,
  request: Request<unknown, object, object>,
  path: string | undefined,
): Promise<void> {
  if (path === undefined) return;
  if (!isStudy(path)) refuse(`--write-study needs a name that ends in .yaml, not ${path}`);
  checkDestinations([path]);
  await writeText(path, await textOfStudy(command, request, path));
}
