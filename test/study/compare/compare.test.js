import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test, vi } from "vitest";
import { compare, run } from "../../../dist/index.js";
import { cellstep, installed, scratch, testWith } from "../../engines/support.js";

vi.setConfig({ testTimeout: 120_000 });

const cwd = scratch();
function file(name, text) {
  writeFileSync(join(cwd, name), text);
  return join(cwd, name);
}
const modelOf = (rate) => `def model m as def comp c as
  var t: second; var x: dimensionless {init: 1}; ode(x, t) = ${rate};
enddef; enddef;`;
const heunNamed = (name) => `<tecml version="1" name="${name}"><tableau>\n0 |\n1 | 1\n| 1/2, 1/2\n</tableau></tecml>`;
const decay = file("decay.txt", modelOf("-x"));
const stiff = file("stiff.txt", modelOf("-1000{dimensionless}*x"));
const quick = { end: 1, sample: 0.1, repeats: 1, onWarning() {} };
const sweepsOf = async (input, options) => (await compare(input, { ...quick, ...options })).models[0].sweeps;

/** Euler's method on x' = -x, in closed form. */
function eulerErrors(h) {
  const exact = Array.from({ length: 11 }, (_, i) => Math.exp(-i / 10));
  const errors = exact.map((x, i) => x - (1 - h) ** Math.round(i / 10 / h));
  return {
    rrms: (100 * Math.hypot(...errors)) / Math.hypot(...exact),
    max: Math.max(...errors),
    mrms: Math.hypot(...errors.map((error, i) => error / (1 + exact[i]))) / Math.sqrt(11),
  };
}

test("errors, counts and orders are those of the closed forms", async () => {
  const fractions = [];
  const options = { ...quick, schemes: ["euler", "rk4"], steps: [0.05, 0.1], onProgress: (f) => fractions.push(f) };
  const [{ reference, sweeps }] = (await compare(decay, options)).models;
  expect(reference.confirmed).toBe(true);
  expect(reference.secondScheme).not.toBe(reference.scheme);
  expect(reference.values.at(-1)).toBeCloseTo(Math.exp(-1), 10);
  const [euler, rk4] = sweeps;
  expect(euler.trials.map(({ setting }) => setting)).toEqual([0.1, 0.05]);
  for (const { setting, errors } of euler.trials)
    for (const [name, value] of Object.entries(eulerErrors(setting))) expect(errors[name]).toBeCloseTo(value, 8);
  expect(rk4.trials[1].counts).toMatchObject({ steps: 20, evaluations: 80, rejections: 0 });
  expect(Math.abs(euler.order - 1)).toBeLessThan(0.1);
  expect(Math.abs(rk4.order - 4)).toBeLessThan(0.1);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
});

test("the cheapest step is within a tenth of the longest that meets the target", async () => {
  const [euler, rk4] = await sweepsOf(decay, { schemes: ["euler", "rk4"], target: 0.001, engine: "js" });
  // The error is proportional to so small a step.
  const longest = (1e-4 * 0.001) / eulerErrors(1e-4).rrms;
  expect(euler.cheapest.setting).toBeLessThanOrEqual(longest);
  expect(euler.cheapest.setting).toBeGreaterThan(longest / 1.1);
  expect([rk4.rank, euler.rank]).toEqual([1, 2]);
});

test("a kernel that is run again gives what run gives, with and without tables", async () => {
  const options = { end: 450, sample: 1 };
  const asked = { ...options, schemes: ["rodas4"], tolerances: [1e-2, 1e-3], tables: "both", repeats: 3 };
  const [{ reference, sweeps, variables }] = (await compare("luo-rudy-1991", { ...quick, ...asked })).models;
  expect(variables).toEqual([{ name: "membrane.V", units: "mV" }]);
  expect(sweeps[1].memoryBytes).toBeGreaterThan(10 * sweeps[0].memoryBytes);
  for (const { tables, trials } of sweeps) {
    const same = {
      onWarning() {},
      ...options,
      scheme: "rodas4",
      rtol: 1e-3,
      tables,
      record: ["membrane.V"],
      engine: "wasm",
    };
    const [plain, beating] = [
      await run("luo-rudy-1991", same),
      await run("luo-rudy-1991", { ...same, biomarkers: true }),
    ];
    const [[{ values }]] = [await plain.collect(), await beating.collect()];
    const { errors, counts, seconds } = trials[1];
    expect(plain.stats).toMatchObject(counts);
    expect(errors.max).toBe(Math.max(...values["membrane.V"].map((v, i) => Math.abs(v - reference.values[i]))));
    expect(errors.apd90).toBe(Math.abs(beating.beats[0].apd90 - reference.apd90[0]));
    expect(seconds.min).toBeGreaterThan(0);
    expect(seconds.max).toBeGreaterThanOrEqual(seconds.median);
  }
});

test("a blow-up and a time-out are rows, and the time-out ends the sweep", async () => {
  const options = { schemes: ["euler"], end: 100, steps: [0.1, 1e-3, 1e-10, 1e-11], timeLimit: 0.2, target: 1e-30 };
  const [{ trials }] = await sweepsOf(stiff, options);
  expect(trials.map(({ status }) => status)).toEqual(["failed", "ok", "timeout"]);
  expect(trials[0].note).toMatch(/c\.x is not finite/);
});

