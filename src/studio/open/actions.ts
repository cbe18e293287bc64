/** The ways in which a draft comes to be open. */
import { batch, signal } from "@preact/signals";
import catalogue from "../../../examples/catalogue.json" with { type: "json" };
import templates from "../../../examples/models?folder";
import type { Project, Texts } from "../../authoring/project.js";
import type { Arrival } from "../../authoring/unpack.js";
import { DRAFT_FORMAT, newDraft, parseDraft } from "../state/draft.js";
import { notify } from "../state/notices.js";
import { type Stored, storedDrafts } from "../state/storage.js";
import {
  change,
  freePath,
  listed,
  modelPath,
  open,
  opening,
  project as openProject,
  tabDraft,
  textOf,
  writeFiles,
} from "../state/store.js";
import { show } from "../state/view.js";
import { QUEUES } from "../work/queue.js";
import { perform, sentenceOf } from "../work/task.js";

interface Example {
  readonly about: string;
  readonly end: number;
}

export const EXAMPLES: ReadonlyMap<string, Example> = new Map(Object.entries(catalogue.models));
export const TEMPLATES: ReadonlyMap<string, Example> = new Map(Object.entries(catalogue.templates));

export type Given = readonly (readonly [path: string, bytes: Uint8Array])[];

/** Several models came at once, and the user is asked which. */
export const question = signal<{ models: readonly string[]; answer(model?: string): void } | undefined>(undefined);

const draftOf = ({ files, model, scheme, relation }: Project, end: number | undefined) =>
  newDraft({ files: listed(files), model, scheme: scheme ?? null, relation: relation ?? null }, end ?? null);

export async function openExample(name: string): Promise<void> {
  // Only one worker has to start before the first trace. Later on, that one may be busy with a long run.
  const { value } = await perform("bundledModel", name, opening.peek() === 0 ? QUEUES.simulation : QUEUES.editing);
  if (value) open(draftOf(value, EXAMPLES.get(name)?.end));
}

export function openTemplate(name: string): void {
  open(draftOf({ files: { [name]: templates[name] ?? "" }, model: name }, TEMPLATES.get(name)?.end));
  show("Model");
}

export function openStored(stored: Stored): void {
  if (typeof stored.draft !== "string") open(stored.draft, stored);
}

/** This tab's draft, or else the latest, or else the first example. */
export async function openFirst(): Promise<void> {
  let [stored, warning]: [Stored | undefined, string | undefined] = [undefined, undefined];
  try {
    const all = storedDrafts();
    stored = all.find(({ id }) => id === tabDraft()) ?? all[0];
    if (typeof stored?.draft === "string")
      warning = `A draft cannot be opened, because ${stored.draft}. It is kept under Open.`;
  } catch {
    warning = "The browser's store is blocked, so drafts will not be kept. Download what you want to keep.";
  }
  if (stored && !warning) openStored(stored);
  else await openExample(catalogue.first);
  if (warning) notify(warning, "store");
}

async function choose(models: readonly string[]): Promise<string | undefined> {
  if (models.length < 2) return models[0];
  const model = await new Promise<string | undefined>((answer) => {
    question.value = { models, answer };
  });
  question.value = undefined;
  return model;
}

/** The model among some files, ready for editing. */
export async function projectIn(arrival: Arrival) {
  const model = await choose(arrival.models);
  if (model === undefined) return {};
  const { value: project, diagnostics } = await perform("editable", { files: arrival.files, model });
  const [loss] = diagnostics;
  const remark = loss?.message.endsWith("is not kept")
    ? `${model} is shown as CellML Text, which has no place for some of what it holds. The file that you opened is unchanged.`
    : loss && sentenceOf(loss);
  return { project, remark };
}

function openDraftFile([path, bytes]: Given[number]): boolean {
  const text = new TextDecoder().decode(bytes);
  if (!/^\s*\{/.test(text) || !text.includes(DRAFT_FORMAT.format)) return false;
  const draft = parseDraft(text);
  if (typeof draft === "string") notify(`${path} cannot be opened, because ${draft}.`);
  else open(draft, "keep");
  return true;
}

/** What came with a model, or instead of one: schemes, a relation and data. */
function extrasOf({ files, schemes, relation }: Arrival): [path: string, text: string][] {
  const isExtra = (path: string): boolean => /\.(csv|tsv)$/i.test(path) || path === relation || schemes.includes(path);
  return Object.entries(files).filter(([path]) => isExtra(path));
}

/** A file of the draft is never replaced by one that differs. */
function join(arrival: Arrival, imports: Texts): void {
  const { scheme, relation } = arrival;
  const paths = new Map<string, string>();
  batch(() => {
    writeFiles(imports);
    for (const [path, text] of extrasOf(arrival)) {
      const place = textOf(path) === text ? path : freePath(path);
      paths.set(path, place);
      writeFiles({ [place]: text });
    }
    if (scheme) change({ scheme: paths.get(scheme) ?? scheme });
    if (relation) change({ relation: paths.get(relation) ?? relation });
  });
  const added = [...Object.keys(imports), ...paths.values()].join(", ");
  notify([`Added ${added} to the draft of ${modelPath.peek()}.`, ...arrival.remarks].join(" "), "files");
}

/** Files with a model make a new draft, unless the open one misses them as imports. Any others join the open draft. */
export async function openFiles(given: Given): Promise<void> {
  if (given.length === 0 || (given.length === 1 && given.every(openDraftFile))) return;
  const { value: arrival } = await perform("unpack", given);
  if (!arrival) return;
  const { models, scheme, relation, remarks, unknown } = arrival;
  const opened = opening.peek();
  const { value: imports } = await perform("missedImports", { project: openProject.peek(), arrival });
  if (imports && opened === opening.peek()) join(arrival, imports);
  else if (models.length > 0) {
    const { project, remark } = await projectIn(arrival);
    if (!project) return;
    const files = { ...Object.fromEntries(extrasOf(arrival)), ...project.files };
    open(draftOf({ ...project, files, scheme, relation }, undefined), "keep");
    if (remark || remarks.length > 0) notify([...remarks, remark].join(" ").trim(), "files");
  } else if (extrasOf(arrival).length > 0) join(arrival, {});
  else if (unknown[0]) notify(sentenceOf(unknown[0]), "files");
}
