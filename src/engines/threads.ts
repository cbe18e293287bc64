import { closeSync } from "node:fs";
import { availableParallelism } from "node:os";
import { setImmediate, setTimeout } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { CellstepError } from "../diagnostics/error.js";
import { METER } from "../runtime/ts/scheduler.js";
import type { Overflow } from "../runtime/ts/spool.js";
import type { Code } from "./code.js";
import type { Runner } from "./engine.js";
import { inProcess, type Task, type ThreadPool } from "./in-process.js";
import { fileOverflow, openScratch } from "./temporary.js";
import type { Assignment } from "./worker.js";
import workerScript from "./worker.ts?script";

const shared = (length: number): Float64Array => new Float64Array(new SharedArrayBuffer(8 * length));

/** The worker threads that help the main thread with a job. */
class Threads implements ThreadPool {
  readonly meters: Float64Array[] = [];
  private readonly workers: Worker[] = [];
  private readonly gate = new Int32Array(new SharedArrayBuffer(4));
  private ready = 0;
  private error: unknown;
  private overflow: number | undefined;

  threads(asked: number | undefined): number {
    return asked ?? availableParallelism();
  }

  openOverflow(): Overflow {
    this.overflow = openScratch();
    return fileOverflow(this.overflow);
  }

  async spawn(count: number, task: Task): Promise<void> {
    const { Worker } = await import("node:worker_threads");
    const job = { ...task.job, values: shared(task.job.values.length) };
    job.values.set(task.job.values);
    for (let i = 0; i < count; i++) {
      const workerData: Assignment = {
        ...task,
        job,
        overflow: this.overflow,
        gate: this.gate,
        meter: shared(METER.length),
      };
      const worker = new Worker(workerScript, { eval: true, execArgv: [], workerData });
      worker.on("message", (diagnostics: Diagnostic[]) => {
        if (diagnostics.length > 0) this.error ??= new CellstepError(diagnostics);
        else this.ready++;
      });
      worker.on("error", (error) => {
        this.error ??= error;
      });
      worker.unref();
      this.workers.push(worker);
      this.meters.push(workerData.meter);
    }
  }

  check(): boolean {
    if (this.error) throw this.error;
    return this.ready === this.workers.length;
  }

  start(): void {
    Atomics.store(this.gate, 0, 1);
    Atomics.notify(this.gate, 0);
  }

  pause(idle: boolean): Promise<void> {
    return idle ? setTimeout(1) : setImmediate();
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
    if (this.overflow !== undefined) closeSync(this.overflow);
  }
}

export function threadRunner(code: Code): Runner {
  return inProcess(code, () => new Threads());
}
