/** How a cell went, in a word. */

import { present } from "../diagnostics/error.js";
import { countOf } from "../diagnostics/wording.js";
import type { Beat } from "../runtime/ts/beats.js";
import type { Steadiness, Timetable } from "./course.js";
import type { CellSummary } from "./simulation.js";

export interface Evidence {
  readonly failure: string | undefined;
  readonly steadiness: Steadiness | undefined;
  /** Left out where beats are not measured. `last` is the last of all, shown or not. */
  readonly beats?: { readonly shown: number; readonly last: Beat | undefined } | undefined;
  readonly timetable: Timetable | undefined;
  readonly end: number;
}

/** The end of a run may simply cut a beat short, so one counts as stuck only when it is overdue. */
function isStuck({ time, apd50, apd90, cycleLength }: Beat, { timetable, end }: Evidence): boolean {
  if (!Number.isNaN(apd90)) return false;
  if (timetable) return Number.isNaN(apd50) || timetable.stimulusBefore(time) < timetable.lastStimulus;
  return !(end - time < 2 * cycleLength);
}

export function verdictOf(evidence: Evidence): Pick<CellSummary, "status" | "detail"> {
  const { failure, steadiness, beats, timetable } = evidence;
  if (failure !== undefined) return { status: "failed", detail: failure };
  if (beats?.last && isStuck(beats.last, evidence))
    return {
      status: "no repolarisation",
      detail: `the beat at time ${Number(beats.last.time.toPrecision(8))} does not end`,
    };
  if (beats?.shown === 0 && steadiness?.depolarised)
    return { status: "no repolarisation", detail: "the cell rests above the threshold" };
  if (beats && beats.shown < (timetable?.shownStimuli ?? 1)) {
    const stimuli =
      timetable && ` for ${timetable.shownStimuli} ${timetable.shownStimuli === 1 ? "stimulus" : "stimuli"}`;
    return { status: "no capture", detail: countOf(beats.shown, "beat") + (stimuli ?? "") };
  }
  if (steadiness?.kind === "unsteady") return { status: "no steady state", detail: present(steadiness.cause) };
  if (steadiness && steadiness.period > 1)
    return { status: "alternans", detail: `a cycle has ${steadiness.period} beats` };
  return { status: "ok", detail: steadiness ? `the steady state cost ${countOf(steadiness.beats, "beat")}` : "" };
}
