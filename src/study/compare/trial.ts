/** One session, run again and again with other settings, against a clock. */

import { present } from "../../diagnostics/error.js";
import { beatOf } from "../../runtime/ts/beats.js";
import { type Job, jobOf } from "../../runtime/ts/job.js";
import { failureDiagnostic, slidWarning } from "../../runtime/ts/messages.js";
import { planOf, type TimeOptions } from "../../runtime/ts/plan.js";
import { readJob, type Session } from "../session.js";
import type { Solution } from "./errors.js";
import type { Counts } from "./result.js";

export interface Success extends Solution {
  readonly status: "ok";
  /** Of one cell's rows. */
  readonly times: Float64Array;
  readonly counts: Counts;
  readonly seconds: number;
  readonly note?: string;
}

export type Outcome = Success | { readonly status: "failed" | "timeout"; readonly note: string };

/** Gives up after `limit` seconds. */
export type Simulate = (options: TimeOptions, limit: number) => Promise<Outcome>;

/** In seconds. */
export type Clock = () => number;

class Timeout extends Error {}

async function attempt(session: Session, job: Job, record: readonly string[]): Promise<Outcome> {
  const { manifest } = session;
  const rows = job.settings.lastRow + 1;
  const [times, columns] = [new Float64Array(rows), record.map(() => new Float64Array(job.cells * rows))];
  const apd90: number[] = [];
  let row = 0;
  const { failure, slid, counters, seconds } = await readJob(session, job, {
    rows(cell, numbers) {
      if (cell === 0) times[row] = numbers[0] as number;
      for (const [i, column] of columns.entries()) column[row] = numbers[i + 1] as number;
      row++;
    },
    beats(cell, numbers) {
      const beat = beatOf(cell, numbers);
      if (!Number.isNaN(beat.apd90)) apd90.push(beat.apd90);
    },
  });
  if (failure) {
    const { message } = failureDiagnostic(manifest, job, { ...failure, time: Number(failure.time.toPrecision(6)) });
    return { status: "failed", note: message };
  }
  const wild = columns.findIndex((column) => !column.every(Number.isFinite));
  if (wild >= 0) return { status: "failed", note: `${record[wild]} is not finite in every row` };
  const note = slid && { note: slidWarning(manifest, job, slid).message };
  return { status: "ok", times, columns, apd90, counts: counters, seconds: seconds.simulate, ...note };
}

export function simulatorOf(session: Session, clock: Clock): Simulate {
  const { manifest, order } = session;
  const jobWith = (options: TimeOptions): Job => jobOf(manifest, { ...order, plan: planOf(options) });
  let running = false;
  return async (options, limit) => {
    // Another process takes time to start, and one that was stopped must start again. That is no part of a trial.
    if (!running) await readJob(session, jobWith({ ...options, end: 0 }), {});
    const start = clock();
    const onProgress = (done: number): void => {
      if (done < 1 && clock() - start > limit) throw new Timeout(`${Math.floor(100 * done)}% done after ${limit} s`);
    };
    const timed = { ...session, controls: { ...session.controls, clock, onProgress, onSlow() {} } };
    running = true;
    return attempt(timed, jobWith(options), present(order.record)).catch((error) => {
      if (!(error instanceof Timeout)) throw error;
      running = false;
      return { status: "timeout", note: error.message };
    });
  };
}
