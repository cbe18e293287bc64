import { expect, test, vi } from "vitest";
import { explanationDot, explanationText } from "../../src/compiler/explain-print.js";
import { explain, run } from "../../src/index.js";
import { solveImplicit } from "../../src/lower/step/implicit.js";
import { substitutedStep } from "../../src/lower/step/substituted.js";
import { execute } from "../engines/support.js";
import { workshop } from "../support/kernels.js";

vi.mock("../../src/lower/step/substituted.js", { spy: true });
vi.mock("../../src/lower/step/implicit.js", { spy: true });

const { modelOf } = workshop();
const onWarning = () => {};
/** Euler's method, with its whole change as the error. */
const files = {
  "cautious.tecml": `<tecml version="1" name="cautious" order="1">
    <inputvar name="xi"/><outputvar name="xo"/><errorvar name="e" order="1"/>
    <variable name="t" type="timevar"/><variable name="d" type="deltatimevar"/><function name="f" type="diffequ"/>
    <equations>xo = xi + d*f(xi, t); e = xo - xi;</equations></tecml>`,
};
const states = Array.from({ length: 70 }, (_, i) => `x${i}`);
/** Unless k is folded to 0, all rates share a sum, and the Jacobian has a border. */
const pooled = (k) =>
  modelOf(
    `t s k=${k} ${states.map((x) => `${x}=1`).join(" ")}`,
    `s = k*(${states.join(" + ")})`,
    ...states.map((x) => `der(${x}) = -${x}*${x} - s`),
  );
const MODELS = {
  "hodgkin-huxley": "hodgkin-huxley",
  "a nonlinear loop": modelOf("t x=1 r=1", "der(x) = -r", "r^3 + r = x"),
  "a linear loop": modelOf("t x=1 a b", "der(x) = -a", "a + b = x", "a - 2*b = 1"),
  "a shared sum": pooled(1),
  "a sum times 0": pooled(0),
};

test.each([
  ["hodgkin-huxley", "euler", {}, ["scalar"]],
  ["hodgkin-huxley", "backward-euler", {}, ["scalar", "vector"]],
  ["hodgkin-huxley", "rk4", {}, ["vector"]],
  ["hodgkin-huxley", "bdf", {}, ["vector", "vector"]],
  ["hodgkin-huxley", "cautious.tecml", {}, ["vector", "scalar"]],
  ["a nonlinear loop", "euler", {}, ["vector"]],
  ["a linear loop", "backward-euler", {}, ["vector"]],
  ["a shared sum", "backward-euler", {}, ["vector"]],
  ["a sum times 0", "backward-euler", {}, ["scalar"]],
  ["a sum times 0", "backward-euler", { k: 0 }, ["vector"]],
])("%s with %s and %j runs in the views that explain names", async (name, scheme, set, views) => {
  const options = { scheme, set, files, onWarning };
  const { runs, vector } = await explain(MODELS[name], options);
  expect(runs.map(({ view }) => view)).toEqual(views);
  expect(vector !== undefined).toBe(views.includes("vector"));
  for (const { stepping, tables, view } of runs) {
    substitutedStep.mockClear();
    await run(MODELS[name], { ...options, end: 1, engine: "js", tables, dt: stepping === "fixed" ? 0.01 : undefined });
    const isScalar = substitutedStep.mock.calls.some(([{ lifted }]) => scheme.startsWith(lifted.scheme.name));
    expect(isScalar ? "scalar" : "vector").toBe(view);
  }
});

test.each([
  ["rk4", []],
  ["radau5", [["nonlinear", 12]]],
  ["rodas4", Array(6).fill(["linear", 4])],
  ["imex", Array(2).fill(["nonlinear", 3])],
])("%s has the systems of its stages, for 3 gates and a voltage", async (scheme, systems) => {
  const { blocks } = (await explain("hodgkin-huxley", { scheme })).vector;
  const solved = blocks.filter(({ kind, only }) => kind !== "assignment" && !only);
  expect(solved.map(({ kind, size }) => [kind, size])).toEqual(systems);
  solveImplicit.mockClear();
  await run("hodgkin-huxley", { scheme, end: 1, dt: 0.01, engine: "js" });
  expect(solveImplicit).toHaveBeenCalledTimes(systems.length);
});

test("the seventh stage of Dormand and Prince serves only error control", async () => {
  const { blocks } = (await explain("fitzhugh-nagumo", { scheme: "dormand-prince" })).vector;
  const calls = blocks.filter(({ equations }) => equations[0].includes("f("));
  expect(calls.map(({ only }) => only)).toEqual([...Array(6).fill(undefined), "errorControl"]);
});

test("a call holds the model's loop, and nothing that no rate needs", async () => {
  const model = modelOf("t x=1 r=1 shown", "der(x) = -r", "r^3 + r = x", "shown = 2*x");
  const { modelBlocks } = (await explain(model, { scheme: "rk4" })).vector;
  expect(modelBlocks).toMatchObject([{ kind: "nonlinear", tears: ["c.r"] }, { kind: "assignment" }]);
});

test("the text and the graph name each view, and the model alone has no runs", async () => {
  const explanation = await explain("fitzhugh-nagumo", { scheme: "radau5" });
  const [text, dot] = [explanationText(explanation), explanationDot(explanation)];
  for (const printed of [text, dot]) {
    expect(printed).toContain("A run with fixed steps solves the blocks of the vector view.");
    expect(printed).toContain("Newton's method for x1, x2 and xo: 6 unknowns");
    for (const title of ["The scalar view", "The vector view", "Inside each call"]) expect(printed).toContain(title);
  }
  const drawn = execute("dot", ["-Tsvg"], { input: dot });
  if (!drawn.error) expect(drawn.stdout.match(/class="cluster"/g).length).toBe(3);
  const alone = await explain("fitzhugh-nagumo");
  expect([explanation.view, alone.view, alone.runs]).toEqual(["scalar", "model", undefined]);
});
