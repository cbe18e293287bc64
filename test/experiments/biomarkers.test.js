import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { run } from "../../dist/index.js";
import { cellstep } from "../engines/support.js";
import { ENGINES, workshop } from "../support/kernels.js";
import { model } from "../support/steps.js";

const { folder, write, modelOf } = workshop();
vi.stubEnv("CELLSTEP_CACHE", `${folder}/cache`);

async function measured(input, options) {
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  const simulation = await run(input, { engine: "js", biomarkers: true, onWarning, ...options });
  return { traces: await simulation.collect(), beats: simulation.beats, warnings };
}

const near = (figures, digits) =>
  Object.fromEntries(Object.entries(figures).map(([k, v]) => [k, Number.isNaN(v) ? v : expect.closeTo(v, digits)]));

/** x = -cos(w·t), which rises through -1/2 at w·t = π/3. */
const wave = modelOf("t x=-1 y=0 w=1", "der(x) = w*y", "der(y) = -w*x");
const biomarkers = { voltage: "x", threshold: -0.5 };
const beatOf = (cell, w, n) => ({
  cell,
  beat: n + 1,
  time: (Math.PI / 3 + 2 * Math.PI * n) / w,
  rest: -1,
  peak: 1,
  upstroke: w,
  apd50: ((3 / 2 - 1 / 3) * Math.PI) / w,
  apd90: ((5 / 3) * Math.PI - Math.acos(0.8)) / w,
  cycleLength: n > 0 ? (2 * Math.PI) / w : Number.NaN,
});

describe.each(ENGINES)("on %s", (engine) => {
  test("each cell of a population has the closed form, and the bits that it has alone", async () => {
    const w = [1, 3, 0, 2, 7, 4, 1, 5, 6];
    const options = { engine, biomarkers, end: 4 * Math.PI, rtol: 1e-10, scheme: "dormand-prince" };
    const { beats, warnings, traces } = await measured(wave, { ...options, cells: { w }, threads: 2 });
    const expected = w.flatMap((own, cell) => Array.from({ length: 2 * own }, (_, n) => beatOf(cell, own, n)));
    expect(beats).toEqual(expected.map((beat) => near(beat, 6)));
    expect(warnings).toEqual(["there is no beat in 1 of the 9 cells"]);
    expect(traces[4].values["c.x"][100]).toBeCloseTo(-Math.cos(7 * traces[4].time[100]), 7);
    const alone = await measured(wave, { ...options, set: { w: 7 }, sample: 3, record: [] });
    expect(alone.beats.map((beat) => ({ ...beat, cell: 4 }))).toEqual(beats.filter(({ cell }) => cell === 4));
  });

  test("fixed steps give more beats than a lane can hold", async () => {
    const options = { engine, biomarkers, scheme: "rk4", dt: 0.01, end: 2000 * Math.PI, sample: 1e4, cells: 3 };
    const { beats } = await measured(wave, options);
    expect(beats).toHaveLength(3000);
    expect(beats.at(-1)).toEqual(near(beatOf(2, 1, 999), 3));
  });
});

/** The definitions, applied to samples. */
function fromSamples(time, v, threshold) {
  const crossing = (i, level) => time[i] - ((time[i] - time[i - 1]) * (v[i] - level)) / (v[i] - v[i - 1]);
  const starts = [...v.keys()].filter((i) => v[i - 1] < threshold && v[i] >= threshold);
  return starts.map((start, n) => {
    const rest = v.subarray(starts[n - 1] ?? 0, start).reduce((a, b) => Math.min(a, b));
    const peak = v.subarray(start, starts[n + 1]).reduce((a, b) => Math.max(a, b));
    const top = v.indexOf(peak, start);
    const activation = crossing(start, threshold);
    const [apd50, apd90] = [0.5, 0.9].map((share) => {
      const level = peak - share * (peak - rest);
      const below = v.findIndex((own, i) => i > top && own <= level);
      return crossing(below, level) - activation;
    });
    const slopes = v.subarray(start, top).map((own, i) => (own - v[start + i - 1]) / time[1]);
    return { time: activation, rest, peak, upstroke: slopes.reduce((a, b) => Math.max(a, b)), apd50, apd90 };
  });
}

