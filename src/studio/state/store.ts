/** The draft that is open, and the ways to change it. Every change is stored a moment later. */
import { batch, computed, signal } from "@preact/signals";
import type { Project, Texts } from "../../authoring/project.js";
import { type Draft, newDraft, type RunSettings } from "./draft.js";
import { notify, withdraw } from "./notices.js";
import { claim, newId, type Stored, store } from "./storage.js";

const SAVE_DELAY_MS = 300;
const TAB_DRAFT = "cellstep.open";

/** Until the first is opened, it has no model. */
export const draft = signal(newDraft({ files: [], model: "", scheme: null, relation: null }, null));
/** Counts the drafts that were opened, so that views and results can start afresh. */
export const opening = signal(0);
/** `unchanged` is an example or a file that was only looked at, and is not stored. */
export const saving = signal<"unchanged" | "waiting" | "saved" | "failed">("unchanged");

const fileList = computed(() => draft.value.files);
/** The texts by path, as the library takes them. It stays the same object until a file changes. */
export const files = computed(() => Object.fromEntries(fileList.value.map(({ path, text }) => [path, text])));
export const modelPath = computed(() => draft.value.model);
/** A bundled scheme's name or a path. Without one, the default holds. */
export const schemeName = computed(() => draft.value.scheme ?? undefined);
export const relationPath = computed(() => draft.value.relation ?? undefined);
/** It stays the same object until one of its members changes. */
export const project = computed(
  (): Project => ({
    files: files.value,
    model: modelPath.value,
    scheme: schemeName.value,
    relation: relationPath.value,
  }),
);
export const settings = computed(() => draft.value.run);

export const textOf = (path: string): string | undefined => fileList.value.find((file) => file.path === path)?.text;

let id = newId();
let timer: ReturnType<typeof setTimeout> | undefined;

export const openId = (): string => id;

/** The draft that this tab had open before a reload. */
export const tabDraft = (): string | null => sessionStorage.getItem(TAB_DRAFT);

/** Stores what is waiting, and returns whether nothing would be lost by leaving. */
export function flush(): boolean {
  clearTimeout(timer);
  if (saving.peek() === "unchanged" || saving.peek() === "saved") return true;
  try {
    const before = id;
    id = store(id, draft.peek());
    sessionStorage.setItem(TAB_DRAFT, id);
    saving.value = "saved";
    withdraw("store");
    if (id !== before) notify("Another tab changed this draft, so your changes go on as a copy. Both are under Open.");
    return true;
  } catch (error) {
    const full = error instanceof DOMException && error.name === "QuotaExceededError";
    saving.value = "failed";
    notify(
      `This draft is not saved, because the browser's store is ${full ? "full" : "blocked"}. Download the draft to keep it${full ? ", or delete others under Open" : ""}.`,
      "store",
    );
    return false;
  }
}

function markChanged(): void {
  if (saving.peek() !== "failed") saving.value = "waiting";
  clearTimeout(timer);
  timer = setTimeout(flush, SAVE_DELAY_MS);
}

export function change(changes: Partial<Omit<Draft, "format" | "version">>): void {
  draft.value = { ...draft.peek(), ...changes, changed: new Date().toISOString() };
  markChanged();
}

export function changeSettings(changes: Partial<RunSettings>): void {
  change({ run: { ...draft.peek().run, ...changes } });
}

export const listed = (texts: Texts): Draft["files"] => Object.entries(texts).map(([path, text]) => ({ path, text }));

/** Adds or replaces files, together with any other changes. */
export function writeFiles(written: Texts, changes: Parameters<typeof change>[0] = {}): void {
  const byPath = new Map([...draft.peek().files, ...listed(written)].map((file) => [file.path, file]));
  change({ ...changes, files: [...byPath.values()] });
}

/** Asks first. Whatever names it as a scheme or a relation goes back to the default. */
export function removeFile(path: string): void {
  if (!confirm(`Remove ${path} from this draft? This cannot be undone.`)) return;
  const { files: all, scheme, relation, comparison } = draft.peek();
  change({
    files: all.filter((file) => file.path !== path),
    scheme: scheme === path ? null : scheme,
    relation: relation === path ? null : relation,
    comparison: { ...comparison, schemes: comparison.schemes.filter((other) => other !== path) },
  });
}

/** `path`, or else the same with a number, so that it names no file of the draft. */
export function freePath(path: string): string {
  const [, stem, ending] = /^(.*?)(\.[^./]*)?$/.exec(path) ?? [];
  for (let n = 1; ; n++) {
    const candidate = n === 1 ? path : `${stem}-${n}${ending ?? ""}`;
    if (textOf(candidate) === undefined) return candidate;
  }
}

/** `origin` is a stored draft, `keep` for a new one that must be stored, or nothing for an example. */
export function open(next: Draft, origin?: Stored | "keep"): void {
  if (!flush() && !confirm("The draft that is open could not be saved. Leave it, and lose its changes?")) return;
  id = typeof origin === "object" ? origin.id : newId();
  batch(() => {
    withdraw();
    draft.value = next;
    opening.value++;
    saving.value = typeof origin === "object" ? "saved" : "unchanged";
  });
  if (origin === "keep") markChanged();
  if (typeof origin !== "object") return;
  claim(origin);
  sessionStorage.setItem(TAB_DRAFT, id);
}
