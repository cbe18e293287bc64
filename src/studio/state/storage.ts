/** Drafts in the browser's store, each under its own key. Every function throws when the store is blocked or full. */
import { type Draft, parseDraft } from "./draft.js";

const PREFIX = "cellstep.draft.";

export interface Stored {
  readonly id: string;
  /** As it was when it was read. */
  readonly text: string;
  /** A string says why it cannot be opened. Such a draft is left as it is. */
  readonly draft: Draft | string;
}

/** What this page last saw under each id. */
const seen = new Map<string, string>();

export const newId = (): string => `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 8)}`;

export const storedText = (id: string): string => localStorage.getItem(PREFIX + id) ?? "";

/** The latest first. */
export function storedDrafts(): Stored[] {
  const ids = Object.keys(localStorage).flatMap((key) => (key.startsWith(PREFIX) ? key.slice(PREFIX.length) : []));
  const changed = ({ draft }: Stored): string => (typeof draft === "string" ? "" : draft.changed);
  return ids
    .map((id) => ({ id, text: storedText(id) }))
    .map((stored) => ({ ...stored, draft: parseDraft(stored.text) }))
    .sort((a, b) => changed(b).localeCompare(changed(a)));
}

/** Notes that this page works from the draft as it was read. Another tab may have changed it since. */
export function claim({ id, text }: Stored): void {
  seen.set(id, text);
}

/** Returns the id that it went under: a new one if another tab has changed the draft, so that both are kept. */
export function store(id: string, draft: Draft): string {
  const present = storedText(id);
  const target = present === "" || present === seen.get(id) ? id : newId();
  const text = JSON.stringify(draft);
  localStorage.setItem(PREFIX + target, text);
  seen.set(target, text);
  return target;
}

export function remove(id: string): void {
  localStorage.removeItem(PREFIX + id);
}
