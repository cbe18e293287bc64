/** The tests of an installed command line, however it was installed. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { parseCsv } from "../engines/support.js";
import { node, npm, ROOT } from "./support.js";

const CLI = "node_modules/cellstep/dist/cli.js";
const SHELVES = ["schemes", "relations", "models", "schemas"];

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((path) => path.replaceAll(sep, "/"))
    .sort();

/** Each takes the installed command, and the project's folder. */
const COMMANDS = {
  run(cellstep, project) {
    const { rows } = parseCsv(
      cellstep("run robertson --end 0.4 --sample 0.4 --rtol 1e-9 --plot run.svg --plot run.png"),
    );
    // Robertson's first species, as in table II of Arias et al.
    expect(rows[1][1]).toBeCloseTo(0.98517, 5);
    expect(readFileSync(join(project, "run.svg"), "utf8")).toContain("<svg");
    expect(readFileSync(join(project, "run.png"), "latin1")).toMatch(/^\x89PNG/);
    const relation = "run node_modules/cellstep/relations/hodgkin-huxley-rush-larsen.relml";
    const flags = "--end 20 --dt 0.01 --cells 4 --threads 2 --engine wasm";
    expect(cellstep(`${relation} ${flags}`)).toBe(cellstep(`run hodgkin-huxley --scheme rush-larsen ${flags}`));
  },
  threshold(cellstep) {
    const [[amplitude, multiple]] = parseCsv(cellstep("threshold hodgkin-huxley")).rows;
    expect([amplitude / multiple, multiple < 1]).toEqual([expect.closeTo(20, 9), true]);
  },
  compile(cellstep, project) {
    cellstep("compile hodgkin-huxley --target wasm -o program");
    const flags = "--end 20 --sample 1";
    const printed = node(["program/simulate.mjs", ...flags.split(" ")], project);
    const [ours, theirs] = [printed, cellstep(`run hodgkin-huxley ${flags}`)].map((csv) => parseCsv(csv).rows);
    expect(ours).toEqual(theirs.map((row) => row.map((value) => expect.closeTo(value, 2))));
    expect(readFileSync(join(project, "program/host.mjs"), "utf8")).toMatch(
      /fastest-levenshtein .*\(MIT\)\s+MIT License/,
    );
  },
  explain(cellstep) {
    const { blocks } = JSON.parse(cellstep("explain fitzhugh-nagumo --scheme backward-euler --json"));
    expect(blocks.map(({ kind }) => kind)).toContain("nonlinear");
  },
  check(cellstep) {
    const files = ["models/hodgkin-huxley.cellml", "schemes/rk4.tecml", "relations/hodgkin-huxley-rush-larsen.relml"];
    const verdicts = JSON.parse(
      cellstep(`check --json ${files.map((file) => `node_modules/cellstep/${file}`).join(" ")}`),
    );
    expect(verdicts.map(({ valid }) => valid)).toEqual([true, true, true]);
  },
  convert(cellstep, project) {
    cellstep("convert fitzhugh-nagumo -o model.txt");
    expect(readFileSync(join(project, "model.txt"), "utf8")).toContain("def model");
  },
  scheme(cellstep) {
    expect(JSON.parse(cellstep("scheme rk4 --json"))).toMatchObject({ order: 4, implicit: false });
  },
  stiffness(cellstep) {
    expect(JSON.parse(cellstep("stiffness robertson --end 0.4 --json")).dominant.re).toBeLessThan(-1000);
  },
  compare(cellstep) {
    const flags = "--end 10 --schemes euler,midpoint --steps 0.01,0.005 --repeats 1 --json";
    const [{ sweeps }] = JSON.parse(cellstep(`compare fitzhugh-nagumo ${flags}`)).models;
    expect(sweeps.map(({ trials }) => Math.round(trials[1].order))).toEqual([1, 2]);
  },
  async studio(_, project) {
    const server = spawn(process.execPath, [CLI, "studio", "--port", "0"], { cwd: project });
    const closed = once(server, "close");
    onTestFinished(() => server.kill() && closed);
    const { value: url } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const page = await (await fetch(url)).text();
    const linked = [...page.matchAll(/(?:src|href)="(?:\.\/)?([\w.-]+)"/g)].map(([, name]) => name);
    expect(linked).toContain("main.js");
    for (const name of [...linked, "worker.js", "NOTICES.txt"]) {
      const file = readFileSync(join(project, "node_modules/cellstep/dist/studio", name), "utf8");
      expect(await (await fetch(url + name)).text()).toBe(file);
    }
  },
};

export function testInstalled(project) {
  const installed = join(project, "node_modules/cellstep");
  const cellstep = (line) => node([CLI, ...line.split(" ")], project);

  test("holds the bundles, the data and the licences, and nothing else", () => {
    expect(readdirSync(join(project, "node_modules")).filter((name) => !name.startsWith("."))).toEqual(["cellstep"]);
    const top = ["CITATION.cff", "LICENSE", "README.md", "package.json", "dist", ...SHELVES];
    expect(readdirSync(installed).sort()).toEqual(top.sort());
    for (const shelf of SHELVES) expect(filesIn(join(installed, shelf))).toEqual(filesIn(join(ROOT, shelf)));
    expect(filesIn(join(installed, "dist")).filter((path) => /\.(ts|tsx|map)$/.test(path))).toEqual(["index.d.ts"]);
  });

  test.each([
    ["dist", ["commander", "chevrotain", "tarjan-graph", "is-any-array", "resvg", "yaml", "@expo-google-fonts/arimo"]],
    ["dist/browser", ["chevrotain", "fast-xml-parser"]],
    ["dist/studio", ["chevrotain", "preact", "@codemirror/view", "katex", "KaTeX's fonts"]],
  ])("%s has the notices of what it bundles", (folder, names) => {
    const notices = readFileSync(join(installed, folder, "NOTICES.txt"), "utf8");
    for (const name of ["cellstep", ...names]) expect(notices).toContain(`=\n${name} `);
    expect(notices).not.toContain("vitest");
  });

  test("npm finds the command, and each of its commands is tried here", () => {
    const help = npm(["exec", "--offline", "--no", "--", "cellstep", "--help"], project);
    const listed = [
      ...help
        .split("Commands:")[1]
        .split("\n\n")[0]
        .matchAll(/^ {2}(\w+)/gm),
    ].map(([, name]) => name);
    expect(listed.sort()).toEqual([...Object.keys(COMMANDS), "help"].sort());
  });

  for (const [name, body] of Object.entries(COMMANDS)) test(`cellstep ${name}`, () => body(cellstep, project));
}
