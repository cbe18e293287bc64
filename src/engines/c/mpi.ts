/**
 * Runs a built program on MPI ranks of this machine. mpirun forwards only text, and only on the standard streams, so
 * rank 0 connects to a socket instead. Ranks wait by polling, so they are not kept for another job.
 */

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, type Socket } from "node:net";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { fail } from "../../diagnostics/error.js";
import type { Job } from "../../runtime/ts/job.js";
import type { Controls, Runner } from "../engine.js";
import { temporaryFolder } from "../external/folder.js";
import { type Remedies, Server } from "../external/server.js";
import { outputOf } from "../external/tool.js";
import { failSystem } from "../system-error.js";
import { type Compiler, findCompiler, refuseWindows } from "./compiler.js";
import { writeProgram } from "./program.js";

const INSTALL =
  "Install Open MPI (Debian: apt install openmpi-bin libopenmpi-dev; macOS: brew install open-mpi), " +
  "or use --threads in the place of --ranks.";

const REMEDIES: Remedies = {
  start: INSTALL,
  crash: "A rank that was killed may have run out of memory. Check that mpirun works here, or leave out --ranks.",
};

/** The least that any system allows. */
const LONGEST_SOCKET_PATH = 103;

/** The compiler of MPI programs, once it is sure that they can be built and started. */
export function requireMpi(): Compiler {
  refuseWindows("--ranks");
  const missing = (what: string): never => fail(`--ranks needs Open MPI, and ${what}`, { remedy: INSTALL });
  const { command, version } =
    findCompiler("MPICC", ["mpicc"]) ?? missing(`${process.env.MPICC?.trim() || "mpicc"} does not run`);
  const launcher = outputOf(["mpirun", "--version"]) ?? missing("mpirun does not run");
  if (!/Open ?(MPI|RTE)/.test(launcher)) missing("mpirun belongs to another MPI");
  outputOf([...command, "-E", "-x", "c", "-"], "#include <mpi.h>\n") ?? missing(`${command[0]} finds no mpi.h`);
  return { command, version: version + launcher };
}

function launch(path: string, socket: string, ranks: number) {
  const cores = availableParallelism();
  const defaults = {
    OMP_NUM_THREADS: String(Math.max(1, Math.floor(cores / ranks))),
    // Shared memory is all that one machine needs, and looking for networks takes time.
    OMPI_MCA_pml: "ob1",
    OMPI_MCA_btl: "self,vader",
    OMPI_MCA_mpi_yield_when_idle: String(Number(ranks > cores)),
    OMPI_MCA_odls_base_sigkill_timeout: "0",
  };
  const options = [
    ...(process.getuid?.() === 0 ? ["--allow-run-as-root"] : []),
    // A rank that is bound to one core would run all its threads there.
    ...["--host", `localhost:${ranks}`, "--oversubscribe", "--bind-to", "none", "--stdin", "none"],
  ];
  return spawn("mpirun", [...options, "-n", String(ranks), path, socket], { env: { ...defaults, ...process.env } });
}

export async function* runRanks(program: Uint8Array, ranks: number, job: Job, controls: Controls): ReturnType<Runner> {
  const { folder, remove } = temporaryFolder();
  const listener = createServer({ allowHalfOpen: true });
  const connected = new Promise<Socket>((resolve) => listener.on("connection", resolve));
  const tidy = (): Promise<void> => {
    listener.close();
    return remove();
  };
  let server: Server | undefined;
  try {
    const [address, remedy] = [join(folder, "s"), "Name another folder in TMPDIR."];
    if (Buffer.byteLength(address) > LONGEST_SOCKET_PATH) fail(`${address} is too long for a socket`, { remedy });
    await once(listener.listen(address), "listening").catch((e) =>
      failSystem(e, `cannot listen at ${address}`, remedy),
    );
    const child = launch(writeProgram(program, folder), address, ranks);
    server = new Server(child, REMEDIES);
    child.stdout.resume();
    await server.started();
    const socket = await Promise.race([connected, server.closed.then(() => undefined)]);
    // Every rank has started by now, so from here on nothing is left however cellstep ends.
    await tidy();
    server.talkThrough(socket ?? (await server.explainEnd(controls.signal)));
    const outcome = yield* server.run(job, controls);
    server.dismiss();
    return { ...outcome, ranks };
  } finally {
    await tidy();
    await server?.awaiting(server.closed);
  }
}
