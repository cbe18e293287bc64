/** A kernel that is built, and runs any number of jobs. It needs no compiler, so a generated program has one too. */

import type { Warn } from "../diagnostics/diagnostic.js";
import { CellstepError, present } from "../diagnostics/error.js";
import type { Controls, Outcome, Runner } from "../engines/engine.js";
import { tethered } from "../engines/tether.js";
import type { Manifest } from "../kernel/protocol.js";
import { type Batch, doublesOf } from "../runtime/ts/frames.js";
import type { Job, Order } from "../runtime/ts/job.js";
import { type Failure, failureDiagnostic, slidWarning, slowWarning } from "../runtime/ts/messages.js";
import type { Study } from "./course.js";

export interface Session {
  readonly manifest: Manifest;
  /** What the experiment asks for. A client may run any other order that the kernel can fill. */
  readonly order: Order;
  readonly study?: Study | undefined;
  readonly engine: string;
  readonly runner: Runner;
  readonly controls: Controls;
  readonly warn: Warn;
  /** Of one cell's workspace, without its rows, and of the kernel's tables. */
  readonly bytes?: number;
  readonly seconds: Readonly<Record<"read" | "compile" | "build", number>>;
}

/** Yields what `take` makes of each batch of a job's records. A cell that fails ends it, and is named in the outcome. */
export function runJob<T>(session: Session, job: Job, take: (batch: Batch) => T): AsyncGenerator<T, Outcome> {
  const { manifest, runner, controls, warn } = session;
  const onSlow = (slow: Failure): void => warn(slowWarning(manifest, job, slow));
  return tethered(runner(job, { onSlow, ...controls }), take, controls.signal);
}

/** Warns of what needs it, and throws a failure. */
export function checkOutcome({ manifest, warn }: Session, job: Job, { slid, failure }: Outcome): void {
  if (slid) warn(slidWarning(manifest, job, slid));
  if (failure) throw new CellstepError([failureDiagnostic(manifest, job, failure)]);
}

/** Told of each record of a channel: its cell and its numbers. */
export type Reader = (cell: number, numbers: Float64Array) => void;

/** By the channel's name. */
export type Readers = Readonly<Record<string, Reader | undefined>>;

export function readBatch({ manifest }: Session, job: Job, batch: Batch, readers: Readers): void {
  for (const [channel, { name }] of manifest.channels.entries()) {
    const read = readers[name];
    if (!read) continue;
    const [records, stride] = [doublesOf(batch[channel]), present(job.channels[channel]).width + 1];
    for (let at = 0; at < records.length; at += stride)
      read(records[at] as number, records.subarray(at + 1, at + stride));
  }
}

/** Runs a job to its end. */
export async function readJob(session: Session, job: Job, readers: Readers): Promise<Outcome> {
  const run = runJob(session, job, (batch) => readBatch(session, job, batch, readers));
  for (;;) {
    const { done, value } = await run.next();
    if (done) return value;
  }
}

export type Cost = Pick<Outcome, "counters" | "seconds">;

export function together(cost: Cost, more: Cost | undefined): Cost {
  const sum = <T extends Record<string, number>>(a: T, b: T | undefined): T =>
    Object.fromEntries(Object.entries(a).map(([name, value]) => [name, value + (b?.[name] ?? 0)])) as T;
  return { counters: sum(cost.counters, more?.counters), seconds: sum(cost.seconds, more?.seconds) };
}
