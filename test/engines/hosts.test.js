/** The JavaScript, C and Java hosts, each as a generated program around the same simple kernel. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, vi } from "vitest";
import { hardDoubles } from "../runtime/doubles.js";
import { buildHost, HOSTS, testOn } from "./host-programs.js";
import { ODD_NAME } from "./line-kernel.js";
import { execute, parseCsv, scratch } from "./support.js";

// A JVM reads names outside ASCII only in such a locale.
vi.stubEnv("LC_ALL", "C.UTF-8");
const root = scratch();
const commands = {};
let longRows;

function commandOf(host, flags, more = []) {
  commands[host] ??= buildHost(host, join(root, host));
  const [program, ...args] = commands[host];
  return [program, [...args, ...flags.split(" "), ...more]];
}

const simulate = (host, flags, ...more) => execute(...commandOf(host, flags, more), { cwd: root });
const write = (name, content) => writeFileSync(join(root, name), content);
const read = (name) => readFileSync(join(root, name), "utf8");

function expectedRows(slopes, end) {
  const rows = (slope, cell) => Array.from({ length: end + 1 }, (_, t) => `${cell},${t},${slope * t}\n`).join("");
  return `cell,time,y\n${slopes.map(rows).join("")}`;
}

describe.each(HOSTS)("the host built with %s", (host) => {
  const it = testOn(host);
  const run = simulate.bind(undefined, host);

  it("prints rows on the grid, and at the end", () => {
    expect(run("--end 0.35 --sample 0.1 --from 0.2 --set slope=2").stdout).toBe("time,y\n0.2,0.4\n0.3,0.6\n0.35,0.7\n");
    expect(run("--end=0 --set other.slope=7 --record", `[s,t], ${ODD_NAME}`).stdout).toBe(
      `time,"[s,t]","${ODD_NAME.replaceAll('"', '""')}"\n0,3,3\n`,
    );
  });

  it("takes the later of two values, and says so", () => {
    const flags = "--end 5 --end=1 --from 1 --from 1 --set slope=3 --set cost=1 --set slope=2 -o lost.csv --output -";
    const ignored = [
      ["--end 5", "--end 1"],
      ["--set slope=3", "--set slope=2"],
      ["--output lost.csv", "--output -"],
    ];
    expect(run(`${flags} --record y --record [s,t]`)).toMatchObject({
      stdout: 'time,y,"[s,t]"\n1,2,2\n',
      stderr: ignored
        .map(([earlier, later]) => `warning: ${earlier} is ignored, because ${later} follows it\n`)
        .join(""),
    });
  });

  it("has the same default grid as every host", () => {
    for (const flags of ["--end 7.3", "--end 1e-7", "--end 123456", "--end 100 --dt 0.007", "--end 3 --sample 0.7"]) {
      expect(run(flags).stdout).toBe(simulate("js", flags).stdout);
    }
  });

  it("prints every double as String does", () => {
    const slopes = hardDoubles(20_000).map(String);
    write("doubles.csv", `slope\n${slopes.join("\n")}\n`);
    const lines = run("--end 0 --record [s,t] --cells doubles.csv").stdout.split("\n").slice(1);
    expect(slopes.filter((slope, cell) => lines[cell] !== `${cell},0,${slope}`).slice(0, 5)).toEqual([]);
  });

  it("orders cells of uneven cost, on any number of threads", () => {
    const slopes = Array.from({ length: 70_000 }, (_, cell) => cell / 8);
    const cost = (cell) => (cell === 1 ? 1e6 : cell % 17);
    write("uneven.csv", `slope,cost\n${slopes.map((slope, cell) => `${slope},${cost(cell)}`).join("\n")}`);
    for (const threads of [1, 2, 5]) {
      const { stdout } = run(`--end 2 --sample 1 --cells uneven.csv --threads ${threads} --stats stats.json`);
      expect(stdout === expectedRows(slopes, 2)).toBe(true);
      expect(JSON.parse(read("stats.json")).steps).toBe(slopes.reduce((sum, _, i) => sum + 3 * (cost(i) || 1), 0));
    }
  });

  it("keeps waiting rows on disk when they outgrow memory", () => {
    const slopes = Array.from({ length: 50 }, (_, cell) => Math.PI * (cell + 1));
    write("long.csv", `slope,cost\n${slopes.map((slope, cell) => `${slope},${cell === 0 ? 30 : 1}`).join("\n")}`);
    longRows ??= expectedRows(slopes, 45_000);
    expect(run("--end 45000 --sample 1 --cells long.csv --threads 2").stdout === longRows).toBe(true);
  });

  it("ends at the first failing cell in order, though a later one fails sooner", () => {
    write("failing.csv", `limit,cost,slide\n9,1,1\n1.5,1e5,9\n${"0.5,1,9\n".repeat(20)}`);
    for (const threads of [1, 3]) {
      const { status, stdout, stderr } = run(`--end 2 --sample 1 --cells failing.csv --threads ${threads}`);
      expect([status, stdout]).toEqual([1, "cell,time,y\n0,0,0\n0,1,1\n0,2,2\n1,0,0\n1,1,1\n"]);
      expect(stderr).toMatch(
        /^error: y is not finite after time 1 ms in cell 1\n {2}= .+\nwarning: .*slides.*cell 0\n/,
      );
      expect(stderr).toBe(simulate("js", "--end 2 --sample 1 --cells failing.csv").stderr);
    }
  });

  it("replaces a file only with a complete result", () => {
    const name = `${host}.csv`;
    expect(run(`--end 2 --sample 1 --set limit=0 -o ${name}`).status).toBe(1);
    expect(read(name)).toBe("time,y\n0,0\n");
    const { stderr } = run(`--end 2 --sample 1 --set limit=1 -o ${name}`);
    expect(stderr).toMatch(/^error: [\s\S]*csv\.partial\n$/);
    expect([read(name), read(`${name}.partial`)]).toEqual(["time,y\n0,0\n", "time,y\n0,0\n1,1\n"]);
    expect(run(`--end 2 --sample 2 -o ${name}`).status).toBe(0);
    expect([read(name), read(`${name}.partial`)]).toEqual(["time,y\n0,0\n2,2\n", "time,y\n0,0\n1,1\n"]);
    expect(existsSync(join(root, `${name}.partial2`))).toBe(false);
  });

  async function leaveEarly(env) {
    const child = spawn(...commandOf(host, "--end 1e11 --sample 1 --cells 6 --threads 2"), {
      env: { ...process.env, ...env },
    });
    const complaints = child.stderr.toArray();
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect([await once(child, "close"), await complaints]).toEqual([[0, null], []]);
  }

  it("ends quietly when the reader goes", () => leaveEarly({}));

  it("tells that from a full disk in any language", async ({ skip }) => {
    // A path makes glibc put the locale there, and not among the system's.
    const env = { LOCPATH: root, LC_ALL: "de_DE.UTF-8", LANGUAGE: "de" };
    if (!existsSync(join(root, env.LC_ALL)))
      execute("localedef", ["-i", "de_DE", "-f", "UTF-8", join(root, env.LC_ALL)]);
    const translated = /Datei/.test(execute("cat", [join(root, "none")], { env }).stderr);
    skip(!translated && process.env.CI !== "true", "needs glibc's locales");
    expect(translated).toBe(true);
    await leaveEarly(env);
    expect(execute(...commandOf(host, "--end 1 -o /dev/full"), { env }).status).toBe(1);
  });

  it("reports a full disk", ({ skip }) => {
    skip(!existsSync("/dev/full"), "needs /dev/full");
    const { status, stderr } = run("--end 1 -o /dev/full");
    expect([status, stderr.toLowerCase()]).toEqual([1, "error: cannot write /dev/full: no space left on device\n"]);
  });

  it("tells a wrong call from bad input", () => {
    const calls = ["--dt 1", "--end x", "--end 1 --dt 0", "--end 1 --what", "--end 1 --set slope", "--end 1 --cells 0"];
    const inputs = ["--end 1 --record z", "--end 1 --set z=1", "--end 1 --cells none.csv", "--end 1 -o none/out.csv"];
    expect(calls.map((flags) => run(flags).status)).toEqual(calls.map(() => 2));
    expect(inputs.map((flags) => run(flags).status)).toEqual(inputs.map(() => 1));
    expect(run("--help").stdout).toContain("Example");
    expect(parseCsv(run("--end 1 --cells 1").stdout).rows).toHaveLength(1001);
  });
});
