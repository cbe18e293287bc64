import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as library from "../../dist/index.js";
import { writeDecay } from "../cli/decay.js";
import { scratch } from "../engines/support.js";

const { run, compile, explain, CellstepError } = library;
const folder = scratch();
const model = writeDecay(folder);
const EULER = { scheme: "euler", dt: 0.5, end: 1 };

test("exports no more than is promised", () => {
  expect(Object.keys(library).sort()).toEqual(
    "CellstepError analyseScheme check compare compile convert explain findThreshold listSchemes plotStability run startCells stiffness".split(
      " ",
    ),
  );
});

test("gives the same rows streamed, collected and as CSV", async () => {
  const simulation = await run(model, { ...EULER, record: ["y"], cells: { k: [1, 0.5], y: [4, 16] } });
  expect(simulation.columns).toEqual([{ name: "y", units: "dimensionless" }]);
  const traces = (await simulation.collect()).map(({ time, values }) => [...time, ...values.y]);
  expect(traces).toEqual([
    [0, 0.5, 1, 4, 2, 1],
    [0, 0.5, 1, 16, 12, 9],
  ]);
  expect(simulation.stats.steps).toBe(4);

  let [streamed, csv] = ["cell,time,y\n", ""];
  for await (const { cell, time, values } of simulation) streamed += `${cell},${time},${values[0]}\n`;
  for await (const chunk of simulation.csv()) csv += Buffer.from(chunk);
  expect(csv).toBe(streamed);
  expect(csv).toMatch(/\n1,1,9\n$/);
});

test("a reader may leave an endless run", async () => {
  for await (const { time } of await run(model, {
    ...EULER,
    end: 1e11,
    sample: 1,
    engine: "wasm",
    cells: 9,
    threads: 2,
  })) {
    if (time === 50_000) return;
  }
  expect.unreachable();
});

test("throws diagnostics", async () => {
  const wrong = [{ end: -1 }, { engine: "abacus" }, { set: { k: Number.NaN } }, { cells: { k: [1], y: [1, 2] } }];
  for (const options of wrong) await expect(run(model, { ...EULER, ...options })).rejects.toThrow(CellstepError);
  const failing = await run(model, { ...EULER, end: 100, set: { q: 9 } });
  await expect(failing.collect()).rejects.toMatchObject({ diagnostics: [{ severity: "error" }] });
});

test("a simulation shows its promised members, and no others", async () => {
  const simulation = await run(model, EULER);
  expect(Object.getPrototypeOf(simulation)).toBe(Object.prototype);
  expect(Reflect.ownKeys(simulation)).toEqual([
    ..."model scheme time columns stats beats windows summary finalState collect csv with".split(" "),
    Symbol.asyncIterator,
  ]);
  expect(simulation).toMatchObject({ model: "decay", scheme: "euler", time: { name: "c.t" } });
});

test("a result with print can be cloned", async () => {
  const comparing = library.compare(model, { end: 1, schemes: ["euler"], steps: [0.5], repeats: 1 });
  for (const result of [await comparing, await library.stiffness(model, { end: 1 })])
    expect(structuredClone(result)).toEqual(JSON.parse(result.print("json")));
});

test("runs that overlap do not mix their beats", async () => {
  const simulation = await run("hodgkin-huxley", { end: 20, engine: "wasm", biomarkers: true });
  await Promise.all([simulation.collect(), simulation.collect()]);
  expect(simulation.beats).toHaveLength(1);
});

test("collect refuses more rows than an array holds", async () => {
  const simulation = await run(model, { ...EULER, end: 1e11, sample: 1, cells: 1e6, engine: "wasm" });
  await expect(simulation.collect()).rejects.toThrow(/do not fit in memory/);
});

test("runs again with other values, in the same bits as if it had been compiled for them", async () => {
  const options = { end: 20, engine: "wasm", biomarkers: true };
  const first = await run("hodgkin-huxley", { ...options, set: { g_Na: 120, g_K: 30, "membrane.V": -65 } });
  const before = await first.collect();
  const again = first.with({ set: { g_Na: 90 } }).with({ set: { "membrane.V": -62 } });
  const direct = await run("hodgkin-huxley", { ...options, set: { g_Na: 90, g_K: 30, "membrane.V": -62 } });
  expect(await again.collect()).toEqual(await direct.collect());
  expect(again.beats).toEqual(direct.beats);
  expect(again.beats).not.toEqual(first.beats);
  expect(await first.collect()).toEqual(before);
  expect(() => first.with({ set: { g_L: 1 } })).toThrow(/g_L cannot be changed without compiling/);
});

test.each([
  ["a table of the voltage", { tables: true, onWarning() {} }],
  ["a column of the same name", { cells: { g_K: [30, 40] } }],
  ["a pulse's time", { define: ["i_stim = 20*pulse(start, 0.5)"] }],
  ["an implicit fixed step", { scheme: "backward-euler", dt: 0.05 }],
  ["a saved state", { loadState: true }],
])("with agrees with a new run, beside %s", async (_, more) => {
  const options = { end: 10, sample: 1, engine: "wasm", saveState: true, ...more };
  if (more.loadState) {
    const paced = await run("hodgkin-huxley", { end: 3, engine: "wasm", saveState: true });
    await paced.collect();
    options.loadState = paced.finalState;
  }
  const set = { g_K: 20, start: 4, V: -60 };
  const again = (await run("hodgkin-huxley", { ...options, set: { g_K: 0, start: 1, V: -65 } })).with({ set });
  const direct = await run("hodgkin-huxley", { ...options, set });
  expect(await again.collect()).toEqual(await direct.collect());
  expect(again.finalState).toEqual(direct.finalState);
});

test("compiles and explains", async () => {
  const files = await compile(model, { target: "wasm", output: join(folder, "out") });
  expect(new Uint8Array(readFileSync(join(folder, "out", "kernel.wasm")))).toEqual(files["kernel.wasm"]);
  expect(await compile(model, { target: "wasm" })).toEqual(files);
  expect((await explain(model)).blocks.length).toBeGreaterThan(0);
});
