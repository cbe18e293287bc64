import { describe, expect, test, vi } from "vitest";
import { run } from "../../dist/index.js";
import { cellstep, installed, scratch } from "../engines/support.js";
import { compartment, event, initial, parameters, rate, reaction, sbml, species } from "../formats/sbml/build.js";
import { ENGINES, seeded } from "../support/kernels.js";
import { SAMPLED } from "../support/sampled.js";
import { attempt, model } from "../support/steps.js";

vi.stubEnv("CELLSTEP_CACHE", scratch());
const COMMON = { engine: "wasm", threads: 1, end: 3.7, sample: 0.37, rtol: 1e-8, onWarning() {} };
const { exp, sin, cos } = Math;

const traceOf = async (simulation) => (await (await simulation).collect())[0];
const largest = (values) => Math.max(...Array.from(values, Math.abs));

/** `exact` has a function of the time for each variable and name, as in "x k". */
async function expectClosedForms(input, exact, options, accuracy = 1e-6) {
  const pairs = Object.keys(exact).map((key) => key.split(" "));
  const [record, sensitivity] = [0, 1].map((side) => [...new Set(pairs.map((pair) => pair[side]))]);
  const { time, values } = await traceOf(run(input, { ...COMMON, record, sensitivity, ...options }));
  for (const [variable, name] of pairs) {
    const errors = values[`d(${variable})/d(${name})`].map((slope, n) => slope - exact[`${variable} ${name}`](time[n]));
    expect(largest(errors), `${variable} by ${name}`).toBeLessThan(accuracy);
  }
}

/** Compares every column's sensitivities to the names in `set` with central differences. */
async function expectDifferences(input, set, options, accuracy = 1e-5) {
  const { values } = await traceOf(run(input, { ...COMMON, set, sensitivity: Object.keys(set), ...options }));
  const plain = await run(input, { ...COMMON, set, ...options, rtol: 1e-12 });
  for (const [name, value] of Object.entries(set)) {
    const nudge = 1e-5 * Math.abs(value);
    const at = async (nudged) => (await traceOf(plain.with({ set: { [name]: nudged } }))).values;
    const [above, below] = [await at(value + nudge), await at(value - nudge)];
    for (const { name: variable } of plain.columns) {
      const wanted = above[variable].map((high, n) => (high - below[variable][n]) / (2 * nudge));
      const errors = values[`d(${variable})/d(${name})`].map((slope, n) => slope - wanted[n]);
      const size = Math.max(largest(wanted), largest(above[variable]) / Math.abs(value));
      expect(largest(errors), `${variable} by ${name}`).toBeLessThanOrEqual(accuracy * size);
    }
  }
}

const decay = model("x' = -k*x; y = k*x*x", { x: 2, k: 0.5 });
const DECAY = {
  "x k": (t) => -2 * t * exp(-t / 2),
  "x x": (t) => exp(-t / 2),
  "y k": (t) => 4 * (1 - t) * exp(-t),
  "y x": (t) => 2 * exp(-t),
};
const ball = model("x' = v; v' = -g", { x: 1, v: 0, g: 2, e: 0.8 }, [["v", "-e*v", "x", 0]]);
const stiff = model("x' = L*(a*sin(t/3) - x); y' = if(x > 0.5, 1, 0)", { x: 0, y: 0, a: 1, L: 1e9 });
const PACED = { end: 40, sample: 0.73, define: ["i_stim = 20*pulse(5, 0.5, 25)"], record: ["V", "i_Na"] };

