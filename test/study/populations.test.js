import { expect, test, vi } from "vitest";
import { run } from "../../dist/index.js";
import { cellstep } from "../engines/support.js";
import { ENGINES, workshop } from "../support/kernels.js";
import { study } from "./support.js";

const { folder, modelOf, write } = workshop();
vi.stubEnv("CELLSTEP_CACHE", `${folder}/cache`);
const square = modelOf("t x=1 k=1 q=0", "der(x) = k*x*x + q");
const CELLS = { end: 1, sample: 0.25, cells: { k: [-1, 3, 0.5, 9, 0] }, rtol: 1e-9 };

test.each(ENGINES)("a cell that fails is a result like any other, on %s", async (engine) => {
  const { summary, traces, finalState, warnings } = await study(square, {
    ...CELLS,
    engine,
    summary: true,
    saveState: true,
    threads: 2,
  });
  expect(summary.map(({ status, parameters }) => [parameters.k, status])).toEqual([
    [-1, "ok"],
    [3, "failed"],
    [0.5, "ok"],
    [9, "failed"],
    [0, "ok"],
  ]);
  expect(summary[1].detail).toMatch(/c\.x .*time 0\.33.* in cell 1/);
  expect(traces.map(({ time }) => time.length)).toEqual([5, 2, 5, 1, 5]);
  expect(finalState).toMatchObject({
    parameters: [{ name: "k", values: [-1, 0.5, 0] }],
    cells: [0.5, 2, 1].map((x) => [expect.closeTo(x, 7)]),
  });
  expect(warnings).toEqual([
    expect.stringContaining("2 of the 5 cells failed"),
    "the saved state has 3 of the 5 cells",
  ]);
});

test("the command goes on with --keep-going, and not without", () => {
  const flags = ["run", square, "--end", "1", "--sample", "1", "--sweep", "k=3,0"];
  expect(cellstep(flags)).toMatchObject({ status: 1, stdout: "cell,time,c.x\n0,0,1\n" });
  expect(cellstep([...flags, "--keep-going"])).toMatchObject({
    status: 0,
    stdout: "cell,time,c.x\n0,0,1\n1,0,1\n1,1,1\n",
  });
  expect(cellstep([...flags, "--summary", "-"]).stdout).toMatch(/^cell,k,status,detail\n0,3,failed,.+\n1,0,ok,\n$/);
});

test("a filtered state brings its cells' parameters to a later sweep", async () => {
  const { finalState, summary } = await study(square, {
    ...CELLS,
    saveState: true,
    summary: true,
    measure: ["top = max(x)"],
    keep: "top < 1.5",
  });
  expect(summary.map(({ kept }) => kept)).toEqual([true, false, false, false, true]);
  const loadState = write("json", JSON.stringify(finalState));
  const later = await study(square, {
    end: 1,
    sample: 1,
    loadState,
    sweep: { q: [0, 1] },
    record: ["k", "q", "x"],
    saveState: true,
  });
  expect([later.last("k"), later.last("q"), later.warnings]).toEqual([[-1, -1, 0, 0], [0, 1, 0, 1], []]);
  expect(later.last("x")[0]).toBeCloseTo(1 / 3, 5);

  // The same sweep goes on cell by cell.
  const again = await study(square, {
    end: 1,
    sample: 1,
    loadState: later.finalState,
    sweep: { q: [0, 1] },
    record: ["k", "q", "x"],
  });
  expect([again.last("k"), again.last("q"), again.warnings]).toEqual([[-1, -1, 0, 0], [0, 1, 0, 1], []]);
  expect(again.last("x")[3]).toBeCloseTo(3, 9);
});

test.each([
  [{ set: { k: -2 }, scale: ["q = 2"] }, undefined],
  [{ set: { k: -3 }, scale: ["q=2"] }, "k was -2, and is now -3"],
  [{ scale: ["q = 2"] }, "k was -2, and is now 1"],
  [{ set: { k: -2, q: 1 }, scale: ["q = 2"] }, "q had the model's own value"],
  [{ set: { k: -2 } }, "it had --scale q = 2"],
])("a state that is loaded with %j says what differs", async (options, difference) => {
  const { finalState } = await study(square, { end: 1, set: { k: -2 }, scale: ["q = 2"], saveState: true });
  const { warnings } = await study(square, { end: 0, loadState: finalState, ...options });
  expect(warnings).toEqual(difference ? [`the saved state was made under other conditions: ${difference}`] : []);
});

test("a filter that leaves nothing is an error", async () => {
  await expect(study(square, { end: 0.1, saveState: true, keep: "max(x) < 0" })).rejects.toThrow(
    "no cell is left to save",
  );
  await expect(run(square, { end: 1, keep: "1" })).rejects.toThrow("--keep needs");
});
