import { expect, test, vi } from "vitest";
import { findThreshold, run } from "../../dist/index.js";
import { cellstep, installed } from "../engines/support.js";
import { DEVICE_ENGINES, EMULATED_NVCC } from "../support/devices.js";
import { ENGINES, workshop } from "../support/kernels.js";
import { study } from "./support.js";

const { folder, modelOf } = workshop();
vi.stubEnv("CELLSTEP_CACHE", `${folder}/cache`);
vi.stubEnv("NVCC", EMULATED_NVCC);
const ALL = [...ENGINES, ...(installed("javac") ? ["java"] : []), ...DEVICE_ENGINES];
const near = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));

/** x decays into y, and z counts the stimulus's charge. */
const leaky = modelOf("t x=0 z=0 u a=2 w=0.5 k=0.001 begin=7", "der(x) = u - k*x", "der(z) = u", "u = 0");
const OWN = { define: ["u = a*pulse(begin, w, 20, 2)"] };

test.each([{}, { scheme: "rk4", dt: 0.125 }])(
  "the model's pulse keeps its size and length, but not its timing, with %j",
  async (steps) => {
    const { last, traces } = await study(leaky, {
      ...OWN,
      ...steps,
      pace: 50,
      beats: 5,
      sweep: { w: [0.25, 3], begin: [0, 9] },
      set: { a: 4 },
    });
    expect(last("c.z")).toEqual(near([5, 5, 60, 60]));
    expect([traces[0].time[0], traces[0].time.at(-1)]).toEqual([0, 250]);
  },
);

test("a shaped pulse keeps its shape, and the model's own period is the default", async () => {
  const define = ["u = 1 + pulse(3, 2, 8)*(rem(t, 8) - 3) - 5*pulse(5, 1, 8)"];
  const { traces } = await study(leaky, { define, beats: 2, sample: 0.5, record: ["u"], start: -8 });
  const beat = [1, 1.5, 2, 2.5, -4, -4, ...Array(10).fill(1)];
  expect([...traces[0].values.u]).toEqual(near([...beat, ...beat, 1]));
});

test.each(ALL)("each cell has its own period, end and rows, and its own steady state, on %s", async (engine) => {
  const periods = [10, 25, 40];
  const options = { ...OWN, engine, let: ["P = 1"], sweep: { P: periods }, pace: "P", sample: 5, rtol: 1e-9 };
  const { traces, last } = await study(leaky, {
    ...options,
    steady: true,
    beats: 3,
    last: 1,
    record: ["x"],
    define: [...OWN.define, "z = 0"],
  });
  expect(traces.map(({ time }) => [time[0], time.at(-1), time.length])).toEqual(
    periods.map((P) => [2 * P, 3 * P, P / 5 + 1]),
  );
  const exact = (P) => (2000 * Math.expm1(0.0005) * Math.exp(-P / 1000)) / -Math.expm1(-P / 1000);
  expect(last("x").map((x, i) => x / exact(periods[i]))).toEqual(near([1, 1, 1], 4));
});

test("periods are taken in turn, and the last beats of each are shown", async () => {
  const { beats, traces } = await study("hodgkin-huxley", {
    pace: "40:20:10",
    beats: 3,
    last: 2,
    biomarkers: true,
    sample: 10,
    record: ["V"],
  });
  expect(beats.map(({ time }) => 10 * Math.floor(time / 10))).toEqual([40, 80, 150, 180, 230, 250]);
  expect([...traces[0].time].filter((time) => time > 100)).toEqual([
    110, 120, 150, 160, 170, 180, 190, 200, 210, 230, 240, 250, 260, 270,
  ]);
});

test("an S2 follows the last S1, and one that is too early is no beat", async () => {
  const options = {
    pace: 1000,
    beats: 2,
    last: 2,
    let: ["S2 = 1"],
    s2: "S2",
    sweep: { S2: [300, 500] },
    biomarkers: true,
    summary: true,
    record: [],
  };
  const { beats, summary } = await study("ten-tusscher-2006", options);
  expect(beats.map(({ cell, time }) => [cell, Math.floor(time)])).toEqual([
    [0, 1000],
    [1, 1000],
    [1, 1500],
  ]);
  expect(beats[0].apd90).toBeGreaterThan(beats[1].apd90);
  expect(summary.map(({ status, detail }) => [status, detail])).toEqual([
    ["no capture", "1 beat for 2 stimuli"],
    ["ok", ""],
  ]);
});

test("2:1 block from a defined stimulus does not read as alternans", async () => {
  const { beats } = await study("ten-tusscher-2006", {
    end: 1700,
    define: ["Istim = -52*(pulse(100, 1, 600) + pulse(380, 1, 600))"],
    biomarkers: true,
    record: [],
  });
  expect(beats.map(({ time, apd90 }) => [Math.floor(time), apd90 > 250])).toEqual([
    [100, true],
    [700, true],
    [1300, true],
  ]);
});

test("the warning counts the cells without a row", async () => {
  const { warnings } = await study("hodgkin-huxley", {
    end: 50,
    from: 30,
    sweep: { start: [5, 10, 40, 100] },
    biomarkers: true,
    record: [],
  });
  expect(warnings).toEqual([expect.stringContaining("no beat in 3 of the 4 cells")]);
});

