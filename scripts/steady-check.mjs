/**
 * Compares --steady with plain pacing, at each model's own period: node scripts/steady-check.mjs MOST_BEATS FILE...
 * A distance is the largest difference of a state, over that state's largest size in a beat.
 */
import { basename } from "node:path";
import { run } from "../dist/index.js";

const NEAR = 1e-4;
const [most, ...files] = process.argv.slice(2);
const quiet = { engine: "wasm", onWarning() {} };

async function check(file) {
  const steady = await run(file, { ...quiet, steady: true, summary: true, signal: AbortSignal.timeout(60_000) });
  const [{ time, values }] = await steady.collect();
  const [{ status, detail }] = steady.summary;
  const cost = Number(/(\d+) beats/.exec(detail)?.[1]);
  if (status !== "ok" || most === "0") return { status, detail };

  const period = time.at(-1);
  const names = Object.keys(values);
  const sizes = names.map((name) => values[name].reduce((size, x) => Math.max(size, Math.abs(x)), 0) || 1);
  let [beats, needed, distance] = [0, undefined, 0];
  for await (const row of await run(file, { ...quiet, pace: period, beats: Number(most), sample: period })) {
    distance = Math.max(...names.map((name, i) => Math.abs(row.values[i] - values[name][0]) / sizes[i]));
    if (distance < NEAR) needed = beats;
    if (needed !== undefined) break;
    beats++;
  }
  return { status, cost, needed, distance, ratio: cost / (needed ?? Number(most)) };
}

const ratios = [];
for (const file of files) {
  const result = await check(file).catch(({ message }) => ({ status: message.split("\n")[0] }));
  if (result.ratio) ratios.push(result.ratio);
  console.log(basename(file), JSON.stringify(result));
}
console.log(`median cost over plain pacing's, of ${ratios.length}:`, ratios.sort((a, b) => a - b)[ratios.length >> 1]);
