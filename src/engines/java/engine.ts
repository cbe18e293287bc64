/** Builds a kernel into classes, and runs them on a JVM. The host is the same for every model, so it is compiled once. */

import { spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import server from "../../runtime/java/Server.java?raw";
import { HOST_FILES } from "../../targets/java/host.js";
import { javaTraits, printJava } from "../../targets/java/print.js";
import type { Engine, Placement, Runner } from "../engine.js";
import { cached } from "../external/cache.js";
import { buildAmong, type Files, type Site, writeFiles } from "../external/folder.js";
import { serverRunner } from "../external/reuse.js";
import { INSTALL, JAVAC_FLAGS, JVM_FLAGS, javac, jvmEnvironment, STACK, toolPath } from "./jdk.js";

/** The version of a cache entry, which is `Files` as JSON. */
const ENTRY_VERSION = 1;
const REMEDIES = { start: INSTALL, crash: "Check that java is of version 17 or later, or use --engine wasm." };

/** The classes of `sources`, which may use those of `library`. Classes are in Base64. */
async function compile(sources: Files, library: Files, { signal }: Placement): Promise<Files> {
  const build = async (site: Site): Promise<Uint8Array> => {
    const { folder } = site;
    writeFiles(folder, library, "base64");
    await javac(site, Object.keys(sources));
    const made = readdirSync(folder).filter((name) => name.endsWith(".class") && !(name in library));
    const classes = made.sort().map((name) => [name, readFileSync(join(folder, name), "base64")]);
    return Buffer.from(JSON.stringify(Object.fromEntries(classes)));
  };
  const entry = await cached([ENTRY_VERSION, JAVAC_FLAGS, sources, library], () => buildAmong(sources, signal, build));
  return JSON.parse(new TextDecoder().decode(entry));
}

function runnerOf(classes: Files): Runner {
  const start = (folder: string) => {
    writeFiles(folder, classes, "base64");
    // Server loads these classes before it reports.
    const names = Object.keys(classes).map((file) => parse(file).name);
    const args = [...JVM_FLAGS, STACK, "-cp", folder, "Server", ...names];
    return spawn(toolPath("java"), args, { env: jvmEnvironment() });
  };
  return serverRunner(start, REMEDIES);
}

export const engine: Engine = {
  traits: javaTraits,
  async build(kernel, placement) {
    const host = await compile({ ...HOST_FILES, "Server.java": server }, {}, placement);
    const model = await compile({ "Kernel.java": printJava(kernel) }, host, placement);
    return { runner: runnerOf({ ...host, ...model }) };
  },
};
