/** What every host says when a cell fails. `{variable}` is the culprit, and `{when}` is the time and the cell. */
import { type Diagnostic, diagnostic, warning } from "../../diagnostics/diagnostic.js";
import { present } from "../../diagnostics/error.js";
import { type Manifest, STATUS } from "../../kernel/protocol.js";

export interface Moment {
  readonly cell: number;
  readonly time: number;
}

export interface Failure extends Moment {
  readonly status: number;
  readonly culprit: number;
}

/** What a message needs to know of a job. */
interface Circumstances {
  readonly numbered: boolean;
  readonly settings: { readonly dt: number };
}

export interface Message {
  readonly text: string;
  /** The remedy under error control. */
  readonly remedy: string;
  /** The remedy under fixed steps, where it is another. */
  readonly fixedRemedy?: string;
}

/** For a name that can be read, but not set. */
export const COMPUTED: Message = {
  text: "{variable} is not a parameter or a state, so it cannot be set",
  remedy: "To replace its equation by a parameter, compile with --define 'NAME = 0'.",
};

type FailureName = Exclude<keyof typeof STATUS, "idle" | "fresh" | "running" | "finished">;

const SHORT_STEPS =
  "If the model is stiff, use an implicit scheme, such as the default. Otherwise check its equation for a jump or a very fast oscillation, or raise --rtol or --atol.";
const MANY_EVENTS =
  "Check the model's conditions and resets for one that switches to and fro, and give it some hysteresis.";

const MESSAGES: Readonly<Record<FailureName, Message>> = {
  nonFinite: {
    text: "{variable} is not finite after {when}",
    remedy:
      "Check its equation and the parameters for a division by zero, an overflow, or a root of a negative number.",
    fixedRemedy: "The solution blew up. Use a smaller --dt or an implicit scheme, or check the variable's equation.",
  },
  newtonFailed: {
    text: "Newton's method did not converge for {variable} at {when}",
    remedy: "Try a smaller --rtol or --max-step, or another scheme.",
    fixedRemedy: "Use a smaller --dt, or a scheme with error control and no --dt.",
  },
  loopFailed: {
    text: "the model's algebraic equations could not be solved for {variable} at {when}",
    remedy: "Check that they have a solution there, and give the variable an initial value near it.",
  },
  stepTooSmall: {
    text: "no step is small enough to follow {variable} at {when}",
    remedy:
      "Try another --scheme: an implicit one that iterates copes best with extreme rates. If that fails too, the solution may be singular there: check the variable's equation, and that --rtol and --atol are not too small.",
  },
  badStart: {
    text: "the initial value of {variable} is not finite at {when}",
    remedy: "Check the values that it is computed from, or give it one with --set.",
  },
  endlessResets: {
    text: "resets of {variable} keep setting one another off at {when}",
    remedy: "Change the resets so that the new value does not meet a reset's condition again.",
  },
  noBranch: {
    text: "no branch of the piecewise in the equation of {variable} holds after {when}",
    remedy: "Give it an otherwise, or a branch for that case.",
  },
  stalledByError: {
    text: "the run has stalled at {when}: the steps that {variable} needs are too short ever to reach the end",
    remedy: SHORT_STEPS,
  },
  stalledByEvents: {
    text: "the run has stalled at {when}: events come too often ever to reach the end",
    remedy: MANY_EVENTS,
  },
  slowByError: {
    text: "at its pace by {when}, the run would take over 1e9 steps, because {variable} needs very short ones",
    remedy: SHORT_STEPS,
  },
  slowByEvents: {
    text: "at its pace by {when}, the run would take over 1e9 steps, because events come very often",
    remedy: MANY_EVENTS,
  },
  slowByRequest: {
    text: "the run will take over 1e9 steps, because they may not be longer",
    remedy: "Check that --max-step and --end are in the model's unit of time.",
    fixedRemedy: "Check that --dt and --end are in the model's unit of time.",
  },
  tangentUnbounded: {
    text: "the sensitivity to {variable} is not finite, or too abrupt to follow, at {when}",
    remedy: "Check for a root or a fractional power of something that is 0 there, and start a little away from 0.",
  },
  edgesPart: {
    text: "there is no sensitivity to {variable} at {when}: two switches flip at once, and a change of it would part them",
    remedy: "Move one of them a little, or end the run before that time.",
  },
  edgeUnclear: {
    text: "the sensitivity to {variable} is in doubt at {when}, where the solution meets a switch too slowly to tell when",
    remedy: "Try a smaller --rtol or another scheme. If the solution only touches the switch, there is no sensitivity.",
  },
  tangentSlides: {
    text: "the sensitivity to {variable} cannot be followed from {when}, where the solution slides along a switch",
    remedy: "Make the switch smooth, or take differences between runs.",
  },
};

export const FAILURES: ReadonlyMap<number, Message> = new Map(
  Object.entries(MESSAGES).map(([name, message]) => [STATUS[name as FailureName], message]),
);

export const SLID: Message = {
  text: "the solution slides along a switch from {when}",
  remedy: "The error there may exceed the tolerance. Compare with a run at a smaller --rtol or --max-step.",
};

export const NO_VOLTAGE: Message = {
  text: "this program cannot measure beats, because the model does not say which variable is its voltage",
  remedy: "Compile it again with --voltage.",
};

export const NO_THRESHOLD: Message = {
  text: "the biomarkers of {variable} need a threshold",
  remedy: "Give --threshold a value between its rest and its peak",
};

export const UNKNOWN_CULPRIT = "a variable";

/** What follows a time in a message. */
export function unitsSuffix({ time }: Manifest): string {
  return time.units === "" || time.units === "dimensionless" ? "" : ` ${time.units}`;
}

function fill(
  text: string,
  manifest: Manifest,
  job: Circumstances,
  { cell, time }: Moment,
  variable = UNKNOWN_CULPRIT,
): string {
  const when = `time ${time}${unitsSuffix(manifest)}${job.numbered ? ` in cell ${cell}` : ""}`;
  return text.replace(/\{(?:variable|when)\}/g, (slot) => (slot === "{when}" ? when : variable));
}

export function failureDiagnostic(manifest: Manifest, job: Circumstances, failure: Failure): Diagnostic {
  const { text, remedy, fixedRemedy = remedy } = present(FAILURES.get(failure.status));
  const message = fill(text, manifest, job, failure, manifest.culprits[failure.culprit]);
  return diagnostic("error", message, { remedy: job.settings.dt > 0 ? fixedRemedy : remedy });
}

export const slowWarning = (manifest: Manifest, job: Circumstances, slow: Failure): Diagnostic => ({
  ...failureDiagnostic(manifest, job, slow),
  severity: "warning",
});

export function slidWarning(manifest: Manifest, job: Circumstances, moment: Moment): Diagnostic {
  return warning(fill(SLID.text, manifest, job, moment), { remedy: SLID.remedy });
}
