/** Runs a kernel that reports its steps, and keeps what the analysis needs of them. */

import type { Problem } from "../../compiler/load.js";
import { warning } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import { countOf, listOf } from "../../diagnostics/wording.js";
import { type Quantity, STEP } from "../../kernel/protocol.js";
import { jobOf } from "../../runtime/ts/job.js";
import type { Pattern } from "../../structure/elimination.js";
import { checkOutcome, readJob, type Session } from "../session.js";
import { type Snapshot, Thinning } from "./thinning.js";

export interface Trajectory {
  readonly time: Quantity;
  /** In the order of the Jacobian's rows. */
  readonly states: readonly string[];
  readonly pattern: Pattern;
  readonly snapshots: readonly Snapshot[];
  /** The start, as a step of no length, and then the end of each accepted step. */
  readonly steps: Readonly<Record<(typeof STEP)[number], readonly number[]>>;
  readonly rejections: number;
}

const MOST_STATES = 500;
const MOST_STEPS = 2_000_000;

/** Eigenvalues cost the cube of the states, so a large model gets fewer, for a few seconds in all. */
const snapshotsFor = (states: number): number => Math.max(8, Math.min(1000, Math.floor(5e7 / states ** 3)));

export function statesOf({ dynamics: { states, model } }: Problem): string[] {
  if (states.length === 0) fail(`${model.name} has no states, so it has no Jacobian`);
  if (states.length > MOST_STATES)
    fail(`${model.name} has ${states.length} states, and eigenvalues are found for at most ${MOST_STATES}`);
  return states.map(({ symbol }) => symbol.name);
}

/** The session's kernel has the channel `steps`. */
export async function follow(session: Session, states: readonly string[]): Promise<Trajectory> {
  const { manifest, order, warn } = session;
  const job = jobOf(manifest, order);
  const pattern = { ...present(manifest.channels.find(({ name }) => name === "steps")?.pattern), size: states.length };
  const thinning = new Thinning(pattern, job.settings.end, snapshotsFor(states.length));
  const steps: Record<keyof Trajectory["steps"], number[]> = { time: [], size: [], shown: [] };
  const broken = { count: 0, first: 0, rates: new Set<string>() };

  const take = (_cell: number, numbers: Float64Array): void => {
    const values = [...numbers];
    for (const [i, name] of STEP.entries()) steps[name].push(present(values[i]));
    const [time, step, entries] = [present(steps.time.at(-1)), present(steps.size.at(-1)), values.slice(STEP.length)];
    if (steps.time.length > MOST_STEPS) {
      fail(`${manifest.scheme} has taken ${MOST_STEPS.toLocaleString("en")} steps, and is only at time ${time}`, {
        remedy: "Use an earlier --end, or an implicit scheme",
      });
    }
    const bad = entries.findIndex((entry) => !Number.isFinite(entry));
    if (bad < 0) thinning.add({ time, step, entries });
    else {
      if (broken.count++ === 0) broken.first = time;
      broken.rates.add(present(states[present(pattern.rows[bad])]));
    }
  };
  const outcome = await readJob(session, job, { steps: take });
  checkOutcome(session, job, outcome);

  const snapshots = thinning.kept;
  const cause = `the rate of ${listOf([...broken.rates])} has no finite slope, first at time ${broken.first}`;
  if (snapshots.length === 0) fail("the Jacobian is not finite at any step", { cause });
  if (broken.count > 0)
    warn(
      warning(`the Jacobian is not finite at ${countOf(broken.count, "step")}, which the figures leave out`, { cause }),
    );
  return { time: manifest.time, states, pattern, snapshots, steps, rejections: outcome.counters.rejections };
}
