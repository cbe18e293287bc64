/** Keeps programs between their jobs, so that running a kernel again costs no new process. */

import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { present } from "../../diagnostics/error.js";
import type { Runner } from "../engine.js";
import { temporaryFolder } from "./folder.js";
import { beforeEnding } from "./leftovers.js";
import { type Remedies, Server } from "./server.js";

/** Of all kernels together. Each ends with this process, when its input does. */
const MOST_IDLE = 4;

/** From the one that has waited longest. */
const idle = new Map<Server, Start>();

/** Puts a program in a temporary folder, and spawns it. */
type Start = (folder: string) => ChildProcessWithoutNullStreams;

function takeIdle(start: Start): Server | undefined {
  const [server] = [...idle].find(([{ isAlive }, origin]) => origin === start && isAlive) ?? [];
  if (server) idle.delete(server);
  return server;
}

function keep(server: Server, start: Start): void {
  idle.set(server, start);
  for (const oldest of [...idle.keys()].slice(0, -MOST_IDLE)) {
    idle.delete(oldest);
    oldest.dismiss();
  }
}

export function serverRunner(start: Start, remedies: Remedies): Runner {
  return async function* (job, controls) {
    let server = takeIdle(start);
    const place = server ? undefined : temporaryFolder();
    // Once it runs, it ends by itself when nobody hears its reports. Until then a device's driver may be compiling.
    const callOff = place && beforeEnding(() => server?.kill());
    const tidy = async (): Promise<void> => void (await Promise.all([place?.remove(), callOff?.()]));
    try {
      server ??= new Server(start(present(place).folder), remedies, tidy);
      await server.started();
      const outcome = yield* server.run(job, controls);
      keep(server, start);
      return outcome;
    } finally {
      await tidy();
    }
  };
}
