/** Starts a program that was built around server.c. */

import { spawn } from "node:child_process";
import { join } from "node:path";
import type { Runner } from "../engine.js";
import { writeFiles } from "../external/folder.js";
import { serverRunner } from "../external/reuse.js";

const REMEDIES = {
  start: "Name a folder where programs may run in TMPDIR.",
  crash: "Check that CELLSTEP_CFLAGS suits this processor, or use --engine wasm.",
};

export function writeProgram(program: Uint8Array, folder: string): string {
  writeFiles(folder, { simulate: program }, { mode: 0o700 });
  return join(folder, "simulate");
}

export function runnerOf(program: Uint8Array, { env = {}, crash = REMEDIES.crash } = {}): Runner {
  const start = (folder: string) => spawn(writeProgram(program, folder), { env: { ...process.env, ...env } });
  return serverRunner(start, { ...REMEDIES, crash });
}
