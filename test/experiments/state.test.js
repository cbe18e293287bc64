import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test, vi } from "vitest";
import { run } from "../../dist/index.js";
import { cellstep } from "../engines/support.js";
import { event, parameters, rate, sbml } from "../formats/sbml/build.js";
import { ENGINES, lastRows, workshop } from "../support/kernels.js";

const { folder, write, modelOf } = workshop();
vi.stubEnv("CELLSTEP_CACHE", `${folder}/cache`);
const FIXTURE = fileURLToPath(new URL("../fixtures/v1/state.json", import.meta.url));
const spring = modelOf("t x=1 y=0 k=1 q=0 energy", "der(x) = y + q*x*x", "der(y) = -k*x", "energy = k*x*x + y*y");
const STEPS = { scheme: "rk4", dt: 0.125, engine: "js" };

async function saved(input, options) {
  const simulation = await run(input, { ...STEPS, end: 1, saveState: true, ...options });
  await simulation.collect();
  return simulation.finalState;
}

async function started(input, options) {
  const warnings = [];
  const rows = await lastRows(input, { ...STEPS, end: 0, onWarning: (w) => warnings.push(w.message), ...options });
  return { rows, warnings };
}

test.each(ENGINES)("a population goes on to the same bits as in one run, on %s", async (engine) => {
  const options = { ...STEPS, engine, threads: 2, cells: { k: Array.from({ length: 19 }, (_, i) => 1 + i / 7) } };
  const loadState = JSON.parse(JSON.stringify(await saved(spring, { ...options, record: ["energy"] })));
  const whole = await lastRows(spring, { ...options, end: 2 });
  expect(await lastRows(spring, { ...options, loadState })).toEqual(whole);
});

test.each([
  ["error control", { scheme: undefined, dt: undefined, rtol: 1e-9 }, 8],
  ["an end between steps", { dt: 0.03, record: [] }, 7],
])("the state is that at the end, under %s", async (_, options, digits) => {
  const { cells } = await saved(spring, options);
  expect(cells).toEqual([[expect.closeTo(Math.cos(1), digits), expect.closeTo(-Math.sin(1), digits)]]);
});

test.each(ENGINES)("what only events change stays infinite through JSON, on %s", async (engine) => {
  const values = { x: 0, k: 1, since: "INF", until: "-INF", none: "NaN" };
  const changes = event("x > 3", { since: 1, until: 2, none: 3 });
  const input = sbml([parameters(values), rate("x", "k"), changes]);
  const options = { engine, cells: { k: [1, 4] }, record: ["since", "until", "none"] };
  const loadState = write("json", JSON.stringify(await saved(input, options)));
  expect((await started(input, { ...options, loadState })).rows).toEqual([
    [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, Number.NaN],
    [1, 2, 3],
  ]);
});

test("version 1 loads, and --set and a column win over it", async () => {
  const options = { loadState: FIXTURE, set: { h: 0.5 }, cells: { m: [0.1, 0.2] } };
  expect(await started("hodgkin-huxley", options)).toEqual({
    rows: [0.1, 0.2].map((m) => [-64.62078374351603, m, 0.5, 0.3134645192208366]),
    warnings: [],
  });
});

test("a clamp takes over from a saved voltage, and a missing state is warned of", async () => {
  const loadState = await saved("hodgkin-huxley", { loadState: FIXTURE, define: ["V = 0"], end: 0 });
  const { rows, warnings } = await started("hodgkin-huxley", { loadState });
  expect([rows[0][0], rows[0][3]]).toEqual([-65, 0.3134645192208366]);
  expect(warnings).toEqual([
    "the saved state has no value for membrane.V",
    "the saved state was made under other conditions",
  ]);
});

test("a number that --define gives wins over a saved root", async () => {
  const input = modelOf("t x=0 z=1", "der(x) = 4", "z*z = 1 + x");
  const loadState = await saved(input, { end: 2, onWarning: () => {} });
  expect(loadState.variables.map(({ name }) => name)).toContain("c.z");
  expect((await started(input, { loadState, define: ["z = 5"], record: ["z"] })).rows).toEqual([[5]]);
});

test("a loop stays on its branch, and a parameter keeps what it took from the first state", async () => {
  const input = modelOf("t x=0 first=x z=1", "der(x) = 4", "z*z = 1 + x");
  const relml = write("relml", '<relml version="1"><variable component="c" name="z" type="arithvar"/></relml>');
  const loadState = await saved(input, { relml, set: { z: -1, x: 4 } });
  const { rows } = await started(input, { relml, loadState, record: ["first", "z"] });
  expect(rows).toEqual([[4, expect.closeTo(-3, 10)]]);
});

test("a population needs its count, and is warned of a table that does not fit", async () => {
  const loadState = await saved(spring, { cells: { k: [1, 2] } });
  await expect(started(spring, { loadState, cells: 3 })).rejects.toThrow("has 2 cells, but the run has 3");
  const { rows, warnings } = await started(spring, { loadState, cells: { x: [7, 8] } });
  expect(rows).toEqual(loadState.cells.map(([, y], cell) => [7 + cell, y]));
  expect(warnings).toEqual([
    expect.stringContaining("saved values of c.x"),
    expect.stringContaining("k came from"),
    "the saved state was made under other conditions",
  ]);
  expect((await started(spring, { loadState })).rows).toEqual(loadState.cells);
});

test.each([
  ['"version": 1', '"version": 2', "reads up to version 1", 3],
  ["cellstep-state", "other", 'expected "format"', 2],
  ["sodium_channel.h", "sodium_chanel.h", "Did you mean sodium_channel.h", 10],
  ["sodium_channel.h", "m", "has sodium_channel.m twice", 10],
  ["sodium_channel.h", "alpha_h", "alpha_h was saved in dimensionless", 10],
  ['membrane.V","units":"mV', 'i_Na","units":"uA_per_cm2', "an equation computes it", 8],
  ["-64.62078374351603,", "", "cell 0 must have 4 values", 13],
  ["-64.62078374351603", "null", "membrane.V in cell 0 is not a finite number", 13],
  ["-64.62078374351603", '"Infinity"', "membrane.V in cell 0 is not a finite number", 13],
  ["]\n}", "", "cut short", 16],
])("refuses a file with %j changed to %j", async (from, to, message, line) => {
  const loadState = write("json", readFileSync(FIXTURE, "utf8").replace(from, to));
  const error = await started("hodgkin-huxley", { loadState }).catch((thrown) => thrown);
  expect(error.message).toContain(message);
  expect(error.diagnostics[0].location.line).toBe(line);
});

test("the command replaces the state that it started from, but not after a failure", () => {
  const path = `${folder}/state.json`;
  const call = (...flags) => cellstep(["run", spring, "--engine", "js", "--save-state", path, ...flags]).status;
  expect([call("--end", "1"), call("--end", "1", "--load-state", path)]).toEqual([0, 0]);
  const text = readFileSync(path, "utf8");
  expect(JSON.parse(text).cells[0][0]).toBeCloseTo(Math.cos(2), 5);
  expect(call("--end", "9", "--set", "q=5")).toBe(1);
  expect(readFileSync(path, "utf8")).toBe(text);
});
