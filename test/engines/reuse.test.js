import { ChildProcess } from "node:child_process";
import { expect, test, vi } from "vitest";
import { run } from "../../dist/index.js";
import { DEVICE_ENGINES, EMULATED_NVCC } from "../support/devices.js";
import { workshop } from "../support/kernels.js";
import { installed } from "./support.js";

const { folder, modelOf } = workshop();
vi.stubEnv("CELLSTEP_CACHE", `${folder}/cache`);
vi.stubEnv("NVCC", EMULATED_NVCC);
vi.setConfig({ testTimeout: 120_000 });

const square = modelOf("t x=1 k=1", "der(x) = k*x*x");
const spawned = vi.spyOn(ChildProcess.prototype, "spawn");
const ENGINES = [...(installed("cc") ? ["c"] : []), ...(installed("javac") ? ["java"] : []), ...DEVICE_ENGINES];

test.each(ENGINES)("with() costs no new process on %s, even after a failure", async (engine) => {
  const simulation = await run(square, { engine, end: 1, sample: 1, rtol: 1e-9, set: { k: 0 } });
  const last = async (k) => (await simulation.with({ set: { k } }).collect())[0].values["c.x"][1];
  spawned.mockClear();
  expect(await last(-1)).toBeCloseTo(0.5, 7);
  await expect(last(2)).rejects.toThrow("c.x");
  expect(await last(0.5)).toBeCloseTo(2, 7);
  expect(spawned).toHaveBeenCalledTimes(1);

  // Runs that overlap need a process each, and one that has died is replaced.
  expect(await Promise.all([last(-1), last(-3)])).toEqual([expect.closeTo(0.5, 7), expect.closeTo(0.25, 7)]);
  expect(spawned).toHaveBeenCalledTimes(2);
  for (const child of spawned.mock.contexts) child.kill();
  expect(await last(0)).toBe(1);
});
