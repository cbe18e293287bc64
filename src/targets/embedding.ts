/** What the `Cell` of every language knows of its kernel. Each drives it as `Access` in `kernel/protocol.ts` describes. */

import { present } from "../diagnostics/error.js";
import { commentText, Names } from "../kernel/names.js";
import { FIELD, type Manifest, STATUS } from "../kernel/protocol.js";
import { COMPUTED, FAILURES, type Message, SLID, UNKNOWN_CULPRIT, unitsSuffix } from "../runtime/ts/messages.js";
import { refuse } from "../runtime/ts/option-error.js";
import { CONSTANTS } from "../runtime/ts/plan.js";
import type { Defaults } from "./target.js";

/** Its places are offsets into the workspace, or -1 for none. */
export interface Variable {
  readonly name: string;
  readonly units: string;
  /** Where it is read, and whether the kernel must first compute it there. */
  readonly shown: number;
  readonly computed: boolean;
  /** Where it is set before the first step, and the input that would overrule it. */
  readonly input: number;
  readonly rival: number;
  /** Where it is set later, and whether the kernel must then take it from there. */
  readonly slot: number;
  readonly pending: boolean;
  /** What is written is (value - offset) / scale. */
  readonly scale: number;
  readonly offset: number;
}

const NOWHERE = { shown: -1, computed: false, input: -1, rival: -1, slot: -1, pending: false, scale: 1, offset: 0 };

function variablesOf({ access, inputs, recordable, settable }: Manifest): Variable[] {
  const variables = new Map<string, Variable>();
  const add = (name: string, units: string, places: Partial<Variable>) =>
    variables.set(name, { name, units, ...NOWHERE, ...variables.get(name), ...places });
  for (const { name, units, column } of recordable) {
    const { offset, direct } = present(access?.columns[column]);
    add(name, units, { shown: offset, computed: !direct });
  }
  for (const { name, units, input, scale, offset } of settable) {
    const { offset: slot, direct, overrules } = present(access?.inputs[input]);
    const first = inputs.offset;
    add(name, units, { input: first + input, rival: first + overrules, slot, pending: !direct, scale, offset });
  }
  return [...variables.values()];
}

/** In a message, `{variable}` is a name and `{time}` a number. */
function messagesOf(manifest: Manifest) {
  const when = `time {time}${unitsSuffix(manifest)}`;
  const worded = (text: string, remedy: string): string =>
    `${text}. ${remedy.replaceAll("--max-step", "maxStep").replaceAll("--", "")}`.replace("{when}", () => when);
  const byStatus = (remedyOf: (message: Message) => string): string[] =>
    Array.from({ length: Math.max(...FAILURES.keys()) + 1 }, (_, status) => {
      const message = FAILURES.get(status);
      return message ? worded(message.text, remedyOf(message)) : "";
    });
  return {
    failures: byStatus(({ remedy }) => remedy),
    fixedFailures: byStatus(({ remedy, fixedRemedy = remedy }) => fixedRemedy),
    messages: {
      badOptions: "dt, rtol, atol and maxStep must be finite and not negative, and rtol less than 1",
      stepTwice: "maxStep cannot be used with dt, which fixes every step",
      needsStep: `the scheme ${manifest.scheme} has no error estimate, so it needs dt`,
      cannotGet: "there is no {variable} to get. Use a variable's full name.",
      cannotSet: "there is no {variable} to set. Use the full name of a parameter or a state.",
      notSettable: `${COMPUTED.text}. ${COMPUTED.remedy}`,
      badValue: "the value for {variable} must be a finite number",
      badTime: `the time to advance to must be a finite number, and not before ${when}`,
      offGrid: `${when} is not a whole number of steps of dt`,
      tooFar: `${when} is too many steps away`,
      slid: worded(SLID.text, SLID.remedy),
      unknownCulprit: UNKNOWN_CULPRIT,
    },
  };
}

export function embeddingOf(manifest: Manifest, { dt = 0 }: Defaults) {
  const { inputs, culprits } = manifest;
  const { status, time, until, end, culprit, slid, slidAt, rtol, atol, maxStep } = FIELD;
  const { changed } = present(manifest.access);
  const { controlRtol, newtonRtol, mostSteps, drift, rounding } = CONSTANTS;
  return {
    at: {
      status,
      time,
      until,
      end,
      culprit,
      slid,
      slidAt,
      dt: FIELD.dt,
      rtol,
      atol,
      maxStep,
      changed,
      inputs: inputs.offset,
    },
    integers: {
      inputCount: inputs.length,
      errorControl: Number(manifest.errorControl),
      fresh: STATUS.fresh,
      finished: STATUS.finished,
    },
    reals: { defaultDt: dt, controlRtol, newtonRtol, mostSteps, drift, rounding },
    variables: variablesOf(manifest),
    culprits,
    ...messagesOf(manifest),
  };
}

/** A name that suits both C, as a prefix, and Java, as a package. */
export function checkName(name = "cellstep"): string {
  const suits = (part: string): boolean => new Names().claim(part) === part && part !== "java";
  if (name.split(".").every(suits)) return name;
  return refuse(
    `--name cannot be ${name}`,
    "Use a word of letters, digits and underscores that is no keyword, such as hh. A Java package joins several by dots.",
  );
}

/** The first lines of each file, which may be copied away from its README. */
export function provenance({ model, scheme }: Manifest): string {
  return `// Generated by cellstep from the model ${commentText(model)}, with the scheme ${commentText(scheme)}.\n`;
}