test("the threshold captures, and a little less does not", async () => {
  const [{ amplitude, multiple }, weak] = await findThreshold("hodgkin-huxley", {
    pace: 40,
    sweep: { g_Na: [120, 90] },
    engine: "wasm",
  });
  expect([amplitude / multiple, weak.amplitude > amplitude]).toEqual([20, true]);
  const { beats } = await study("hodgkin-huxley", {
    pace: 40,
    sweep: { amplitude: [amplitude, 0.998 * amplitude] },
    biomarkers: true,
  });
  expect(beats.map(({ cell }) => cell)).toEqual([0]);
  const { stdout } = cellstep(["threshold", "hodgkin-huxley", "--pace", "40", "--s2", "10"]);
  expect(Number(/^amplitude,multiple\n(.*),/.exec(stdout)[1])).toBeGreaterThan(2 * amplitude);
});

test("the steady state is where pacing lands, for a tenth of its beats", async () => {
  const options = { pace: 400, saveState: true, summary: true, record: [], rtol: 1e-7 };
  const [steady, paced] = [
    await study("ten-tusscher-2006", { ...options, steady: true }),
    await study("ten-tusscher-2006", { ...options, beats: 2500, last: 1 }),
  ];
  const names = ["V", "Nai", "Ki", "Cai"].map((name) =>
    steady.finalState.variables.findIndex((variable) => variable.name.endsWith(`.${name}`)),
  );
  expect(names.map((i) => steady.finalState.cells[0][i] / paced.finalState.cells[0][i])).toEqual(near([1, 1, 1, 1], 3));
  expect(steady.stats.steps).toBeLessThan(paced.stats.steps / 20);
});

/** In each pulse, a map of x is stored in y. Between pulses, x becomes y. */
const mapped = (map) => [
  modelOf("t x=0.3 y=0.3 u r=2", "der(x) = 30*(1 - u)*(y - x)", `der(y) = 30*u*(${map} - y)`, "u = 0"),
  ["u = pulse(0, 1, 2)"],
];

test("an unstable beat is not taken for steady: the logistic map gives its point, its cycles and its chaos", async () => {
  const [input, define] = mapped("r*x*(1 - x)");
  const { summary, traces, warnings } = await study(input, {
    define,
    steady: true,
    sweep: { r: [2.9, 3.05, 3.2, 3.5, 3.9] },
    summary: true,
    sample: 2,
    rtol: 1e-8,
  });
  expect(summary.map(({ status }) => status)).toEqual(["ok", "alternans", "alternans", "alternans", "no steady state"]);
  expect(traces.map(({ time }) => time.length - 1)).toEqual([1, 2, 2, 4, 1]);
  expect(traces[0].values["c.x"][0]).toBeCloseTo(1 - 1 / 2.9, 4);
  expect([...traces[2].values["c.x"].subarray(1)].sort()).toEqual(
    near(
      [-1, 1].map((sign) => (4.2 + sign * Math.sqrt(4.2 * 0.2)) / 6.4),
      4,
    ),
  );
  expect(warnings).toEqual([
    expect.stringContaining("the beats do not repeat"),
    expect.stringContaining("cycle has 2 beats in 3 of the 5"),
  ]);
});

test("a drift without end is reported as one, and a conserved sum stays", async () => {
  const { summary } = await study(leaky, { ...OWN, steady: true, summary: true, set: { z: 100 } });
  expect(summary[0]).toMatchObject({
    status: "no steady state",
    detail: expect.stringMatching(/drifts without end.*c\.z/),
  });
  const closed = modelOf("t x=1 y=2 u", "der(x) = 0.002*y - u*x", "der(y) = u*x - 0.002*y", "u = 0");
  const { last } = await study(closed, { define: ["u = 0.01*pulse(0, 1, 2)"], steady: true });
  expect([last("c.x")[0] + last("c.y")[0], last("c.x")[0]]).toEqual([expect.closeTo(3, 9), expect.closeTo(6 / 7, 1)]);
});

test.each([
  ["noble-1962", { pace: 500 }, "has no stimulus to pace it with"],
  ["hodgkin-huxley", { pace: 20, stimulus: "i_Na" }, "is no stimulus"],
  ["hodgkin-huxley", { pace: 20, stimulus: "V" }, "is no stimulus"],
  ["hodgkin-huxley", { pace: 0.1 }, "stimuli cannot be 0.1 apart"],
  ["hodgkin-huxley", { pace: "V" }, "must not change during a run"],
  ["hodgkin-huxley", { pace: 20, beats: 2, end: 5 }, "--end cannot be used"],
  ["hodgkin-huxley", { pace: [20, 30], s2: 5 }, "--s2 cannot follow a list"],
  ["hodgkin-huxley", { pace: 20, beats: 1.5 }, "whole number"],
  ["hodgkin-huxley", { pace: 20, steady: true, sensitivity: ["g_K"] }, "does not work with --steady"],
  ["hodgkin-huxley", {}, "--end is required"],
])("%s with %j is refused", async (input, options, message) => {
  await expect(run(input, options)).rejects.toThrow(message);
});
