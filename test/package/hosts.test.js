/** The linter keeps cycles out of the TypeScript. This does the same for the hosts in C and Java. */
import { readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";
import Graph from "tarjan-graph";
import { expect, test } from "vitest";
import { cellstep, execute, installed, scratch, testWith } from "../engines/support.js";
import { DEVICE_ENGINES } from "../support/devices.js";

const folder = scratch();

function compiled(target, ...flags) {
  const cwd = join(folder, target);
  cellstep(["compile", "fitzhugh-nagumo", "--scheme", "euler", "--target", target, "-o", cwd, ...flags]);
  return cwd;
}

/** `uses` maps each file to those that it needs. */
function cyclesIn(uses) {
  const graph = new (Graph.default ?? Graph)();
  for (const [file, others] of uses)
    graph.add(
      file,
      others.filter((other) => other !== file),
    );
  expect([...uses.values()].flat().length).toBeGreaterThan(10);
  return graph.getCycles().map((cycle) => cycle.map(({ name }) => name));
}

const PROGRAMS = [
  ["c", "simulate", []],
  ...(installed("mpicc") ? [["c", "mpi", ["--split", "2"]]] : []),
  ...(DEVICE_ENGINES.includes("opencl") ? [["opencl", "simulate", []]] : []),
];

for (const [target, goal, flags] of PROGRAMS) {
  testWith(
    "cc",
    "make",
    "nm",
  )(`no files of ${target} call or include one another in a ring (make ${goal})`, () => {
    const cwd = compiled(target, ...flags);
    expect(
      execute("make", ["clean"], { cwd }).status + execute("make", ["-j2", "CFLAGS=-O0", goal], { cwd }).status,
    ).toBe(0);
    const files = readdirSync(cwd);
    const objects = files.filter((name) => name.endsWith(".o"));
    const symbols = (name, pattern) =>
      [...execute("nm", ["-g", name], { cwd }).stdout.matchAll(pattern)].map(([, symbol]) => symbol);
    const homes = new Map(objects.flatMap((name) => symbols(name, / [^U] (\w+)$/gm).map((symbol) => [symbol, name])));
    const calls = objects.map((name) => [
      name,
      symbols(name, / U (\w+)$/gm).flatMap((symbol) => homes.get(symbol) ?? []),
    ]);
    expect(cyclesIn(new Map(calls))).toEqual([]);

    const included = (name) =>
      [...readFileSync(join(cwd, name), "utf8").matchAll(/^#include "(.*)"/gm)].map(([, header]) => header);
    expect(
      cyclesIn(new Map(files.filter((name) => /\.[ch]$/.test(name)).map((name) => [name, included(name)]))),
    ).toEqual([]);
  });
}

test("no classes of the Java program name one another in a ring", () => {
  const cwd = compiled("java");
  const classes = readdirSync(cwd).flatMap((name) =>
    name.endsWith(".java") && !name.startsWith("Cell") ? parse(name).name : [],
  );
  const uses = classes.map((name) => {
    const code = readFileSync(join(cwd, `${name}.java`), "utf8").replace(
      /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\]|\\.)'|\/\/.*|\/\*[\s\S]*?\*\//g,
      "",
    );
    return [name, classes.filter((other) => new RegExp(`\\b${other}\\b`).test(code))];
  });
  expect(cyclesIn(new Map(uses))).toEqual([]);
});
