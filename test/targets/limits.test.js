/** Kernels that outgrow what a target allows. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { assemble } from "../../src/compiler/kernel.js";
import { instantiate } from "../../src/engines/code.js";
import { run } from "../../src/index.js";
import { javaTraits, printJava } from "../../src/targets/java/print.js";
import { jsTraits, printJs } from "../../src/targets/js/print.js";
import { shortened } from "../../src/targets/shorten.js";
import { printWasm, wasmTraits } from "../../src/targets/wasm/module.js";
import { writeDecay } from "../cli/decay.js";
import { CLI, execute, installed, scratch, testWith } from "../engines/support.js";

vi.mock("../../src/compiler/kernel.js", { spy: true });
const actual = await vi.importActual("../../src/compiler/kernel.js");
const folder = scratch();
vi.stubEnv("CELLSTEP_CACHE", join(folder, "cache"));
const model = writeDecay(folder);

const number = (value) => ({ kind: "number", value });
const apply = (op, ...args) => ({ kind: "instruction", op, args });

/** Adds 1 to the last number of the workspace `count` times, each time in a new local, and all under one condition. */
function counting(traits, count, size = 1) {
  const region = { kind: "region", name: "total", offset: size - 1, length: 1 };
  const address = { base: region, index: 0 };
  let value = { kind: "load", address };
  const body = Array.from({ length: count }, (_, i) => {
    const local = { kind: "local", name: `n${i}`, type: "real" };
    const definition = { kind: "define", local, value: apply("add", value, number(1)), mutable: false };
    value = local;
    return definition;
  });
  const when = {
    kind: "when",
    mask: apply("lt", number(0), number(1)),
    body: [...body, { kind: "store", address, value }],
  };
  const routines = [{ name: "advance", purpose: "Counts.", parameters: [], body: [when] }];
  return { traits, members: 1, regions: [region], size, tables: [], formulas: [], routines };
}

const wasm = (program) => new WebAssembly.Module(printWasm(program));

test.each([
  ["wasm", 60_000, wasmTraits(false), wasm],
  ["wasm with two lanes", 60_000, wasmTraits(true), wasm],
  ["js", 200_000, jsTraits(false), printJs],
])("%s runs a routine of %i locals", (_, count, traits, print) => {
  const { workspace, lanes, advance } = instantiate(print(counting(traits, count)));
  const starts = [5, 7].slice(0, lanes);
  workspace.set(starts);
  advance();
  expect([...workspace.subarray(0, lanes)]).toEqual(starts.map((start) => start + count));
});

test.each([
  ["rodas5p", 1],
  ["bdf", 3],
  ["radau5-adaptive", 1],
])("a kernel that is cut into pieces gives the same bits: %s, %i cells", async (scheme, count) => {
  const options = { engine: "wasm", scheme, end: 20, cells: { g_K: [36, 30, 20].slice(0, count) } };
  const tracesOf = async () => (await run("hodgkin-huxley", options)).collect();
  const whole = await tracesOf();
  assemble.mockImplementationOnce((...args) => {
    const kernel = actual.assemble(...args);
    const cut = shortened({ ...kernel, traits: { ...kernel.traits, routineSize: 100 } });
    expect(cut.routines.length).toBeGreaterThan(2 * kernel.routines.length);
    return cut;
  });
  expect(await tracesOf()).toEqual(whole);
});

test("wasm reaches addresses up to 4 GiB", () => {
  const { workspace, advance } = instantiate(wasm(counting(wasmTraits(false), 3, 2 ** 29 - 100)));
  advance();
  expect(workspace.at(-1)).toBe(3);
});

test.each([
  ["wasm", "4.0", printWasm, wasmTraits(false), 2 ** 29],
  ["wasm", "6.0", printWasm, wasmTraits(true), 1.5 * 2 ** 28],
  ["js", "16.0", printJs, jsTraits(false), 2 ** 31],
  ["java", "16.0", printJava, javaTraits(false), 2 ** 31],
])("%s refuses a workspace of %s GiB", (name, size, print, traits, length) => {
  expect(() => print(counting(traits, 1, length))).toThrow(
    `too large for ${name}\n  = its workspace takes ${size} GiB`,
  );
});

test.each([
  [3, "wasm"],
  [5, installed("cc") ? "c" : "js"],
])("auto runs cells of %i GiB one at a time on %s", async (gibibytes, engine) => {
  assemble.mockImplementation((...args) => ({ ...actual.assemble(...args), size: gibibytes * 2 ** 27 }));
  const warnings = [];
  const options = {
    scheme: "euler",
    dt: 0.5,
    end: 1,
    cells: 2,
    threads: 1,
    onWarning: ({ message }) => warnings.push(message),
  };
  const simulation = await run(model, options);
  expect((await simulation.collect()).map(({ values }) => values["c.y"].at(-1))).toEqual([0.25, 0.25]);
  expect(simulation.stats).toMatchObject({ engine, lanes: 1 });
  expect(warnings.at(-1)).toMatch(engine === "wasm" ? /one at a time/ : /too large for wasm/);
});

testWith("bash")("where addresses are limited, wasm says so and auto takes another engine", ({ skip }) => {
  skip(process.platform !== "linux" || process.arch !== "x64", "needs Linux on x86-64");
  const stats = join(folder, "stats.json");
  const line = [process.execPath, CLI, "run", model, "--scheme", "euler", "--dt", "1", "--end", "1", "--stats", stats];
  const limited = (...flags) => execute("bash", ["-c", 'ulimit -v 4000000; exec "$@"', "bash", ...line, ...flags]);
  const { status, stderr } = limited("--engine", "wasm");
  // Later versions of Node do without the reserve when they must.
  if (status !== 0) expect(stderr).toMatch(/^error: wasm gets no memory.*\n.*\n.*ulimit/);
  expect(limited().status).toBe(0);
  expect(JSON.parse(readFileSync(stats, "utf8")).engine === "wasm").toBe(status === 0);
});