describe("smooth models", () => {
  test.each([undefined, "dormand-prince", "esdirk", "bdf"])("follow closed forms with the scheme %s", (scheme) =>
    expectClosedForms(decay, DECAY, { scheme }, 1e-5),
  );

  test("a state at rest has sensitivities that move", () =>
    expectClosedForms(model("x' = v; v' = u - 100*x", { x: 0, v: 0, u: 0 }), {
      "x x": (t) => cos(10 * t),
      "x v": (t) => sin(10 * t) / 10,
      "x u": (t) => (1 - cos(10 * t)) / 100,
    }));

  test("a stiff state's are right between the steps", () =>
    expectClosedForms(model("x' = 1e7*(a*sin(3*t) - x)", { x: 0, a: 0 }), { "x a": (t) => sin(3 * t) }));

  test("they pass through linear and nonlinear loops", () => {
    const looped = model("x' = -r - p; r*r*r + k*r = x; p + q = x; p - c*q = r", { x: 2, k: 1, c: 2 });
    return expectDifferences(looped, { k: 1, c: 2, x: 2 }, { record: ["x", "r", "q"] });
  });

  test("they pass through a sum that many states share", () => {
    const names = Array.from({ length: 70 }, (_, i) => `x${i}`);
    const random = seeded(7);
    const equations = [
      `s = ${names.join(" + ")}`,
      ...names.map((x) => `${x}' = -k*${x}*s/70 + ${random().toFixed(3)}`),
    ];
    const input = model(equations.join(";"), { k: 1, ...Object.fromEntries(names.map((x) => [x, random()])) });
    return expectDifferences(input, { k: 1, x3: 0.5 }, { record: ["x3", "x60", "s"] });
  });

  test("they follow initial assignments and concentrations", () => {
    const input = sbml([
      compartment("c", 2),
      species("A", { initialConcentration: 3 }),
      parameters({ a: 2, k: 0, z: 0 }),
      [initial("k", "a*a/8"), initial("z", "a*A"), rate("z", "-z*A")],
      reaction("r", ["A"], [], "k*A*A"),
    ]);
    return expectDifferences(input, { a: 2, A: 3, c: 2 }, { record: ["A", "z", "k"] });
  });

  test("a model without states has them", () => expectClosedForms(model("y = a*a", { a: 3 }), { "y a": () => 6 }));
});

describe("edges", () => {
  test("a pulse's start, duration and period move its edges", () => {
    const input = model("x' = u - x", { x: 0, u: 0, start: 0.2, width: 0.3, period: 1.1, height: 2 });
    const define = ["u = height*pulse(start, width, period)"];
    return expectDifferences(input, { start: 0.2, width: 0.3, period: 1.1, height: 2 }, { define });
  });

  test("a switch on a state", () =>
    expectClosedForms(model("x' = if(x < c, a, 3)", { x: 0, a: 1, c: 1 }), {
      "x a": (t) => (t < 1 ? t : 3),
      "x c": (t) => (t < 1 ? 0 : -2),
      "x x": (t) => (t < 1 ? 1 : 3),
    }));

  test.each([undefined, "bdf"])("a switch on a stiff state, with the scheme %s", (scheme) => {
    const exact = { "y a": (t) => (t > Math.PI / 2 ? Math.sqrt(3) : 0) };
    return expectClosedForms(stiff, exact, { scheme }, 1e-4);
  });

  test("where a stiff state's error carries it across a switch, the answer is right or the run stops", async () => {
    const options = { scheme: "esdirk", set: { L: 1 }, record: ["y"], sample: 3.7, sensitivity: ["a"] };
    const simulation = await run(stiff, { ...COMMON, ...options });
    for (let power = 6; power <= 12; power += 0.25) {
      await traceOf(simulation.with({ set: { L: 10 ** power } })).then(
        ({ values }) => expect(values["d(y)/d(a)"][1]).toBeCloseTo(Math.sqrt(3), 2),
        ({ message }) => expect(message).toContain("is in doubt"),
      );
    }
  });

  test("kinks", () =>
    expectDifferences(
      model("x' = cos(3*t); y' = max(x - c, 0) + abs(x - c/2)", { x: 0, y: 0, c: 0.1 }),
      { c: 0.1 },
      {},
      1e-6,
    ));

  test("a formula that is undefined past its switch", () =>
    expectDifferences(model("x' = -a; y' = if(x > 0, 1 + x^1.5, 0)", { x: 1, y: 0, a: 1 }), { a: 0.9, x: 1 }));

  test("a ball that bounces", () => expectDifferences(ball, { g: 2, e: 0.8, x: 1 }));

  test.each([">=", ">"])("events at t %s a time that they move themselves", (relation) => {
    const input = sbml([
      parameters({ x: 1, next: 0.5, gap: 0.9, dose: 2, last: 0, level: 1.5 }),
      rate("x", "-x"),
      event(`t ${relation} next`, { x: "x + dose*t", next: "next + gap" }),
      event("x < level", { last: "t + x" }),
    ]);
    return expectDifferences(input, { gap: 0.9, dose: 2, next: 0.5, level: 1.5 }, { record: ["x", "next", "last"] });
  });

  test("an action potential", () => expectDifferences("hodgkin-huxley", { g_Na: 120, g_K: 36, V: -64 }, PACED));
});

