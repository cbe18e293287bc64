/** The solution that errors are measured from, and its check by a second scheme. */
import { type Warn, warning } from "../../diagnostics/diagnostic.js";
import { fail } from "../../diagnostics/error.js";
import type { Entrant } from "../../lab/entrants.js";
import { errorsOf, type Solution } from "./errors.js";
import type { Reference } from "./result.js";
import type { Settings } from "./settings.js";
import type { Subject } from "./subject.js";
import type { Outcome } from "./trial.js";

export interface Truth {
  readonly solution: Solution;
  readonly reference: Reference;
}

/** Rounding can defeat the first, so the others stand by. */
const TOLERANCES = [1e-11, 1e-9, 1e-7] as const;
/** The RRMS, in per cent, within which the two schemes must agree. */
const AGREEMENT = 1e-3;
/** An error is known to about a tenth when it is this many times the difference between the two. */
export const MARGIN = 10;
const LEAST_SECONDS = 60;

async function solve(subject: Subject, { path }: Entrant, study: Settings): Promise<Outcome & { rtol: number }> {
  const { simulate, withBeats = simulate } = await subject.build(path, "rtol", false);
  const { end, sample, maxStep, timeLimit } = study;
  const limit = Math.max(LEAST_SECONDS, 30 * timeLimit);
  const at = async (rtol: number) => ({ ...(await withBeats({ end, sample, maxStep, rtol }, limit)), rtol });
  let outcome = await at(TOLERANCES[0]);
  for (const rtol of TOLERANCES.slice(1)) if (outcome.status === "failed") outcome = await at(rtol);
  return outcome;
}

export async function truthOf(subject: Subject, pair: readonly [Entrant, Entrant], study: Settings, warn: Warn) {
  const [first, second] = pair;
  const solution = await solve(subject, first, study);
  if (solution.status !== "ok") {
    fail(`${first.label} cannot compute a reference for ${study.input}`, {
      cause: solution.note,
      remedy: `Use an earlier --end${solution.status === "timeout" ? ", a longer --time-limit" : ""} or another --reference`,
    });
  }
  const { target, measure } = study;
  if (measure === "apd90" && solution.apd90.length === 0)
    fail(`${study.input} completes no beat, so it has no APD90`, { remedy: "Use a later --end, or another --measure" });

  const check = await solve(subject, second, study);
  const difference = check.status === "ok" ? errorsOf(check, solution) : undefined;
  const confirmed = difference !== undefined && difference.rrms <= AGREEMENT;
  const doubt = difference?.[measure] ?? 0;
  if (!confirmed) {
    const cause = difference ? `they differ by ${difference.rrms.toPrecision(2)}% RRMS` : check.note;
    const remedy = "Do not trust smaller errors. An earlier --end or another --reference may help";
    warn(warning(`${second.label} does not confirm ${first.label}'s reference for ${study.input}`, { cause, remedy }));
  } else if (target !== undefined && target < MARGIN * doubt) {
    const cause = `${first.label} and ${second.label} differ by ${doubt.toPrecision(2)}`;
    warn(warning(`the reference for ${study.input} may be too coarse for a target of ${target}`, { cause }));
  }
  const reference: Reference = {
    scheme: first.label,
    rtol: solution.rtol,
    secondScheme: second.label,
    ...(difference && { difference }),
    confirmed,
    apd90: solution.apd90,
    times: [...solution.times],
    values: [...(solution.columns[0]?.subarray(0, solution.times.length) ?? [])],
  };
  return { solution, reference } satisfies Truth;
}
