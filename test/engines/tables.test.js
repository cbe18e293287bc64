/** Every host reads a table of cells alike. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, vi } from "vitest";
import { seeded } from "../support/kernels.js";
import { buildHost, HOSTS, testOn } from "./host-programs.js";
import { execute, scratch } from "./support.js";
import { manifest, READ, REFUSED, UNSETTABLE } from "./table-cases.js";
import { buildReader } from "./table-readers.js";

// A JVM reads names outside ASCII only in such a locale.
vi.stubEnv("LC_ALL", "C.UTF-8");
const root = scratch();

const MUTANTS = Number(process.env.MUTATIONS ?? 2000);
const PIECES = [
  ...',;|\t\n\r"" .-+e#015\u2212\u00a0\u2003\ufeffé/^[]%',
  ...[
    "\r\n",
    '""',
    "1,234",
    "1.234",
    "NA",
    "slope",
    "v",
    "Ko",
    "gate",
    "g",
    "id",
    "note",
    "mV",
    "mM",
    "per",
    "Unnamed: 0",
  ],
];

/** One to three changes to each of the cases in turn: to its pieces or its lines, or to the bytes of an encoded one. */
function mutants() {
  const random = seeded(14);
  const below = (count) => Math.floor(random() * count);
  const pick = (list) => list[below(list.length)];
  const changed = (parts, others) =>
    parts.toSpliced(below(parts.length + 1), below(2), ...others.slice(below(4) === 0));
  const tables = [READ, READ, REFUSED].flatMap((cases) => Object.values(cases).flat()).map(([table]) => table);
  const lines = tables.flatMap((table) => (typeof table === "string" ? table.split(/(?<=\n)/) : []));
  const mutated = (table) => {
    if (typeof table !== "string") return Buffer.from(changed([...table], [pick([0, 0xd8, 0xff, below(256)])]));
    if (below(4) === 0) return changed(table.split(/(?<=\n)/), [pick(lines)]).join("");
    return changed(table.match(/[A-Za-z]+|./gsu) ?? [], [pick(PIECES)]).join("");
  };
  return Array.from({ length: MUTANTS }, (_, n) =>
    Array.from({ length: 1 + below(3) }).reduce(mutated, tables[n % tables.length]),
  );
}

describe.each(HOSTS)("the host built with %s", (host) => {
  const it = testOn(host);
  let reader;
  let command;

  /** Pairs each table with its outcome, so that a failure shows the table. */
  function read(tables) {
    reader ??= buildReader(host, join(root, `${host} reader`));
    return reader(tables).map((outcome, n) => [tables[n], outcome]);
  }

  function run(table) {
    command ??= buildHost(host, join(root, host), { manifest });
    writeFileSync(join(root, "cells.csv"), table);
    const flags = "--end 1 --from 1 --set slope=9 --threads 1 --cells cells.csv".split(" ");
    return execute(command[0], [...command.slice(1), ...flags], { cwd: root });
  }

  for (const [topic, cases] of Object.entries(READ)) {
    it(`reads ${topic}`, () => {
      expect(read(cases.map(([table]) => table))).toEqual(
        cases.map(([table, columns, labels = {}, warnings = []]) => [
          table,
          { columns: Object.entries(columns), labels: Object.entries(labels), warnings },
        ]),
      );
      for (const [table, { slope }, , warnings] of cases) {
        expect(run(table), String(table)).toMatchObject({
          status: 0,
          stdout: `cell,time,y\n${slope.map((value, cell) => `${cell},1,${value}\n`).join("")}`,
          stderr: warnings ? expect.stringContaining(`warning: ${warnings[0][1]}`) : "",
        });
      }
    });
  }

  for (const [topic, cases] of Object.entries(REFUSED)) {
    it(`refuses bad tables: ${topic}`, () => {
      expect(read(cases.map(([table]) => table))).toEqual(
        cases.map(([table, line, message]) => [table, { error: [line, message] }]),
      );
      for (const [table, line, message, more = /^error: /] of cases) {
        const { status, stdout, stderr } = run(table);
        expect([table, status, stdout]).toEqual([table, 1, ""]);
        expect(stderr).toContain(`error: ${message}`);
        expect(stderr).toMatch(more);
        expect(/cells\.csv:(\d+)/.exec(stderr)?.[1]).toBe(line?.toString());
      }
    });
  }

  it("refuses columns that it cannot set", () => {
    for (const [table, message] of UNSETTABLE) {
      expect(run(table)).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining(`error: ${message}`) });
    }
  });

  if (host === "js") return;
  it("agrees with JavaScript on mutated tables", () => {
    const tables = mutants();
    const expected = buildReader("js")(tables);
    for (const [n, pair] of read(tables).entries()) expect(pair).toEqual([tables[n], expected[n]]);
    const refused = expected.filter(({ error }) => error).length / tables.length;
    expect(refused).toBeGreaterThan(0.1);
    expect(refused).toBeLessThan(0.9);
  });
});
