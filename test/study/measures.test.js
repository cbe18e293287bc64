import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { run } from "../../dist/index.js";
import { cellstep } from "../engines/support.js";
import { ENGINES, workshop } from "../support/kernels.js";
import { study } from "./support.js";

const { folder, modelOf } = workshop();
vi.stubEnv("CELLSTEP_CACHE", `${folder}/cache`);
const closeTo = (values, digits) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, digits)]));
const wave = modelOf("t x=0 a=2", "der(x) = a*cos(t)");
const { PI } = Math;

test.each([...ENGINES.map((engine) => ({ engine, rtol: 1e-9 })), { scheme: "rk4", dt: 1e-4 }])(
  "a window of a sine has its closed forms, with %j",
  async (options) => {
    const expected = {
      "max(x)": 2,
      "min(x)": 2 * Math.sin(4),
      "time_of_max(x)": PI / 2 - 0.5,
      "time_of_min(x)": 3.5,
      "amplitude(x)": 2 - 2 * Math.sin(4),
      "integral(x*x)/a^2": 1.75 - (Math.sin(8) - Math.sin(1)) / 4,
      "mean(x)": (2 * (Math.cos(0.5) - Math.cos(4))) / 3.5,
      "first(x) + max(last(x), 0)": 2 * Math.sin(0.5),
      "duration(x + 9*pulse(1, 1)*x, 50)": 1.5,
      "m0/2": 1,
    };
    const measure = Object.keys(expected).map((text, i) => `m${i} = ${text}`);
    const { windows } = await study(wave, {
      ...options,
      end: 7,
      sample: 7,
      window: [
        [0.5, 4],
        [6, 7],
      ],
      measure,
    });
    expect(Object.values(windows[0].measures)).toEqual(
      Object.values(expected).map((value) => expect.closeTo(value, options.dt ? 3 : 6)),
    );
    expect(windows.map(({ from, to }) => [from, to])).toEqual([
      [0.5, 4],
      [6, 7],
    ]);
  },
);

test("a paced beat's span runs from its stimulus to the next, and the rows do not matter", async () => {
  const measure = [
    "charge = integral(i_stim)",
    "span = integral(1)",
    "again = apd(90) - apd90",
    "rested = di() + 0",
    "inward = min(i_Na)",
  ];
  const { beats, traces } = await study("hodgkin-huxley", {
    pace: 30,
    beats: 3,
    measure,
    sample: 0.001,
    record: ["i_Na"],
    rtol: 1e-9,
  });
  for (const { measures } of beats) expect(measures).toMatchObject(closeTo({ charge: 10, span: 30, again: 0 }, 7));
  expect(beats[1].measures.rested).toBeCloseTo(beats[1].time - beats[0].time - beats[0].apd90, 9);
  expect(beats[0].measures.inward).toBeCloseTo(
    traces[0].values.i_Na.subarray(0, 30000).reduce((a, b) => Math.min(a, b)),
    2,
  );
  const sparse = await study("hodgkin-huxley", { pace: 30, beats: 3, last: 1, measure, record: [], rtol: 1e-9 });
  expect(sparse.beats.map(({ measures }) => measures)).toEqual([closeTo(beats[2].measures, 6)]);
});

test("afterdepolarisations are counted, and are neither beats nor the dome", async () => {
  const options = {
    pace: 4000,
    measure: ["n = eads()"],
    record: [],
    summary: true,
    let: ["open = 1"],
    scale: ["IKr = open"],
  };
  const { beats, summary } = await study("ohara-rudy-2011", {
    ...options,
    cells: { open: [1, 0.07, 0], cell_type: [1, 0, 2] },
  });
  expect(beats.map(({ cell, measures }) => [cell, Math.min(measures.n, 1)])).toEqual([
    [0, 0],
    [1, 1],
    [2, 1],
  ]);
  expect(summary.map(({ status }) => status)).toEqual(["ok", "ok", "no repolarisation"]);
});

