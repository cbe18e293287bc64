/** The description and the simulation of the open draft, which follow its every change. */
import { computed, effect, signal, untracked } from "@preact/signals";
import { definitionsOf } from "../jobs/options.js";
import type { Result } from "../jobs/simulate.js";
import { QUEUES } from "../work/queue.js";
import { Task, TYPING_MS } from "../work/task.js";
import { files, modelPath, opening, project, relationPath, settings } from "./store.js";

export const describing = new Task(QUEUES.editing, "describe");
export const simulating = new Task(QUEUES.simulation, "simulate");

/** Of the last text that could be read. */
export const description = computed(() => describing.result.value?.value);
export const variables = computed(
  () => new Map(description.value?.variables.map((variable) => [variable.name, variable])),
);
export const result = computed(() => simulating.result.value?.value);
/** For what shows the result: it dims at once after a failure, and a moment into a run that will replace it. */
export const freshness = computed(() =>
  simulating.stale.value ? "stale" : simulating.state.value === "working" ? "stale soon" : "",
);

export interface Pin {
  readonly label: string;
  readonly result: Result;
}

export const pins = signal<readonly Pin[]>([]);
/** The times that the charts show, when that is not the whole run. */
export const zoom = signal<readonly [number, number] | undefined>(undefined);

export const runAgain = (delay = 0): void =>
  simulating.ask({ project: project.peek(), settings: settings.peek() }, delay);

export function followDraft(): void {
  let [opened, seenFiles] = [0, files.peek()];
  const end = computed(() => result.value?.plan.end);
  const protocol = computed(() => settings.value.protocol);
  const unschemed = computed(() => ({
    files: files.value,
    model: modelPath.value,
    relation: relationPath.value,
    define: definitionsOf(protocol.value),
  }));
  let described: unknown;
  effect(() => {
    const [now, model] = [opening.value, unschemed.value, project.value, settings.value];
    if (now === 0) return;
    untracked(() => {
      if (now !== opened) {
        describing.reset();
        simulating.reset();
        [pins.value, zoom.value] = [[], undefined];
      }
      const delay = now === opened && model.files !== seenFiles ? TYPING_MS : 0;
      runAgain(delay);
      if (model !== described || now !== opened) describing.ask(model, delay);
      [opened, seenFiles, described] = [now, model.files, model];
    });
  });
  end.subscribe(() => {
    zoom.value = undefined;
  });
}
