import { expect, test, vi } from "vitest";
import { run, startCells } from "../../dist/index.js";
import { installed } from "../engines/support.js";
import { compartment, event, parameters, rate, sbml, species } from "../formats/sbml/build.js";
import { DEVICE_ENGINES, EMULATED_NVCC } from "../support/devices.js";
import { ENGINES, lastRows, workshop } from "../support/kernels.js";

const { folder, modelOf } = workshop();
vi.stubEnv("CELLSTEP_CACHE", `${folder}/cache`);
vi.stubEnv("NVCC", EMULATED_NVCC);
vi.setConfig({ testTimeout: 120_000 });

const decay = modelOf("t x=1 k=1 flux", "der(x) = -flux", "flux = k*x");
const near = (values, digits = 7) => values.map((value) => expect.closeTo(value, digits));
const read = async (cells, name) => [...(await cells.get(name))];

const ALL = [...ENGINES, ...(installed("javac") ? ["java"] : []), ...DEVICE_ENGINES];

test.each(ALL)("cells are advanced, read and changed by turns, on %s", async (engine) => {
  const k = Array.from({ length: 37 }, (_, i) => 0.5 + i / 20);
  const cells = await startCells(decay, { engine, start: -1, rtol: 1e-9, cells: { k }, threads: 2 });
  expect([cells.count, cells.time, await read(cells, "flux")]).toEqual([37, -1, k]);
  await cells.advance(0);
  expect(await read(cells, "x")).toEqual(near(k.map((rate) => Math.exp(-rate))));
  await cells.set("x", k);
  await cells.set("k", 2);
  expect(await read(cells, "flux")).toEqual(k.map((x) => 2 * x));
  await cells.advance(0.5);
  expect([cells.time, await read(cells, "t")]).toEqual([0.5, k.map(() => 0.5)]);
  expect(await read(cells, "x")).toEqual(near(k.map((x) => x / Math.E)));
});

test.each(["euler", "rk4", "backward-euler", "bdf"])("fixed steps of %s give a run's very bits", async (scheme) => {
  const options = { scheme, dt: 0.125, engine: "wasm", cells: { k: [1, 2, 3, 0.1, 7] } };
  const cells = await startCells(decay, options);
  for (const time of [0.125, 0.125, 1, 2]) await Promise.all([cells.advance(time), cells.get("flux")]);
  expect(await read(cells, "x")).toEqual((await lastRows(decay, { ...options, end: 2 })).flat());
});

test.each([undefined, "bdf", "dormand-prince"])(
  "with %s, neither neighbours nor looking change a cell",
  async (scheme) => {
    const follow = async (g, looks) => {
      const cells = await startCells("hodgkin-huxley", { scheme, cells: { g_Na: g } });
      for (const time of [3, 10.25, 12, 20]) {
        await cells.advance(time);
        if (looks) await Promise.all([cells.get("i_Na"), cells.state()]);
      }
      return read(cells, "V");
    };
    const all = [60, 120, 90, 150, 30, 100, 110];
    const together = await follow(all, false);
    expect(await follow(all.toReversed(), true)).toEqual(together.toReversed());
    const whole = await lastRows("hodgkin-huxley", { end: 20, record: ["V"], rtol: 1e-9, cells: { g_Na: all } });
    expect(together).toEqual(near(whole.flat(), 2));
  },
);

test("an event at the very end of a turn fires once", async () => {
  const input = sbml([parameters({ x: 0, n: 0 }), rate("x", "1"), event("t >= 1", { n: "n + 1" })]);
  const cells = await startCells(input, { cells: 3 });
  for (const time of [0.5, 1, 1, 2]) await cells.advance(time);
  expect(await read(cells, "n")).toEqual([1, 1, 1]);
});

test("a concentration is set with the volume that holds at that moment", async () => {
  const cells = await startCells(sbml([compartment("c", 2, { constant: false }), species("A", { initialAmount: 1 })]));
  await cells.advance(1);
  await Promise.all([cells.set("[A]", 3), cells.set("c", 4)]);
  expect([await read(cells, "A"), await read(cells, "[A]")]).toEqual([[6], [1.5]]);
});

test("the state goes on in a run, and a run's in live cells", async () => {
  const cells = await startCells(decay, { cells: { k: [1, 2] }, rtol: 1e-9 });
  await cells.advance(1);
  const loadState = await cells.state();
  expect(loadState).toMatchObject({ time: 1, varied: ["k"], cells: [near([Math.exp(-1)]), near([Math.exp(-2)])] });
  const simulation = await run(decay, { end: 1, loadState, cells: { k: [1, 2] }, rtol: 1e-9, saveState: true });
  await simulation.collect();
  const again = await startCells(decay, { loadState: simulation.finalState, set: { k: 1 } });
  expect(await read(again, "x")).toEqual(near([Math.exp(-2), Math.exp(-4)]));
});

test("a call that fails changes nothing", async () => {
  const cells = await startCells(modelOf("t x=1 k=0 y", "der(x) = k*x*x", "y = 2*x"), { cells: 2 });
  await cells.advance(1);
  await cells.set("k", [0, 1]);
  await expect(cells.advance(3)).rejects.toThrow(/ c\.x .* in cell 1/);
  await expect(cells.advance(0.5)).rejects.toThrow("the cells are at time 1, after 0.5");
  await expect(cells.advance("2")).rejects.toThrow("must be a finite number");
  await expect(cells.set("k", [1])).rejects.toThrow("a value for each of 2 cells, not 1");
  await expect(cells.set("k", [5, Number.NaN])).rejects.toThrow("must be a finite number");
  await expect(cells.set("k", "5")).rejects.toThrow("must be a finite number");
  await expect(cells.set("y", 1)).rejects.toThrow("y is not a parameter or a state");
  await expect(cells.get("z")).rejects.toThrow("there is no z");
  await cells.advance(1.5);
  expect(await read(cells, "x")).toEqual(near([1, 2], 4));
});

test("fixed steps count from the start", async () => {
  const cells = await startCells(decay, { scheme: "euler", dt: 0.5, start: 0.25 });
  await expect(cells.advance(1)).rejects.toThrow("not a whole number of steps of 0.5");
  await cells.advance(1.25);
  expect(await read(cells, "x")).toEqual([0.25]);
  await expect(startCells(decay, { end: 1 })).rejects.toThrow("end is unknown");
});
