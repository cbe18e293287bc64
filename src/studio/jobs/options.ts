/** From a draft's settings, with their gaps, to the options of `run`. */
import type { Description } from "../../authoring/describe.js";
import type { Project } from "../../authoring/project.js";
import { schemeOf } from "../../authoring/vocabulary.js";
import { fail } from "../../diagnostics/error.js";
import type { Protocol, RunSettings, Slider } from "../state/draft.js";

const ROWS = 5000;
const FIXED_STEPS = 50_000;
const MOST_SLIDERS = 4;
const MOST_CELLS = 1000;
const CONDUCTANCE = /(^|\.)(g_?[A-Z]|G_?[A-Za-z]|g_|gbar)[^.]*$/;

/** Everything that decides a run but the project's files. The library, the command line and the page all take it. */
export interface Plan {
  readonly scheme: string;
  readonly relml: string | undefined;
  readonly define: readonly string[];
  readonly set: Readonly<Record<string, number>>;
  readonly end: number;
  readonly sample: number | undefined;
  readonly dt: number | undefined;
  readonly rtol: number | undefined;
  readonly atol: number | undefined;
  readonly maxStep: number | undefined;
  readonly record: readonly string[];
  readonly cells: Readonly<Record<string, readonly number[]>> | undefined;
  readonly biomarkers: { readonly voltage: string; readonly threshold: number | undefined } | undefined;
}

export const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** JSON has no infinity, so one in the settings would damage the draft. */
export const scaled = (value: number, factor: number): number =>
  Number.isFinite(2 * factor * value) ? factor * value : value;

export function sliderFor(name: string, value: number): Slider {
  const far = scaled(value, 2);
  const [low, high] = value === 0 ? [-1, 1] : [Math.min(0, far), Math.max(0, far)];
  return { name, low, high, value: null };
}

export function slidersOf({ sliders }: RunSettings, { variables }: Description): Slider[] {
  if (sliders) return sliders;
  const parameters = variables.filter(({ role, number }) => role === "constvar" && number);
  const conductances = parameters.filter(({ name }) => CONDUCTANCE.test(name));
  const chosen = (conductances.length > 0 ? conductances : parameters).slice(0, MOST_SLIDERS);
  return chosen.map(({ name, number = 0 }) => sliderFor(name, number));
}

export const namesOf = ({ variables }: Description): string[] =>
  variables.flatMap(({ name, role }) => (role === "timevar" ? [] : name));

export function tracesOf({ traces }: RunSettings, description: Description): string[] {
  const { variables, voltage } = description;
  if (traces) return traces;
  const states = variables.flatMap(({ name, role }) => (role === "diffvar" ? name : []));
  if (voltage === undefined) return (states.length > 0 ? states : namesOf(description)).slice(0, 3);
  const others = states.filter((name) => name !== voltage);
  const calcium = others.filter((name) => /(^|\.)ca_?i$/i.test(name));
  return [voltage, ...(calcium.length > 0 ? calcium.slice(0, 1) : others.slice(0, 3))];
}

export function endOf({ end }: RunSettings, { timeUnits }: Description): number {
  return end ?? (/^(s|second)$/.test(timeUnits) ? 1 : /^(ms|millisecond)$/.test(timeUnits) ? 1000 : 100);
}

export function definitionsOf(protocol: Protocol): string[] {
  switch (protocol.kind) {
    case "model":
      return [];
    case "pacing": {
      const { variable, amplitude, start, duration, period } = protocol;
      return [`${variable} = ${amplitude}*pulse(${start}, ${duration}, ${period})`];
    }
    case "clamp": {
      const { variable, holding, level, start, duration } = protocol;
      const during = `pulse(${start}, ${duration})`;
      return [`${variable} = ${level}*${during} + ${holding}*(1 - ${during})`];
    }
    case "custom":
      return protocol.definitions.split("\n").filter((line) => line.trim() !== "");
  }
}

function cellsOf({ name, from, to, count }: NonNullable<RunSettings["sweep"]>): Plan["cells"] {
  if (!Number.isInteger(count) || count < 2 || count > MOST_CELLS)
    fail(`a sweep has from 2 to ${MOST_CELLS} cells, not ${count}`);
  return { [name]: Array.from({ length: count }, (_, i) => rounded(from + ((to - from) * i) / (count - 1), 12)) };
}

/** Traces and sliders of variables that the model has lost are passed over. The page marks them. */
export function planOf(project: Project, settings: RunSettings, description: Description): Plan {
  const { protocol, sweep, phase, threshold } = settings;
  const known = new Map(description.variables.map((variable) => [variable.name, variable]));
  const isTaken = (name: string): boolean => name === sweep?.name || description.defined.includes(name);
  const set = slidersOf(settings, description).flatMap(({ name, value }) => {
    const modelValue = known.get(name)?.number;
    return modelValue === undefined || isTaken(name) ? [] : [[name, value ?? modelValue] as const];
  });
  const shown = [...tracesOf(settings, description), ...(phase ? [phase.x, phase.y] : [])];
  const record = [...new Set(shown)].filter((name) => known.has(name));
  if (record.length === 0) record.push(...tracesOf({ ...settings, traces: null }, description));
  const end = endOf(settings, description);
  const dt = settings.dt ?? (description.adaptive || end <= 0 ? undefined : rounded(end / FIXED_STEPS, 1));
  const voltage = description.voltage ?? record[0];
  const measured = protocol.kind !== "clamp" && (description.excitable || threshold !== null);
  return {
    scheme: schemeOf(project),
    relml: project.relation,
    define: definitionsOf(protocol),
    set: Object.fromEntries(set),
    end,
    sample: settings.sample ?? (end > 0 ? sampleFor(end, dt) : undefined),
    dt,
    rtol: settings.rtol ?? undefined,
    atol: settings.atol ?? undefined,
    maxStep: dt === undefined ? (settings.maxStep ?? undefined) : undefined,
    record,
    cells: sweep ? cellsOf(sweep) : undefined,
    biomarkers: measured && voltage !== undefined ? { voltage, threshold: threshold ?? undefined } : undefined,
  };
}

/** The sliders that override the model's own values. */
export function movedIn({ set }: Plan, { variables }: Description): Plan["set"] {
  const modelValues = new Map(variables.map(({ name, number }) => [name, number]));
  return Object.fromEntries(Object.entries(set).filter(([name, value]) => modelValues.get(name) !== value));
}

/** Finer than `run`'s default, to bear zooming. Under fixed steps, rows fall on steps. */
function sampleFor(end: number, dt: number | undefined): number {
  const fine = rounded(end / ROWS, 1);
  return dt === undefined || dt <= 0 ? fine : rounded(dt * Math.max(1, Math.round(fine / dt)), 12);
}
