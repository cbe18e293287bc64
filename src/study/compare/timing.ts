/** Times that can be compared: of optimised code, and long enough for the clock. */
import { median } from "d3-array";
import { present } from "../../diagnostics/error.js";
import type { Timing } from "./result.js";
import type { Clock, Outcome } from "./trial.js";

const LEAST_WARMING_SECONDS = 0.1;
/** Shorter simulations are timed in batches. */
const BATCH_SECONDS = 0.01;

/** An engine optimises a kernel while it runs, which takes about as long as making the kernel did. */
export async function warmUp(
  run: (limit: number) => Promise<Outcome>,
  compileSeconds: number,
  clock: Clock,
): Promise<void> {
  const seconds = Math.max(LEAST_WARMING_SECONDS, compileSeconds);
  for (const start = clock(); clock() - start < seconds; ) await run(seconds);
}

/** Takes up to `repeats` timings, and begins none after `limit` seconds. */
export async function timingOf(
  run: () => Promise<Outcome>,
  first: number,
  repeats: number,
  limit: number,
  clock: Clock,
): Promise<Timing> {
  const timings = first >= BATCH_SECONDS ? [first] : [];
  const start = clock() - first;
  while (timings.length === 0 || (timings.length < repeats && clock() - start < limit)) {
    let [seconds, runs] = [0, 0];
    for (const begun = clock(); seconds === 0 || clock() - begun < BATCH_SECONDS; runs++) {
      const outcome = await run();
      seconds += outcome.status === "ok" ? outcome.seconds : first;
    }
    timings.push(seconds / runs);
  }
  const middle = present(median(timings));
  const spread = present(median(timings, (seconds) => Math.abs(seconds - middle)));
  return { median: middle, spread, min: Math.min(...timings), max: Math.max(...timings), repeats: timings.length };
}