test("settings that no scheme takes, and steps that the rows cut short, get a warning", async () => {
  const pair = file("pair.tecml", heunNamed("pair").replace("| 1/2, 1/2", "| 1/2, 1/2\n| 1, 0"));
  const warningsOf = async (options) => {
    const messages = [];
    await sweepsOf(decay, { ...options, engine: "js", onWarning: ({ message }) => messages.push(message) });
    return messages.join();
  };
  expect(await warningsOf({ schemes: [pair], steps: [0.1], tolerances: [0.1] })).toMatch(/--steps has no.*no dense/);
  expect(await warningsOf({ schemes: ["euler"], steps: [0.1], tolerances: [0.1] })).toMatch(/^--tolerances has no/);
  expect(await warningsOf({ schemes: ["euler", pair], steps: [0.1], tolerances: [1e-6] })).toBe("");
});

test("a reference that is not confirmed says so, and one that fails is an error", async () => {
  const wrong = file("wrong.tecml", heunNamed("wrong").replace("| 1/2, 1/2", "| 1/2, 0.6\n| 1/2, 0.6000000001"));
  const warnings = [];
  const options = { ...quick, schemes: ["euler"], steps: [0.1] };
  const onWarning = ({ message }) => warnings.push(message);
  const comparison = await compare(decay, { ...options, reference: ["bdf", wrong], onWarning });
  expect(comparison.print("text")).toContain("NOT confirmed by wrong");
  expect(warnings.join()).toContain("wrong does not confirm");
  const pole = file("pole.txt", modelOf("x*x"));
  await expect(compare(pole, { ...options, end: 2 })).rejects.toThrow(/cannot compute a reference/);
});

test("the command takes several models and a scheme's file, and its report keeps names as text", () => {
  const name = '<script>"a", b';
  const scheme = heunNamed(name.replace("<", "&lt;").replaceAll('"', "&quot;"));
  file("mine.tecml", scheme);
  const flags = "--end 1,0.002 --schemes euler,mine.tecml --steps 1e-4,1e-5 --target 5% --repeats 1";
  const line = `compare decay.txt stiff.txt ${flags} --json --csv t.csv --report r.html`;
  const { status, stdout } = cellstep(line.split(" "), { cwd });
  expect(status).toBe(0);
  const { version, models, digests } = JSON.parse(stdout);
  expect([version, ...models.map(({ end }) => end)]).toEqual([1, 1, 0.002]);
  expect(digests["mine.tecml"]).toBe(createHash("sha256").update(scheme).digest("hex"));

  const { data } = Papa.parse(readFileSync(join(cwd, "t.csv"), "utf8").trim(), { header: true, dynamicTyping: true });
  expect(data).toHaveLength(8);
  expect(data[7]).toMatchObject({ model: "stiff.txt", scheme: name, rrms: models[1].sweeps[1].trials[1].errors.rrms });

  const html = readFileSync(join(cwd, "r.html"), "utf8");
  expect(html).toContain(`cellstep ${line}`);
  const addresses = [...html.matchAll(/(?:src|href)="([^"]*)"/g)].map(([, address]) => address);
  expect(addresses.filter((address) => !address.startsWith("data:"))).toEqual([]);
  expect(html.match(/download="[\w-]+\.svg"/g)).toHaveLength(9);
  expect(html + addresses.map(decodeURIComponent)).not.toContain("<script");
});

test.each([
  [{ schemes: [] }, /at least one scheme/],
  [{ schemes: ["euler", "euler"] }, /euler twice/],
  [{ schemes: ["eulr"] }, /no file or bundled scheme named eulr/],
  [{ end: undefined }, /--end is required/],
  [{ steps: [0] }, /each of --steps must be positive/],
  [{ tolerances: [2] }, /between 0 and 1/],
  [{ record: ["y"] }, /\by\b/],
  [{ reference: ["bdf", "rk4"] }, /rk4 has no error estimate/],
  [{ measure: "apd90", voltage: "x", threshold: 2 }, /completes no beat/],
])("%j is refused", async (options, message) => {
  await expect(compare(decay, { ...quick, schemes: ["euler"], ...options })).rejects.toThrow(message);
});

test.each(["js", ...(installed("cc") ? ["c"] : [])])(
  "on %s, a population from a saved state has its cells' joint error",
  async (engine) => {
    const variables = [{ name: "c.x", units: "dimensionless" }];
    const loadState = { format: "cellstep-state", version: 1, variables, cells: [[1], [3]] };
    const options = { ...quick, engine, schemes: ["euler"], steps: [0.1], loadState, cells: 2 };
    const [{ reference, sweeps }] = (await compare(decay, options)).models;
    const [{ errors, counts, seconds }] = sweeps[0].trials;
    const { rrms, max } = eulerErrors(0.1);
    expect(errors).toMatchObject({ rrms: expect.closeTo(rrms, 7), max: expect.closeTo(3 * max, 7) });
    expect([counts.steps, reference.values.length, seconds.median > 0]).toEqual([20, 11, true]);
  },
);

testWith("cc")("a trial on c that runs out of time is stopped, and the command takes a table", () => {
  const flags = "--end 1 --schemes euler,rk4 --steps 0.1,1e-12 --time-limit 0.1 --repeats 1 --engine c --json";
  const { stdout } = cellstep(["compare", decay, ...flags.split(" "), "--cells", file("cells.csv", "x\n1\n2\n3\n")]);
  const { environment, models } = JSON.parse(stdout);
  const outcomes = models[0].sweeps.map(({ trials }) => trials.map(({ status, counts }) => counts?.steps ?? status));
  expect([environment.clock, ...outcomes]).toEqual(["elapsed time", [30, "timeout"], [30, "timeout"]]);
});
