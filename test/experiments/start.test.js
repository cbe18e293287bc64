import { expect, test, vi } from "vitest";
import { run } from "../../dist/index.js";
import { cellstep } from "../engines/support.js";
import { event, initial, parameters, rate, sbml } from "../formats/sbml/build.js";
import { ENGINES, lastRows, workshop } from "../support/kernels.js";

const { folder, modelOf } = workshop();
vi.stubEnv("CELLSTEP_CACHE", `${folder}/cache`);
const wave = modelOf("t x=0 u=0", "der(x) = cos(t) + u");
const SCHEMES = [{}, { scheme: "bdf" }, { scheme: "dormand-prince" }, { scheme: "rk4", dt: 0.01 }];

const traceOf = async (input, options) => (await (await run(input, { engine: "js", ...options })).collect())[0];

test.each(ENGINES.flatMap((engine) => [-7, -2, 3, 1e4].map((start) => [start, engine])))(
  "a run from %d follows the closed form, on %s",
  async (start, engine) => {
    const { time, values } = await traceOf(wave, { engine, start, end: start + 4, sample: 1, rtol: 1e-9 });
    expect([...time]).toEqual([0, 1, 2, 3, 4].map((n) => start + n));
    expect([...values["c.x"]]).toEqual([...time].map((t) => expect.closeTo(Math.sin(t) - Math.sin(start), 7)));
  },
);

test.each(SCHEMES)("pulses before, at and after time 0 are all met, with %j", async (options) => {
  const define = ["u = -cos(t) + 10*pulse(-40, 0.1, 20)"];
  const rows = await lastRows(wave, { ...options, define, start: -50, end: 30, sample: 80 });
  expect(rows).toEqual([[expect.closeTo(4, options.dt ? 1 : 5)]]);
});

test.each(SCHEMES)("events and initial values see the start's time, with %j", async (options) => {
  const events = [-1, 0, 1].map((at) => event(`t >= ${at}`, { n: "n + 1", sum: "sum + t" }));
  const input = sbml([parameters({ x: 0, n: 0, sum: 10, from: 0 }), initial("from", "t"), rate("x", "1"), ...events]);
  const rows = await lastRows(input, { ...options, start: -2, end: 0.5, record: ["x", "n", "sum", "from"] });
  expect(rows).toEqual([[2.5, 2, 9, -2].map((value) => expect.closeTo(value, 8))]);
});

test("rows fall on short decimals, and --from counts in the model's time", () => {
  const { stdout } = cellstep([
    "run",
    wave,
    ..."--start -0.3 --from -0.1 --end 0.25 --sample 0.1 --record u".split(" "),
  ]);
  expect(stdout).toBe("time,u\n-0.1,0\n0,0\n0.1,0\n0.2,0\n0.25,0\n");
});

test("beats before time 0 are measured, and a saved state goes on where it ended", async () => {
  const paced = { engine: "wasm", define: ["i_stim = 20*pulse(-45, 0.5, 25)"], biomarkers: true, rtol: 1e-9 };
  const beatsOf = async (options) => {
    const simulation = await run("hodgkin-huxley", { ...paced, saveState: true, ...options });
    await simulation.collect();
    return { times: simulation.beats.map(({ time }) => time), state: simulation.finalState };
  };
  const [whole, first] = [await beatsOf({ start: -50, end: 25 }), await beatsOf({ start: -50, end: -25 })];
  expect(whole.times.map(Math.floor)).toEqual([-44, -19, 6]);
  const rest = await beatsOf({ start: first.state.time, end: 25, loadState: first.state });
  expect([...first.times, ...rest.times]).toEqual(whole.times.map((time) => expect.closeTo(time, 6)));
});

test.each([
  ["--start 2 --end 1", "--end 1 is before --start 2"],
  ["--start 2 --from 1 --end 3", "--from 1 is before --start 2"],
  ["--end -1", "--end must be zero or more"],
  ["--start 1e18 --end 1e18 --dt 1", "too many steps"],
])("%s is refused", (flags, message) => {
  expect(cellstep(["run", wave, ...flags.split(" ")])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