test.each([
  ["rodas5p", {}],
  ["bdf", {}],
  ["rk4", { dt: 0.001 }],
])("%s agrees with a finely sampled action potential", async (scheme, stepping) => {
  const paced = { define: ["i_stim = 20*pulse(2, 0.5, 18)"], end: 30, record: ["V"], engine: "wasm" };
  const fine = { scheme: "rk4", dt: 2e-4, sample: 2e-4, biomarkers: false };
  const [{ time, values }] = (await measured("hodgkin-huxley", { ...paced, ...fine })).traces;
  const expected = fromSamples(time, values.V, -30);
  const { beats } = await measured("hodgkin-huxley", { ...paced, scheme, rtol: 1e-9, sample: 30, ...stepping });
  expect([beats.length, expected.length]).toEqual([2, 2]);
  for (const [n, { upstroke, ...others }] of expected.entries()) {
    expect(beats[n]).toMatchObject(near(others, 3));
    expect(beats[n].upstroke / upstroke).toBeCloseTo(1, 4);
  }
});

test("what an unfinished beat has not shown is NaN, and --from leaves out earlier beats", async () => {
  const last = async (phase) => (await measured(wave, { biomarkers, from: 7, end: (2 + phase) * Math.PI })).beats;
  const [whole, unknown] = [beatOf(0, 1, 1), Number.NaN];
  expect(await last(1.6)).toEqual([near({ ...whole, apd90: unknown }, 3)]);
  expect(await last(0.9)).toEqual([
    near({ ...whole, peak: unknown, upstroke: unknown, apd50: unknown, apd90: unknown }, 3),
  ]);
});

test("a clamp is measured through its jumps, and noise at the threshold starts no beat", async () => {
  const shape = write(
    "csv",
    "t,V\n0,-80\n5,-80\n6,20\n16,-31\n17,-29\n18,-40\n20,-40\n20,-80\n30,-80\n30,0\n35,-100\n",
  );
  const { beats } = await measured("hodgkin-huxley", { define: [`V = waveform("${shape}")`], end: 40 });
  expect(beats).toMatchObject([
    near({ time: 5.5, rest: -80, peak: 20, upstroke: 100, apd50: 0.5 + 500 / 51, apd90: 14.5 }, 6),
    near({ time: 30, rest: -80, peak: 0, apd50: 2, apd90: 3.6, cycleLength: 24.5 }, 6),
  ]);
});

test.each([[{}], [{ scheme: "euler", dt: 1 / 64 }]])("a reset repolarises at once, with %j", async (stepping) => {
  const sawtooth = model("x' = 1", { x: -1 }, [["x", -1, "x", 1]]);
  const { beats } = await measured(sawtooth, { biomarkers, end: 4.25, ...stepping });
  const figures = { rest: -1, peak: 1, upstroke: 1, apd50: 1.5, apd90: 1.5 };
  expect(beats).toMatchObject([0.5, 2.5].map((time) => near({ ...figures, time }, 6)));
});

test("a voltage in volts has its threshold in volts", async () => {
  const text = readFileSync(modelOf("t x=-0.06 y=0", "der(x) = y", "der(y) = -x"), "utf8");
  const input = write("cellml", text.replace(/(name="x" units=)"dimensionless"/, '$1"volt"'));
  const { beats } = await measured(input, { end: 6 });
  expect(beats).toMatchObject([near({ time: Math.PI / 3, peak: 0.06 }, 5)]);
});

test.each([
  ["Name it with --voltage", wave],
  ["membrane.x need a threshold", "fitzhugh-nagumo"],
])("a dimensionless model is told: %s", async (message, input) => {
  await expect(measured(input, { end: 1 })).rejects.toThrow(message);
});

test("the command prints beats in place of rows, and keeps an old file after a failure", () => {
  const call = (...flags) => cellstep(["run", "hodgkin-huxley", "--end", "20", "--engine", "wasm", ...flags]);
  expect(call("--biomarkers", "-", "--cells", "2").stdout).toMatch(
    /^cell,beat,time,rest,peak,upstroke,apd50,apd90,cycle_length\n0,1,11\.7([^,]*,){6}\n1,1,.*\n$/,
  );
  const path = write("csv", "old");
  expect(call("--biomarkers", path, "--scheme", "euler", "--dt", "0.5").status).toBe(1);
  expect(readFileSync(path, "utf8")).toBe("old");
});

test("a clamped voltage that no state reads has its beats at its very edges", async () => {
  const input = modelOf("t x=1 V", "der(x) = 0", "V = 0");
  const options = {
    end: 100,
    define: ["V = -80 + 100*pulse(10, 3, 40)"],
    biomarkers: { voltage: "V", threshold: -30 },
  };
  const simulation = await run(input, { ...options, record: [], sample: 100, engine: "js" });
  await simulation.collect();
  const figures = simulation.beats.map(({ time, apd90 }) => [time, apd90]);
  expect(figures).toEqual([10, 50, 90].map((time) => [expect.closeTo(time, 9), expect.closeTo(3, 9)]));
});
