/** Builds a kernel into a program. The host is the same for every model, so it is compiled once, beside the kernel. */
import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { type Warn, warning } from "../../diagnostics/diagnostic.js";
import { CellstepError, fail } from "../../diagnostics/error.js";
import type { Kernel } from "../../kernel/ir.js";
import openMpScript from "../../runtime/c/openmp.sh?raw";
import rankFiles from "../../runtime/c/ranks?folder";
import server from "../../runtime/c/server.c?raw";
import { HOST_CFLAGS, HOST_FILES } from "../../targets/c/host.js";
import { cTraits, KERNEL_CFLAGS, printC } from "../../targets/c/print.js";
import type { Engine, Placement, Runner } from "../engine.js";
import { cached } from "../external/cache.js";
import { buildAmong, type Site, writeFiles } from "../external/folder.js";
import { flagsFrom } from "../external/inquiry.js";
import { type Compiler, invoke, processorIdentity, requireCompiler, wordsOf } from "./compiler.js";
import { requireMpi, runRanks } from "./mpi.js";
import { runnerOf } from "./program.js";

const SOURCES = { ...HOST_FILES, ...rankFiles, "server.c": server };

const GET_OPENMP = "install libomp for clang (macOS: brew install libomp), or name gcc in CC.";

interface Recipe {
  readonly compiler: Compiler;
  /** For the processor, or from CELLSTEP_CFLAGS. */
  readonly flags: readonly string[];
  readonly openMp: readonly string[];
}

/** A compiler that has none is asked each time, so that installing it takes effect. */
async function openMpOf(compiler: Compiler, flags: readonly string[], { signal }: Placement): Promise<string[]> {
  const ask = async () => Buffer.from(await flagsFrom(openMpScript, [...compiler.command, ...flags], signal));
  return wordsOf(new TextDecoder().decode(await cached([compiler, flags, openMpScript], ask)));
}

function programOf(recipe: Recipe, source: string, usesOpenMp: boolean, { signal }: Placement): Promise<Uint8Array> {
  const { compiler, flags, openMp } = recipe;
  const hostKey = [recipe, processorIdentity(), HOST_CFLAGS, SOURCES];
  const threading = openMp.filter((flag) => !/^-(?:L|l|Wl)/.test(flag));
  const link = async (site: Site): Promise<Uint8Array> => {
    const make = async (output: string, ...args: string[]): Promise<Uint8Array> => {
      await invoke(compiler, site, [...args, "-o", output]);
      return readFileSync(join(site.folder, output));
    };
    const kernel = make("kernel.o", ...KERNEL_CFLAGS, ...(usesOpenMp ? threading : []), ...flags, "-c", "kernel.c");
    const host = cached(hostKey, () => make("server.o", ...HOST_CFLAGS, ...threading, ...flags, "-c", "server.c"));
    await Promise.allSettled([kernel, host]);
    await kernel;
    writeFiles(site.folder, { "host.o": await host });
    return make("simulate", "kernel.o", "host.o", ...flags, ...openMp, "-lm");
  };
  return cached([hostKey, KERNEL_CFLAGS, source], () => buildAmong({ ...SOURCES, "kernel.c": source }, signal, link));
}

/** Builds for this processor, or else for any. */
async function natively(build: (flags: readonly string[]) => Promise<Uint8Array>, warn: Warn): Promise<Uint8Array> {
  try {
    return await build(["-march=native"]);
  } catch (error) {
    if (!(error instanceof CellstepError)) throw error;
    const program = await build([]);
    // On other processors a vector has two lanes either way.
    if (process.arch !== "x64") return program;
    const remedy = "Name another compiler in CC, or give flags for this processor in CELLSTEP_CFLAGS.";
    const cause = error.diagnostics[0]?.message;
    warn(warning("the c engine could not use -march=native, so it may run on fewer lanes", { cause, remedy }));
    return program;
  }
}

function withMacro({ command, version }: Compiler, name: string): Compiler {
  return { command: [...command, `-D${name}`], version };
}

async function buildC(kernel: Kernel, placement: Placement, warn: Warn): Promise<Runner> {
  const { ranks } = placement;
  const compiler = ranks ? withMacro(requireMpi(), "CS_RANKS") : requireCompiler();
  const split = kernel.members > 1;
  const chosen = process.env.CELLSTEP_CFLAGS;
  const given = wordsOf(chosen ?? "");
  const openMp = await openMpOf(compiler, given, placement);
  const source = printC(kernel);
  const needsOpenMp = split && !ranks;
  if (needsOpenMp && openMp.length === 0)
    fail(`--split needs OpenMP, which ${compiler.command[0]} lacks`, { remedy: `To get it, ${GET_OPENMP}` });
  const build = (flags: readonly string[]) => programOf({ compiler, flags, openMp }, source, needsOpenMp, placement);
  const program = await (chosen === undefined ? natively(build, warn) : build(given));
  const runner = runnerOf(program);
  return async function* (job, controls) {
    const outcome = yield* ranks ? runRanks(program, ranks, job, controls) : runner(job, controls);
    const wanted = controls.threads ?? (openMp.length > 0 || split ? 1 : availableParallelism() / (ranks ?? 1));
    if (outcome.threads === 1 && Math.floor(wanted) > 1 && job.cells > outcome.lanes * (ranks ?? 1)) {
      const remedy =
        ranks && split
          ? "Ranks that split a step have one thread each: use more ranks."
          : `Threads need OpenMP: ${GET_OPENMP}`;
      warn(warning("the c engine ran on one thread", { remedy }));
    }
    return outcome;
  };
}

export const engine: Engine = {
  traits: cTraits,
  splits: true,
  build: async (kernel, placement, warn) => ({ runner: await buildC(kernel, placement, warn) }),
};