describe("runs", () => {
  const engines = [...ENGINES, ...(installed("javac") ? ["java"] : [])];
  test.each(engines)("a cell of a population gets the bits that it gets alone, on %s", async (engine) => {
    const options = { ...COMMON, engine, sensitivity: ["g", "e"] };
    const g = [1.5, 1, 0.7, 2, 1.2, 0.5, 1.9, 0.8, 1.1];
    const traces = await (await run(ball, { ...options, cells: { g } })).collect();
    const alone = await run(ball, { ...options, set: { g: 1 } });
    for (const cell of [0, 3, 8]) expect(await traceOf(alone.with({ set: { g: g[cell] } }))).toEqual(traces[cell]);
    expect(traces[1].values["d(c.x)/d(g)"][2]).toBeCloseTo(-(0.74 ** 2) / 2, 7);
  });

  test("a loaded state is where they start from", async () => {
    const first = await run(decay, { ...COMMON, end: 2, saveState: true, sensitivity: ["k"] });
    await first.collect();
    const exact = { "x k": (t) => -2 * t * exp(-1 - t / 2), "x x": DECAY["x x"] };
    await expectClosedForms(decay, exact, { loadState: first.finalState });
  });

  test("the columns come by name, and have units", async () => {
    const { columns } = await run("hodgkin-huxley", { ...COMMON, record: ["V", "m"], sensitivity: ["g_K", "m"] });
    const [volts, siemens] = [
      columns[0].units,
      (await run("hodgkin-huxley", { ...COMMON, record: ["g_K"] })).columns[0].units,
    ];
    expect(columns.slice(2)).toEqual([
      { name: "d(V)/d(g_K)", units: `${volts}/${siemens}` },
      { name: "d(m)/d(g_K)", units: `1/${siemens}` },
      { name: "d(V)/d(m)", units: volts },
      { name: "d(m)/d(m)", units: "dimensionless" },
    ]);
  });

  test("the command takes a list", () => {
    const { stdout } = cellstep(["run", decay, "--end", "0", "--record", "x", "--sensitivity", "k,x"]);
    expect(stdout).toBe("time,x,d(x)/d(k),d(x)/d(x)\n0,2,0,1\n");
  });
});

describe("what has no answer", () => {
  test.each([
    [{ sensitivity: ["y"] }, "there is no sensitivity to y"],
    [{ sensitivity: ["kk"] }, "has no variable kk"],
    [{ sensitivity: ["k", "k"] }, "names k twice"],
    [{ dt: 0.01 }, "does not work with --dt"],
    [{ tables: true }, "does not work with --tables"],
    [{ scheme: SAMPLED[2].scheme }, "along the scheme's interpolant"],
  ])("request %# is refused", (options, message) =>
    expect(run(decay, { ...COMMON, sensitivity: ["k"], ...options })).rejects.toThrow(message),
  );

  test("so is a jump inside a loop", () => {
    const input = model("x' = -r; r*r*r + if(r > k, 2*r, r) = x", { x: 2, k: 0.5 });
    return expect(run(input, { ...COMMON, sensitivity: ["k"] })).rejects.toThrow("a condition on an unknown");
  });

  test.each([
    ["x' = if(x > 0, -k, 1)", 1, "sensitivity to k cannot be followed"],
    ["x' = if(t > k, 1, 0) + if(t > 1, 2, 0)", 1, "no sensitivity to k at time 1"],
    ["x' = k^0.9 - x", 0, "sensitivity to k is not finite"],
  ])("%s stops the run", async (equation, k, message) => {
    const { error } = await attempt(model(equation, { x: 1, k }), { ...COMMON, sensitivity: ["k"] });
    expect(error).toContain(message);
  });
});
