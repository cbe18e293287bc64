/** The options of a comparison, checked and with their defaults. */
import type { Engines } from "../../engines/engine.js";
import { checkChoice, checkCount, refuse } from "../../runtime/ts/option-error.js";
import { checkNumber, planOf } from "../../runtime/ts/plan.js";
import { type CompareInput, type CompareOptions, MEASURES } from "./options.js";

export function settle(
  { files: _files, onProgress: _progress, onWarning: _warning, ...options }: CompareOptions,
  { engines }: Engines,
) {
  const { schemes, reference, target, tables = false, timeLimit = 2, repeats = 5 } = options;
  if (!Array.isArray(schemes) || schemes.length === 0) refuse("--schemes must name at least one scheme");
  const twice = schemes.find((name, i) => schemes.indexOf(name) < i);
  if (twice !== undefined) refuse(`--schemes names ${twice} twice`);
  if (reference && (reference.length !== 2 || reference[0] === reference[1]))
    refuse("--reference must name two different schemes", "The first computes it, and the second confirms it.");
  if (typeof tables !== "boolean" && tables !== "both") refuse(`tables must be true, false or "both", not ${tables}`);
  checkNumber("--target", target, "positive");
  checkNumber("--time-limit", timeLimit, "positive");
  checkCount("--repeats", repeats, 1000);
  const measure = checkChoice("--measure", options.measure ?? "rrms", MEASURES);
  const engine = checkChoice("--engine", options.engine ?? "wasm", Object.keys(engines)) as NonNullable<
    CompareOptions["engine"]
  >;
  return { ...options, tables, timeLimit, repeats, measure, engine };
}

export type Settled = ReturnType<typeof settle>;

/** All the options as they hold for one model. */
export type Settings = Settled & { readonly input: string; readonly end: number; readonly sample: number };

export function settingsFor(given: CompareInput, options: Settled): Settings {
  const entries = Object.entries(typeof given === "string" ? { input: given } : given);
  const study = { ...options, ...Object.fromEntries(entries.filter(([, value]) => value !== undefined)) } as Settings;
  const { end = refuse("--end is required"), steps, tolerances, atol, maxStep } = study;
  checkNumber("--end", end, "positive");
  for (const [name, list] of Object.entries({ steps, tolerances, record: study.record }))
    if (list?.length === 0) refuse(`--${name} is empty`);
  for (const step of steps ?? []) checkNumber("each of --steps", step, "positive");
  for (const rtol of tolerances ?? [])
    if (!(rtol > 0 && rtol < 1)) refuse(`each of --tolerances must be between 0 and 1, not ${rtol}`);
  if (tolerances && study.fixed) refuse("--tolerances cannot be used with --fixed");
  if (!Number.isFinite(study.threshold ?? 0)) refuse(`--threshold must be a finite number, not ${study.threshold}`);
  const { settings } = planOf({ end, sample: study.sample, atol, maxStep });
  return { ...study, sample: settings.sampleNumerator / settings.sampleDenominator };
}
