import { expect, test } from "vitest";
import { run, startCells } from "../../dist/index.js";
import { cellstep } from "../engines/support.js";
import { workshop } from "../support/kernels.js";
import { study } from "./support.js";

const { modelOf, write } = workshop();
const line = modelOf("t x=0 g=2 i", "der(x) = i", "i = 3*g");
const quick = { end: 1, sample: 1, engine: "js", record: ["x", "g", "i"] };
const ends = async (options) =>
  (await study(line, { ...quick, ...options })).traces.map(({ values }) =>
    Object.values(values).map((column) => Number(column[1].toFixed(9))),
  );

test.each([
  [{ scale: ["i = 0.5"] }, [3, 2, 3]],
  [{ scale: ["g = 2"] }, [12, 4, 12]],
  [{ scale: ["g = 2", "g = 5", "i = 0.1"] }, [6, 20, 6]],
  [{ scale: ["g = 2"], set: { g: 1 } }, [6, 2, 6]],
  [{ scale: ["i = 2"], define: ["i = g"] }, [4, 2, 4]],
  [{ let: ["block = 0.75", "open = 1 - block"], scale: ["i = open"] }, [1.5, 2, 1.5]],
  [{ let: ["block = 0.75"], scale: ["g = 1 - block*pulse(0.5, 9)"], set: { block: 1 } }, [3, 0, 0]],
])("%j changes the model", async (options, expected) => {
  expect(await ends(options)).toEqual([expected]);
});

test("a scaled parameter is set before its factor, in a table, a sweep and live cells", async () => {
  expect(await ends({ scale: ["g = 2"], cells: { g: [1] }, sweep: { x: [1] } })).toEqual([[7, 2, 6]]);
  const cells = await startCells(line, { let: ["f = 2"], scale: ["g = f"] });
  await cells.advance(1);
  await cells.set("g", 5);
  expect([...(await cells.get("i"))]).toEqual([30]);
});

test.each([
  [{ let: ["g = 1"] }, "already has a variable g"],
  [{ let: ["a = b"] }, "has no variable b"],
  [{ scale: ["x = 2"] }, "it is a state"],
  [{ scale: ["t = 2"] }, "it is the time"],
  [{ scale: ["i = 2*i"] }, "the factor names it"],
  [{ sweep: { gg: [1] } }, "has no variable gg"],
  [{ sweep: { i: [1] } }, "i cannot be set"],
  [{ sweep: { g: [] } }, "has no values"],
  [{ sweep: { g: "0:1:0" } }, "in steps of 0"],
  [{ sweep: { g: "0:1" } }, "FROM:TO:STEP"],
  [{ sweep: { g: [1] }, cells: { g: [2] } }, "the same variable"],
])("%j is refused", async (options, message) => {
  await expect(run(line, { ...quick, ...options })).rejects.toThrow(message);
});

test("what is solved for cannot be scaled", async () => {
  const implicit = modelOf("t x=1 y=1", "der(x) = y", "y*y*y + y = x + 1");
  await expect(run(implicit, { end: 1, scale: ["y = 2"], onWarning() {} })).rejects.toThrow("no equation of its own");
});

test("sweeps multiply with one another and with a table, and show beside the measures", () => {
  const table = write("csv", "name,x\na,0\nb,10\n");
  const flags = [
    "--cells",
    table,
    "--let",
    "f = 1",
    "--scale",
    "i = f",
    "--sweep",
    "g=0.3:0:0.3",
    "--sweep",
    "f=-1,2",
    "--end",
    "1",
  ];
  const { stdout } = cellstep([
    "run",
    line,
    ...flags,
    "--measure",
    "reached = floor(10*last(x) + 0.5)/10",
    "--biomarkers",
    "-",
  ]);
  expect(stdout.trim().split("\n")).toEqual([
    "cell,name,g,f,from,to,reached",
    ...["0,a,0.3,-1,0,1,-0.9", "1,a,0.3,2,0,1,1.8", "2,a,0,-1,0,1,0", "3,a,0,2,0,1,0"],
    ...["4,b,0.3,-1,0,1,9.1", "5,b,0.3,2,0,1,11.8", "6,b,0,-1,0,1,10", "7,b,0,2,0,1,10"],
  ]);
});

test("a range holds its tenths exactly", async () => {
  const { last } = await study(line, { ...quick, sweep: { g: "-0.3:0.35:0.1,7" } });
  expect(last("g")).toEqual([-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 7]);
});