test.each([
  [
    "beats",
    {
      pace: 25,
      beats: 3,
      last: 2,
      measure: [
        "q = integral(i_K)/g_K",
        "low = min(i_Na)",
        "rested = di()",
        "all = integral(i_stim)",
        "d = duration(n, 50)",
      ],
    },
  ],
  [
    "windows",
    {
      end: 15,
      define: ["V = -65 + 60*pulse(2, 5 + duration)"],
      measure: ["q = integral(i_K)", "top = max(i_K)", "at = time_of_min(i_Na)"],
    },
  ],
])("the sensitivities of %s are those of central differences", async (kind, options) => {
  const [common, values] = [
    { ...options, record: [], rtol: 1e-10, biomarkers: true },
    { g_K: 36, duration: 0.5 },
  ];
  const found = (await study("hodgkin-huxley", { ...common, sensitivity: Object.keys(values) }))[kind].at(-1).measures;
  for (const [by, value] of Object.entries(values)) {
    const rows = (await study("hodgkin-huxley", { ...common, sweep: { [by]: [value * 1.0001, value * 0.9999] } }))[
      kind
    ];
    const [up, down] = [0, 1]
      .map((cell) => rows.findLast((row) => row.cell === cell))
      .map((row) => ({ ...row, ...row.measures, cycle_length: row.cycleLength }));
    const names = Object.keys(found).flatMap(
      (column) => new RegExp(`^d\\((.*)\\)/d\\(${by}\\)$`).exec(column)?.[1] ?? [],
    );
    expect(names.length).toBe(kind === "beats" ? 11 : 3);
    for (const name of names) {
      const slope = (up[name] - down[name]) / (0.0002 * value);
      expect([name, by, (found[`d(${name})/d(${by})`] - slope) / Math.max(Math.abs(slope), 1e-2)]).toEqual([
        name,
        by,
        expect.closeTo(0, 2),
      ]);
    }
  }
});

test.each([
  ["m = V", "V changes in time"],
  ["apd90 = max(V)", "already a column apd90"],
  ["m = apd(0.9)", "a percentage from 1 to 100"],
  ["m = integral(V, 2)", "takes 1 argument"],
  ["m = max(W)", "has no variable W"],
  ["max(V)", 'expected "="'],
])("the measure %s is refused", async (text, message) => {
  await expect(run("hodgkin-huxley", { end: 1, measure: [text] })).rejects.toThrow(message);
});

test("a window outside the run is refused, and so is a beat's measure in one", async () => {
  await expect(run(wave, { end: 1, window: [[0, 2]], measure: ["m = max(x)"] })).rejects.toThrow("not within the run");
  await expect(run(wave, { end: 1, measure: ["m = apd(30)"] })).rejects.toThrow("here there are windows");
});

const CLAMP = { end: 40, define: ["V = -65 + 65*pulse(2.5, 10)"], record: ["i_Na"] };

test.each([{}, { scheme: "rush-larsen", dt: 0.005 }])(
  "rows that miss a peak are warned of, and others are not, with %j",
  async (steps) => {
    const warningsAt = async (sample) => (await study("hodgkin-huxley", { ...CLAMP, ...steps, sample })).warnings;
    expect(await warningsAt(2)).toEqual([
      expect.stringMatching(/^the rows miss a peak of i_Na: it reaches -14\d\d at time 3\./),
    ]);
    for (const sample of [undefined, 40, "steps"]) expect(await warningsAt(sample)).toEqual([]);
  },
);

test("the default rows of a late beat are warned of", async () => {
  const { warnings } = await study("luo-rudy-1991", { end: 1e6 / 10, from: 99_000, record: ["V"] });
  expect(warnings).toEqual([expect.stringContaining("the rows miss a peak of V")]);
});

test("rows at the steps have every step, and both sides of a jump", async () => {
  const { traces, stats } = await study("hodgkin-huxley", { ...CLAMP, record: ["V"], sample: "steps", cells: 2 });
  const { time, values } = traces[1];
  expect([time[0], time.at(-1), time.length]).toEqual([0, 40, stats.steps / 2 + 3]);
  expect([...values.V].filter((_, i) => Math.abs(time[i] - 2.5) < 1e-9)).toEqual([-65, 0]);
});

test("a picture shows the true peak, whatever the rows", () => {
  const lowest = (sample) => {
    const path = join(folder, `${sample}.svg`);
    cellstep([
      "run",
      "hodgkin-huxley",
      "--end",
      "40",
      "--define",
      CLAMP.define[0],
      "--record",
      "i_Na",
      "--sample",
      sample,
      "--plot",
      path,
    ]);
    return readFileSync(path, "utf8").match(/>−\d+</g);
  };
  expect(lowest("10")).toEqual(lowest("0.01"));
  expect(lowest("10")).toContain(">−1400<");
});
