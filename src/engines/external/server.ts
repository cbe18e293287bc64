/** A program in another process, which runs one job after another until its input ends. */

import type { ChildProcess, ChildProcessWithoutNullStreams } from "node:child_process";
import { once } from "node:events";
import type { Socket } from "node:net";
import type { Readable, Writable } from "node:stream";
import { fail, present } from "../../diagnostics/error.js";
import { doublesOf, FrameReader, REPORT } from "../../runtime/ts/frames.js";
import type { Job } from "../../runtime/ts/job.js";
import type { Controls, Outcome, Runner, Signal } from "../engine.js";
import { failSystem } from "../system-error.js";
import { decodeOutcome, decodeSlow, encodeJob } from "./wire.js";

/** How long a program has to end after it is told to. */
const GRACE_MS = 5000;

/** What to suggest when a program does not start, and when it stops without saying why. */
export interface Remedies {
  readonly start: string;
  readonly crash: string;
}

export class Server {
  /** Resolves with how the child has ended. */
  readonly closed: Promise<string>;
  private readonly handles: (ChildProcess | Socket)[];
  private readonly frames = new FrameReader();
  private readonly spawned: Promise<unknown>;
  private connection: { readonly jobs: Writable; readonly results: AsyncIterator<Uint8Array> };
  private complaint = "";

  /** `onLoaded` is called at the program's first report. By then it has loaded all that it needs. */
  constructor(
    private readonly child: ChildProcessWithoutNullStreams,
    private readonly remedies: Remedies,
    private onLoaded?: (() => Promise<void>) | undefined,
  ) {
    this.closed = new Promise((resolve) =>
      child.on("close", (status, signal) => resolve(signal ?? `status ${status}`)),
    );
    this.spawned = once(child, "spawn");
    this.handles = [child, ...(child.stdio as unknown as Socket[])];
    child.stderr.on("data", (text) => {
      this.complaint += text;
    });
    this.connection = this.connect(child.stdin, child.stdout);
  }

  get isAlive(): boolean {
    return this.child.exitCode === null && this.child.signalCode === null && !this.child.killed;
  }

  async started(): Promise<void> {
    await this.spawned.catch((error) => failSystem(error, "cannot start the compiled program", this.remedies.start));
  }

  /** For a program that is not the child itself, but started by it. */
  talkThrough(socket: Socket): void {
    this.handles.push(socket);
    this.connection = this.connect(socket, socket);
  }

  /** A job that is left before its end leaves the program in the middle of it, so that is killed. */
  async *run(job: Job, controls: Controls): ReturnType<Runner> {
    const { signal } = controls;
    const kill = (): void => this.kill();
    let outcome: Outcome | undefined;
    try {
      signal?.throwIfAborted();
      signal?.addEventListener("abort", kill);
      this.connection.jobs.write(encodeJob(job, controls.threads ?? 0));
      while (!outcome) {
        const batch = this.frames.read(await this.nextChunk(signal));
        const [progress, slow, last] = [batch[REPORT.progress], batch[REPORT.slow], batch[REPORT.outcome]];
        if (slow) controls.onSlow?.(decodeSlow(doublesOf(slow)));
        if (progress) controls.onProgress?.(present(doublesOf(progress).at(-1)));
        if (last) outcome = decodeOutcome(doublesOf(last));
        yield batch;
      }
      return outcome;
    } finally {
      signal?.removeEventListener("abort", kill);
      if (!outcome) kill();
    }
  }

  /** Tells the program that there are no more jobs. */
  dismiss(): void {
    this.connection.jobs.end();
  }

  /** mpirun can hang if it is signalled twice, as it may be from the terminal too, or while its ranks are starting. */
  kill(): void {
    const { child } = this;
    if (!child.killed && child.kill()) setTimeout(() => child.kill("SIGKILL"), GRACE_MS).unref();
    // Unread results would keep its pipes open.
    void this.connection.results.return?.();
  }

  /** Only while this waits does the program keep this process alive: a reader may never ask for the next chunk. */
  async awaiting<T>(promise: Promise<T>): Promise<T> {
    // A closed socket would note each call for its next connection.
    const open = () => this.handles.filter((handle) => !("destroyed" in handle && handle.destroyed));
    for (const handle of open()) handle.ref();
    try {
      return await promise;
    } finally {
      for (const handle of open()) handle.unref();
    }
  }

  /** Throws why the program has ended. */
  async explainEnd(signal: Signal | undefined): Promise<never> {
    const ending = await this.awaiting(this.closed);
    signal?.throwIfAborted();
    const { complaint, remedies } = this;
    const [, message, remedy] = /^error: (.*)\n(?: {2}= (.*))?/m.exec(complaint) ?? [];
    if (message) fail(message, { remedy });
    const [, rank, cause] = /process rank (\d+) .* exited on (signal .*)\./.exec(complaint) ?? [];
    if (cause) fail(`rank ${rank} stopped with ${cause}`, { remedy: remedies.crash });
    return fail(`the compiled program stopped with ${ending}`, { cause: complaint.trim(), remedy: remedies.crash });
  }

  private connect(jobs: Writable, results: Readable): Server["connection"] {
    // If the program stops reading, or its connection is reset, its exit says why.
    return { jobs: jobs.on("error", () => {}), results: results[Symbol.asyncIterator]() };
  }

  private async nextChunk(signal: Signal | undefined): Promise<Uint8Array> {
    const next = await this.awaiting(this.connection.results.next().catch(() => undefined));
    await this.onLoaded?.();
    this.onLoaded = undefined;
    return next && !next.done ? next.value : this.explainEnd(signal);
  }
}
