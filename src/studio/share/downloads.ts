/** Each download resolves to false if a notice says that something went wrong. */
import type { Project } from "../../authoring/project.js";
import { fileNameOf, stemOf } from "../../authoring/vocabulary.js";
import type { CompileOptions } from "../../index.js";
import type { Plan } from "../jobs/options.js";
import { notify } from "../state/notices.js";
import { draft, project, textOf } from "../state/store.js";
import { saveFile, saveFiles } from "../ui/save.js";
import { QUEUES } from "../work/queue.js";
import { perform, sentenceOf } from "../work/task.js";
import { filesOfRun } from "./command.js";

export interface Run {
  readonly project: Project;
  readonly plan: Plan;
}

const stem = (): string => stemOf(project.peek().model);

function saved(name: string, content: string | Blob | undefined): boolean {
  if (content !== undefined) saveFile(name, content);
  return content !== undefined;
}

export const saveDraft = () => saved(`${stem()}.cellstep.json`, JSON.stringify(draft.peek(), undefined, 1));
export const saveRelation = async () => saved(`${stem()}.relml`, (await perform("relation", project.peek())).value);
export const saveCsv = async (run: Run) => saved(`${stem()}.csv`, (await perform("csv", run, QUEUES.analysis)).value);
export const saveInputs = (run: Run) => saveFiles(stem(), filesOfRun(run.project, run.plan));

export async function saveModel(): Promise<boolean> {
  const { value } = await perform("sources", project.peek());
  if (value) saveFiles(`${stem()}-model`, value);
  return value !== undefined;
}

export async function saveCellml(): Promise<boolean> {
  const { value, diagnostics } = await perform("cellml", project.peek());
  if (value) saveFiles(`${stem()}-cellml`, value);
  if (value && diagnostics[0])
    notify(`It was saved, but it is not valid CellML. ${sentenceOf(diagnostics[0])}`, "cellml");
  return diagnostics.length === 0;
}

export async function saveScheme(): Promise<boolean> {
  const name = project.peek().scheme ?? (await perform("shelves", {})).value?.defaultScheme ?? "";
  const edited = textOf(name);
  return edited === undefined
    ? saved(`${name}.tecml`, (await perform("bundledScheme", { name })).value)
    : saved(fileNameOf(name), edited);
}

export async function saveCode(run: Run, target: CompileOptions["target"]): Promise<boolean> {
  const { value } = await perform("generate", { ...run, target }, QUEUES.analysis);
  if (value) saveFiles(`${stem()}-${target}`, value);
  return value !== undefined;
}
