/** Runs a JavaScript or WebAssembly kernel in this process. The calling thread both simulates and reads the spool. */

import { FrameReader } from "../runtime/ts/frames.js";
import type { Instance } from "../runtime/ts/instance.js";
import type { Job } from "../runtime/ts/job.js";
import { METER, Scheduler } from "../runtime/ts/scheduler.js";
import { type Overflow, Spool, type SpoolMemory, spoolMemory } from "../runtime/ts/spool.js";
import { type Code, instantiate } from "./code.js";
import type { Controls, Runner } from "./engine.js";

export interface Task {
  readonly code: Code;
  readonly job: Job;
  readonly memory: SpoolMemory;
}

/** What a platform lends to one job: other threads, and room for rows that wait. */
export interface ThreadPool {
  /** How many threads may work, the caller's among them, when so many were asked for. */
  threads(asked: number | undefined): number;
  openOverflow(): Overflow;
  /** One for each thread that was spawned. */
  readonly meters: readonly Float64Array[];
  spawn(count: number, task: Task): Promise<void>;
  /** Whether every thread has started up. Throws what stopped one. */
  check(): boolean;
  start(): void;
  /** Lets the event loop turn, for a little longer when there is nothing to do. */
  pause(idle: boolean): Promise<void>;
  close(): Promise<void>;
}

const CHUNK_BYTES = 1 << 18;
/** How long the calling thread works before it lets the event loop turn. */
const SLICE_MS = 20;
/** Unless threads are asked for, others join only a job that has lasted longer than they take to start. */
const ALONE_MS = 80;

export function inProcess(code: Code, poolOf: () => ThreadPool): Runner {
  // V8 has optimised the instance of the last job, so that is used again.
  let spare: WeakRef<Instance> | undefined;
  return async function* (job, controls) {
    const instance = spare?.deref() ?? instantiate(code);
    spare = undefined;
    const outcome = yield* runOn(instance, poolOf(), code, job, controls);
    spare = new WeakRef(instance);
    return outcome;
  };
}

async function* runOn(
  instance: Instance,
  pool: ThreadPool,
  code: Code,
  job: Job,
  controls: Controls,
): ReturnType<Runner> {
  const { lanes } = instance;
  const threads = Math.min(pool.threads(controls.threads), Math.ceil(job.cells / lanes));
  const memory = spoolMemory(job, lanes, threads);
  // One cell's rows are read as soon as they are written, so they never pile up.
  const spool = new Spool(memory, memory.overflows && job.cells > 1 ? pool.openOverflow() : undefined);
  const meter = new Float64Array(METER.length);
  const scheduler = new Scheduler(instance, job, spool, meter, controls.clock);
  const spawn = () => pool.spawn(threads - 1, { code, job, memory });
  const readings = (index: number): number[] => [meter, ...pool.meters].map((each) => each[index] as number);
  const [chunk, frames] = [new Uint8Array(CHUNK_BYTES), new FrameReader()];

  try {
    if (controls.threads !== undefined && threads > 1) await spawn();
    while (!pool.check()) await pool.pause(true);
    pool.start();
    const start = performance.now();
    while (!spool.drained) {
      const deadline = performance.now() + SLICE_MS;
      let length = spool.read(chunk, 0);
      let working = true;
      while (working && length < CHUNK_BYTES && !spool.drained && performance.now() < deadline) {
        working = scheduler.step() === "advanced";
        length = spool.read(chunk, length);
      }
      const writing = performance.now();
      if (length > 0) yield frames.read(chunk.subarray(0, length));
      (meter[METER.output] as number) += (performance.now() - writing) / 1000;

      if (pool.meters.length < threads - 1 && writing - start > ALONE_MS && !spool.dealt) await spawn();
      const slow = spool.takeSlow();
      if (slow) controls.onSlow?.(slow);
      controls.onProgress?.(readings(METER.cells).reduce((sum, cells) => sum + cells) / job.cells);
      await pool.pause(!working && length < CHUNK_BYTES && !spool.drained);
      pool.check();
      controls.signal?.throwIfAborted();
    }
    const seconds = { simulate: Math.max(...readings(METER.simulate)), output: Math.max(...readings(METER.output)) };
    return { ...spool.tally, lanes, threads: 1 + pool.meters.length, seconds };
  } finally {
    await pool.close();
  }
}
