import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { run } from "../../dist/index.js";
import { cellstep, scratch } from "../engines/support.js";

const cwd = scratch();
const text = (name) => readFileSync(join(cwd, name), "utf8");
const command = (...args) => cellstep(args, { cwd });
mkdirSync(join(cwd, "studies"));
cpSync(new URL("../../models/hodgkin-huxley.cellml", import.meta.url), join(cwd, "axon.cellml"));
writeFileSync(join(cwd, "cells.csv"), "g_K\n36\n30\n");
writeFileSync(join(cwd, "dose.csv"), "time,c\n0,1\n99,1\n");
const FLAGS = [
  "--cells",
  "cells.csv",
  "--let",
  'c = waveform("dose.csv")',
  "--scale",
  "i_Na = c",
  "--sweep",
  "g_Na=100,120",
  "--pace",
  "30",
  "--beats",
  "2",
  "--measure",
  "low = min(i_Na)",
];

test("a command writes a study that gives the same files, from any folder", () => {
  expect(
    command(
      "run",
      "axon.cellml",
      ...FLAGS,
      "--biomarkers",
      "beats.csv",
      "-o",
      "rows.csv",
      "--write-study",
      "studies/a.yaml",
    ).status,
  ).toBe(0);
  const expected = [text("beats.csv"), text("rows.csv")];
  for (const name of ["beats.csv", "rows.csv"]) writeFileSync(join(cwd, name), "");
  expect(cellstep(["run", "a.yaml"], { cwd: join(cwd, "studies") })).toMatchObject({ status: 0, stderr: "" });
  expect([text("beats.csv"), text("rows.csv")]).toEqual(expected);
  expect(parse(text("studies/a.yaml"))).toMatchObject({
    version: 1,
    model: "../axon.cellml",
    pace: 30,
    results: { rows: "../rows.csv" },
  });

  // Flags lie over the file.
  const { stdout } = command("run", "studies/a.yaml", "--beats", "1", "--measure", "top = max(V)", "--biomarkers", "-");
  expect([stdout.split("\n")[0].endsWith(",low,top"), stdout.trim().split("\n").length]).toEqual([true, 5]);
});

test.each([
  ["threshold", "--pace 30 --sweep g_K=30,36"],
  ["stiffness", "--end 20 --scheme euler"],
  ["compare", "--end 5 --schemes euler --steps 0.01 --repeats 1 --json"],
])("%s writes and reads a study too", (name, flags) => {
  const results = (...args) => {
    const { status, stdout } = command(name, ...args, ...(name === "compare" ? ["--json"] : []));
    return [status, name === "compare" ? JSON.parse(stdout).models[0].sweeps[0].trials[0].errors : stdout];
  };
  const first = results("axon.cellml", ...flags.split(" "), "--write-study", `studies/${name}.yaml`);
  expect([first[0], results(`studies/${name}.yaml`)]).toEqual([0, first]);
  expect(command("run", `studies/${name}.yaml`).stderr).toContain(`is a study for ${name}`);
});

test("results can record the version and the study", () => {
  const { stdout } = command(
    "run",
    "axon.cellml",
    "--end",
    "0",
    "--sweep",
    "V=-65,-60",
    "--record",
    "V",
    "--provenance",
  );
  const comments = stdout
    .match(/^# .*\n/gm)
    .map((line) => line.slice(2))
    .join("");
  expect(parse(comments)).toMatchObject({
    cellstep: expect.stringMatching(/^\d+\./),
    model: "axon.cellml",
    sweep: { V: "-65, -60" },
  });
  expect(stdout.replace(/^# .*\n/gm, "")).toBe("cell,time,V\n0,0,-65\n1,0,-60\n");
});

const HEAD = "format: cellstep-study\nversion: 1\nmodel: hodgkin-huxley\n";

test.each([
  [`${HEAD}end: 1\nmaxstep: 2\n`, /maxstep is unknown\n.*bad\.yaml:5:1[\s\S]*Did you mean maxStep/],
  [`${HEAD}end: soon\n`, /end must be a number.*\n.*bad\.yaml:4:1/],
  [`${HEAD}end: 1\nend: 2\n`, /not valid YAML\n.*bad\.yaml:5:1/],
  [`${HEAD}end: [1\n`, /not valid YAML/],
  [`${HEAD}end: !!js/function x\n`, /not valid YAML/],
  [`${HEAD}end: 1\nresults: {row: a.csv}\n`, /results\.row is unknown/],
  [`${HEAD}end: 1\nresults: {rows: bad.yaml}\n`, /is an input/],
  [HEAD.replace("1", "2"), /version 2 is not supported/],
  ["- a list\n", /is not a study/],
  ["", /is not a study/],
])("a bad study is refused with its place (%#)", (content, message) => {
  writeFileSync(join(cwd, "bad.yaml"), content);
  const { status, stderr } = command("run", "bad.yaml");
  expect([status > 0, stderr]).toEqual([true, expect.stringMatching(message)]);
});

test("the schema has run's options, and no others", async () => {
  const schema = JSON.parse(readFileSync(new URL("../../schemas/study.schema.json", import.meta.url), "utf8"));
  const { diagnostics } = await run("x", { zzzzzz: 1 }).catch((error) => error);
  const options = /It takes (.*)\./.exec(diagnostics[0].remedy)[1].split(/, | and /);
  const written = options.filter(
    (name) => !["files", "onWarning", "onProgress", "signal", "saveState", "summary"].includes(name),
  );
  expect(Object.keys(schema.properties).sort()).toEqual(
    [...written, "format", "version", "cellstep", "command", "model", "results"].sort(),
  );
});

test("the first version of a study still opens", () => {
  const { stdout } = cellstep(["run", new URL("../fixtures/studies/v1.yaml", import.meta.url).pathname]);
  expect(stdout.split("\n").map((line) => line.split(",").slice(0, 3).join())).toEqual([
    "cell,block,beat",
    "0,0,2",
    "1,0.2,2",
    "",
  ]);
});

test("a study may have the line ends of any system", () => {
  const study = readFileSync(new URL("../fixtures/studies/v1.yaml", import.meta.url), "utf8");
  const [unix, ...others] = ["\n", "\r\n", "\r"].map((end) => {
    writeFileSync(join(cwd, "ends.yaml"), study.replaceAll("\n", end));
    return command("run", "ends.yaml").stdout;
  });
  expect([unix.slice(0, 10), ...others]).toEqual(["cell,block", unix, unix]);
});
