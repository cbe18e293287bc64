/** Every scheme on every model, and their ranks. */

import type { Environment } from "../../compiler/request.js";
import { DEFAULT_SCHEME } from "../../compiler/request.js";
import { type Warn, warning } from "../../diagnostics/diagnostic.js";
import { CellstepError, fail } from "../../diagnostics/error.js";
import { type Entrant, entrantsOf, schemeNamed } from "../../lab/entrants.js";
import { type Truth, truthOf } from "./reference.js";
import type { ModelComparison, Sweep, Trial } from "./result.js";
import type { Settings, Settled } from "./settings.js";
import { type Contender, type Host, type Subject, subjectOf } from "./subject.js";
import { Sweeper } from "./sweep.js";

/** The default is a one-step scheme, so a multistep family shares neither formula, controller nor interpolant with it. */
function referencePair({ reference }: Settled, environment: Environment): [Entrant, Entrant] {
  const { bundled } = environment;
  const isFamily = (path: string) => schemeNamed(path, environment).family !== undefined;
  const pair = entrantsOf(
    reference ?? [
      bundled.schemes.get(DEFAULT_SCHEME) ?? DEFAULT_SCHEME,
      [...bundled.schemes.values()].find(isFamily) ??
        fail("no bundled scheme can confirm a reference", { remedy: "Name two with --reference" }),
    ],
    environment,
  );
  const fixed = pair.find(({ scheme }) => !scheme.error);
  if (fixed) fail(`${fixed.label} has no error estimate, so it cannot be a reference`);
  return pair as [Entrant, Entrant];
}

interface Prepared {
  readonly study: Settings;
  readonly subject: Subject;
  readonly truth: Truth;
}

const controlOf = ({ scheme }: Entrant, { fixed }: Settings): Sweep["control"] =>
  scheme.error && !fixed ? "rtol" : "dt";

function warnOfIdleSettings(study: Settings, entrants: readonly Entrant[], warn: Warn): void {
  const used = new Set(entrants.map((entrant) => controlOf(entrant, study)));
  if (study.steps && !used.has("dt"))
    warn(warning("--steps has no effect, since every scheme chooses its own steps", { remedy: "Add --fixed" }));
  if (study.tolerances && !used.has("rtol"))
    warn(warning("--tolerances has no effect, since no scheme has an error estimate", { remedy: "Use --steps" }));
}

/** Such a scheme looks dear at loose tolerances, for a reason that is not in its formula. */
function warnIfHeldByRows({ scheme, label }: Entrant, trials: readonly Trial[], rows: number, warn: Warn): void {
  if (scheme.dense || !trials.some(({ counts }) => counts && counts.steps < 2 * rows)) return;
  const remedy = "Give it a <dense> element, or use a longer --sample";
  warn(warning(`${label} has no dense output, so its steps are no longer than the time between rows`, { remedy }));
}

type Pause = (fraction: number) => Promise<void>;

async function sweepOf(model: Prepared, entrant: Entrant, tables: boolean, host: Host, pause: Pause): Promise<Sweep> {
  const { study, subject, truth } = model;
  const control = controlOf(entrant, study);
  const heading = {
    label: entrant.label + (tables ? " + tables" : ""),
    scheme: entrant.label,
    tables,
    control,
  } as const;
  let contender: Contender;
  try {
    contender = await subject.build(entrant.path, control, tables);
  } catch (error) {
    if (!(error instanceof CellstepError)) throw error;
    return { ...heading, refused: error.diagnostics[0]?.message ?? error.message, trials: [] };
  }
  const { compileSeconds, memoryBytes } = contender;
  const found = await new Sweeper(contender, control, study, truth, host.clock, pause).sweep();
  if (control === "rtol")
    warnIfHeldByRows(entrant, found.trials, (subject.cells * study.end) / study.sample, host.environment.warn);
  return { ...heading, compileSeconds, memoryBytes, ...found };
}

function ranked(sweeps: readonly Sweep[]): Sweep[] {
  const seconds = ({ cheapest }: Sweep) => cheapest?.seconds.median ?? 0;
  const order = sweeps.filter(({ cheapest }) => cheapest).sort((a, b) => seconds(a) - seconds(b));
  return sweeps.map((sweep) => (sweep.cheapest ? { ...sweep, rank: order.indexOf(sweep) + 1 } : sweep));
}

export interface Contest {
  readonly settled: Settled;
  readonly entrants: readonly Entrant[];
  readonly models: readonly Settings[];
  readonly onProgress?: ((fraction: number) => void) | undefined;
}

export async function compareModels(contest: Contest, host: Host): Promise<ModelComparison[]> {
  const { settled, entrants, models, onProgress } = contest;
  const variants = settled.tables === "both" ? [false, true] : [settled.tables];
  const parts = models.length * (1 + entrants.length * variants.length);
  let done = 0;
  const pause: Pause = async (fraction) => {
    onProgress?.((done + fraction) / parts);
    await new Promise((resolve) => setTimeout(resolve));
  };

  // Whatever can end the whole comparison comes first, before any sweep has cost time.
  const pair = referencePair(settled, host.environment);
  for (const study of models) warnOfIdleSettings(study, entrants, host.environment.warn);
  const read: Omit<Prepared, "truth">[] = [];
  for (const study of models) read.push({ study, subject: await subjectOf(study, pair[0].path, host) });
  const prepared: Prepared[] = [];
  for (const { study, subject } of read) {
    prepared.push({ study, subject, truth: await truthOf(subject, pair, study, host.environment.warn) });
    done++;
    await pause(0);
  }

  const results: ModelComparison[] = [];
  for (const model of prepared) {
    const sweeps: Sweep[] = [];
    for (const entrant of entrants) {
      for (const tables of variants) {
        sweeps.push(await sweepOf(model, entrant, tables, host, pause));
        done++;
      }
    }
    const { input, end, sample } = model.study;
    const { name, time, variables } = model.subject;
    const { reference } = model.truth;
    results.push({ input, name, time, variables, end, sample, reference, sweeps: ranked(sweeps) });
  }
  onProgress?.(1);
  return results;
}
