import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import * as library from "../../dist/index.js";
import { writeDecay } from "../cli/decay.js";
import { scratch } from "../engines/support.js";

const { run, compare, CellstepError } = library;
const model = writeDecay(scratch());
const EULER = { scheme: "euler", dt: 1, end: 1, record: ["y"], engine: "wasm" };
const lastOf = async (simulation) => (await simulation.collect()).map(({ values }) => values.y.at(-1));

test.each([
  [{ rtoll: 1e-9 }, /options\.rtoll is unknown\n.*Did you mean rtol\?/],
  [{ max_step: 1 }, /Did you mean maxStep\?/],
  [{ output: "a.csv" }, /options\.output is unknown\n.*It takes end, .* and onWarning\./],
  [{ end: undefined }, /--end is required/],
  [{ end: "1" }, /options\.end must be a number, not the string "1"/],
  [{ dt: null }, /options\.dt must be a number, not null/],
  [{ tables: "false" }, /options\.tables must be a boolean/],
  [{ set: new Map([["k", 2]]) }, /options\.set must be an object, not a Map/],
  [{ set: ["k=2"] }, /options\.set must be an object, not an Array/],
  [{ set: { k: "2" } }, /options\.set\["k"\] must be a number/],
  [{ record: "y" }, /options\.record must be an array/],
  [{ define: [{ k: 2 }] }, /options\.define\[0\] must be a string/],
  [{ cells: [{ k: 1 }] }, /options\.cells must be a number or a string or an object, not an Array/],
  [{ cells: { k: 1 } }, /options\.cells\["k"\] must be an array of numbers/],
  [{ cells: { k: [1, null] } }, /options\.cells\["k"\]\[1\] must be a number, not null/],
  [{ cells: {} }, /the number of cells must be/],
  [{ biomarkers: { treshold: 0 } }, /biomarkers\.treshold is unknown\n.*threshold/],
  [{ saveState: "state.json" }, /options\.saveState must be a boolean/],
  [{ onProgress: true }, /options\.onProgress must be a function/],
  [{ files: { a: new ArrayBuffer(1) } }, /must be a string or a Uint8Array, not an ArrayBuffer/],
])("run refuses %o", async (options, message) => {
  const running = run(model, { ...EULER, ...options });
  await expect(running).rejects.toThrow(CellstepError);
  await expect(running).rejects.toThrow(message);
});

test.each(Object.entries(library).filter(([name]) => !["CellstepError", "listSchemes"].includes(name)))(
  "%s checks its input and its options",
  async (name, call) => {
    await expect(call(new URL("file:///a.cellml"), {})).rejects.toThrow(/input must be a string.*not a URL/);
    await expect(call(model, { fiels: {} })).rejects.toThrow(`${name}'s options.fiels is unknown`);
    await expect(call(model, "rk4")).rejects.toThrow(/options must be an object/);
  },
);

test("compare checks the options of each model", async () => {
  const comparing = compare([model, { input: model, schemes: ["rk4"] }], { end: 1, schemes: ["euler"] });
  await expect(comparing).rejects.toThrow("input[1].schemes is unknown");
});

test("with takes only set", async () => {
  const simulation = await run(model, { ...EULER, set: { k: 1 } });
  expect(() => simulation.with({ k: 2 })).toThrow("changes.k is unknown");
  expect(() => simulation.with({ set: { k: 2 }, end: 5 })).toThrow("changes.end is unknown");
  expect(() => simulation.with({ set: { k: Number.NaN } })).toThrow(/finite/);
});

test("options may be undefined, inherited, typed arrays, or from another context", async () => {
  const foreign = runInNewContext("({ k: Float32Array.of(0.25, 0.5), y: [4, 8] })");
  const options = Object.assign(Object.create(EULER), { cells: foreign, rtol: undefined, other: undefined });
  expect(await lastOf(await run(model, options))).toEqual([3, 4]);
});

test("a sweep may reuse one object while its runs are being prepared", async () => {
  const options = { ...EULER, set: {}, cells: { y: [0] } };
  const pending = [0.25, 0.5].map((k) => {
    options.set.k = k;
    options.cells.y[0] = 1 / k;
    return run(model, options).then(lastOf);
  });
  expect(await Promise.all(pending)).toEqual([[3], [1]]);
});

test.each(["__proto__", "constructor", "prototype"])("the key %s is not dropped", async (key) => {
  const running = (options) => run(model, { ...EULER, ...options });
  await expect(running({ [key]: 1 })).rejects.toThrow(`options.${key} is unknown`);
  await expect(running({ set: { [key]: 1 } })).rejects.toThrow(key);
  await expect(running({ cells: { k: [1], [key]: [1] } })).rejects.toThrow(key);
  const files = { [key]: readFileSync(model) };
  expect(await lastOf(await run(key, { ...EULER, files }))).toEqual(await lastOf(await running({})));
});
