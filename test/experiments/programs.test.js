/** Generated programs do experiments as `run` does. Each case runs on every host. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { cellstep, execute, installed, parseCsv, scratch } from "../engines/support.js";
import { workshop } from "../support/kernels.js";

vi.setConfig({ testTimeout: 120_000, hookTimeout: 120_000 });
const cwd = scratch();
const text = (name) => readFileSync(join(cwd, name), "utf8");
const file = (name, content) => {
  writeFileSync(join(cwd, name), typeof content === "string" ? content : JSON.stringify(content));
  return name;
};
const spring = workshop().modelOf("t x=1 y=0", "der(x) = y", "der(y) = -x");
const MODEL = ["hodgkin-huxley", "--scheme", "rush-larsen", "--define", "i_stim = 20*pulse(-5, 0.5, 25)"];
const COMMANDS = {
  wasm: (folder) => [process.execPath, `${folder}/simulate.mjs`],
  ...(installed("cc") && { c: (folder) => [`${folder}/simulate`] }),
  ...(installed("javac") && {
    java: (folder) => ["java", "-XX:TieredStopAtLevel=1", "-cp", `${folder}/classes`, "Simulate"],
  }),
};

function build(target, name, flags) {
  const folder = join(cwd, `${target}-${name}`);
  expect(cellstep(["compile", ...flags, "--target", target, "--dt", "0.01", "-o", folder]).status).toBe(0);
  if (target !== "wasm")
    expect(execute("make", ["-j2", "CFLAGS=-O0"], { cwd: folder })).toMatchObject({ status: 0, stderr: "" });
  const [program, ...args] = COMMANDS[target](folder);
  return (line) => execute(program, [...args, ...line.split(" ")], { cwd });
}

const reference = (line) =>
  cellstep(["run", ...MODEL, "--dt", "0.01", "--engine", "wasm", ...line.split(" ")], { cwd });
/** Targets differ in the last digits, and only `run` records a state's conditions. */
const rough = (printed) =>
  printed
    .replace(/^ {2}"(changes": .*|parameters": \[\n( {4}.*\n)* {2}\],)\n/gm, "")
    .replace(/-?\d+\.\d{7,}(e-\d+)?/g, (digits) => Number(digits).toPrecision(7));

const table = file("cells.csv", ',cell,drug_label,g_Na\n0,a,"=1, ""x""",120\n1,b,é,5\n2,c,none,140\n');
const V = { name: "membrane.V", units: "mV" };
const STATE = { format: "cellstep-state", version: 1, variables: [V], cells: [[-70]] };

describe.each(Object.keys(COMMANDS))("a program in %s", (target) => {
  let simulate;
  beforeAll(() => {
    simulate = build(target, "plain", MODEL);
  });

  test("writes the rows, beats and state that run does, and goes on from that state", () => {
    const results = (host, flags) => {
      const { status, stdout, stderr } = host(`${flags} --sample 10 --biomarkers beats.csv --save-state state.json`);
      return [
        status,
        ...[stdout, text("beats.csv"), text("state.json")].map(rough),
        /no beat in \d of/.exec(stderr)?.[0],
      ];
    };
    const first = `--start -10 --from 0 --end 40 --cells ${table}`;
    const second = `--start 40 --end 60 --cells ${table} --load-state state.json --threshold 0`;
    const expected = [results(reference, first), results(reference, second)];
    expect([results(simulate, first), results(simulate, second)]).toEqual(expected);
    expect(expected[0][2]).toMatch(
      /^cell,index,cell_label,drug_label,beat,.*\n0,0,a,"'=1, ""x""",2,21\..*\n2,2,c,none,2,/,
    );
    expect(expected[0][4]).toBe("no beat in 1 of");
  });

  test("prints beats or a state in place of the rows", () => {
    for (const flag of ["--biomarkers", "--save-state"]) {
      const line = `--end 30 ${flag} -`;
      expect(rough(simulate(line).stdout)).toBe(rough(reference(line).stdout));
    }
  });

  const [gates, other] = [
    { ...V, name: "sodium_channel.m", units: "dimensionless" },
    { name: "g_Na", units: "mS_per_cm2" },
  ];
  test.each([
    ["one cell starts all", STATE, "--cells 2", [-70, -70], "no value for"],
    ["several make a population", { ...STATE, cells: [[-70], [-60]] }, "--threads 2", [-70, -60], "sodium_channel.m"],
    ["--set wins", STATE, "--set V=-1", [-1], ""],
    [
      "a table wins",
      { ...STATE, cells: [[-70], [-60]] },
      `--cells ${file("v.csv", "V\n1\n2\n")}`,
      [1, 2],
      "--cells replaces",
    ],
    ["a table is missed", { ...STATE, varied: ["g_Na"] }, "--cells 1", [-70], "g_Na came from a table"],
    [
      "keys come in any order",
      '\ufeff{"cells":[[-7E+1]],"x":[null,{"a":true}],"variables":[{"units":"mV","name":"\\u0056"}],"version":1,"format":"cellstep-state"}',
      "--cells 1",
      [-70],
      "",
    ],
  ])("loads a state: %s", (_, state, flags, voltages, warning) => {
    const { status, stdout, stderr } = simulate(
      `--end 0 --record V --load-state ${file("given.json", state)} ${flags}`,
    );
    expect([status, parseCsv(stdout).rows.map((row) => row.at(-1)), stderr]).toEqual([
      0,
      voltages,
      expect.stringContaining(warning),
    ]);
  });

  test.each([
    [{ ...STATE, format: "other" }, "not a valid state"],
    [{ ...STATE, version: 2, cells: 0 }, "version 2 is not supported"],
    [{ ...STATE, cells: [] }, "a row for each cell"],
    [{ ...STATE, cells: [[1, 2]] }, "for each variable"],
    [{ ...STATE, cells: [[]] }, "for each variable"],
    [{ ...STATE, cells: [[null]] }, "number"],
    [{ ...STATE, cells: [["NaN"]] }, "in cell 0 is not a finite number"],
    [{ ...STATE, cells: [[1], [2], [3]] }, "has 3 cells, but the run has 2"],
    [{ ...STATE, variables: [{ ...V, units: "volt" }] }, "was saved in volt"],
    [{ ...STATE, variables: [{ ...other, name: "nothing" }] }, "nothing"],
    [{ ...STATE, variables: [{ name: "i_Na", units: "uA_per_cm2" }] }, "i_Na cannot be loaded"],
    [{ ...STATE, variables: [gates, { ...gates, name: "m" }], cells: [[0, 0]] }, "twice"],
    [JSON.stringify(STATE).slice(0, -9), "given.json:1:"],
    [`${JSON.stringify(STATE)}]`, "given.json:1:"],
    [`{"a":${"[".repeat(1e5)}`, "given.json"],
  ])("refuses a bad state (%#)", (state, message) => {
    const { status, stdout, stderr } = simulate(`--end 0 --cells 2 --load-state ${file("given.json", state)}`);
    expect([status, stdout, stderr]).toEqual([1, "", expect.stringContaining(message)]);
  });

  test.each([
    ["--threshold 0", "--threshold needs --biomarkers"],
    ["--biomarkers - --save-state -", "only one result can go to standard output"],
    [`--cells ${table} --biomarkers ${table}`, "would be overwritten"],
    ["--biomarkers twice --save-state twice", "would be overwritten"],
    ["--save-state missing/state.json", "cannot write missing/state.json"],
    ["--start 2", "--end 1 is before --start 2"],
  ])("refuses %s before it runs", (flags, message) => {
    const { stdout, stderr } = simulate(`--end 1 ${flags}`);
    expect([stdout, stderr]).toEqual(["", expect.stringContaining(message)]);
  });

  test("saves no state after a failure", () => {
    expect(simulate("--end 50 --dt 5 --set g_Na=1e200 --save-state failed.json").status).toBe(1);
    expect(existsSync(join(cwd, "failed.json"))).toBe(false);
  });

  test("with tables, it sets the states and the names that it was given", () => {
    const tabled = build(target, "tables", [...MODEL, "--tables", "--set", "g_Na=120"]);
    const line = "--end 30 --sample 10 --set g_Na=100 --set V=-60";
    const [exact, close] = [simulate, tabled].map((host) => parseCsv(host(line).stdout).rows.flat());
    expect(close).toEqual(exact.map((value) => expect.closeTo(value, 3)));
    expect(close).not.toEqual(exact);
    expect(tabled("--end 1 --set g_K=1").stderr).toContain("there is no g_K to set");
  });

  test("without a voltage, it says how to get beats", () => {
    const input = spring;
    expect(build(target, "spring", [input, "--scheme", "rk4"])("--end 9 --biomarkers -").stderr).toContain(
      "Compile it again with --voltage",
    );
  });
});
