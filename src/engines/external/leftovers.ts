/** Tidies up when the process exits, or is ended by a signal, in the middle of some work. */
import { setImmediate } from "node:timers/promises";
import { onExit } from "signal-exit";
import { quietly } from "../system-error.js";

const duties = new Set<() => void>();
let unhook: (() => void) | undefined;

function hook(): () => void {
  // The latest first, so that a compiler stops before its folder goes.
  const remove = onExit(() => {
    for (const duty of [...duties].reverse()) quietly(duty);
  });
  // signal-exit leaves a signal to the program's other listeners, but sees one from `once` only if it is called first.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    const ours = process.listeners(signal).at(-1);
    if (ours) process.off(signal, ours).prependListener(signal, ours);
  }
  return remove;
}

async function release(duty: () => void): Promise<void> {
  duties.delete(duty);
  // A signal that has just come is lost unless the event loop polls before its listener goes.
  await setImmediate();
  await setImmediate();
  if (duties.size > 0) return;
  unhook?.();
  unhook = undefined;
}

/** Returns what calls it off. Call that soon: while a signal has a listener, it cannot interrupt running JavaScript. */
export function beforeEnding(duty: () => void): () => Promise<void> {
  duties.add(duty);
  unhook ??= hook();
  let released: Promise<void> | undefined;
  return () => {
    released ??= release(duty);
    return released;
  };
}
