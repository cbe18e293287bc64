/**
 * Each host's reader of tables, apart from its program, so that all that it read can be seen and one process can read
 * thousands. An outcome is `{ columns, labels, warnings }` or `{ error }`, and a message is `[line, text]`.
 */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { CellstepError } from "../../src/diagnostics/error.js";
import { readCellTable } from "../../src/formats/cells/read.js";
import { filesOf, readSource } from "../../src/formats/files.js";
import { buildHost } from "./host-programs.js";
import { execute } from "./support.js";
import { manifest } from "./table-cases.js";

const FILE = "cells.csv";

// Both read the table in each folder that they are given. They print a JSON line or an error, and then a zero byte.
const C_MAIN = String.raw`#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
#include "program.h"
static void text(const char *at) {
  for (putchar('"'); *at; at++) printf((unsigned char)*at < 32 || *at == '"' || *at == '\\' ? "\\u%04x" : "%c", *at);
  putchar('"');
}
static void show(Table table) {
  printf("[[0");
  for (size_t i = 0; i < table.names.count; i++) {
    printf(",["), text(table.names.names[i]);
    for (long row = 0; row < table.rows; row++) printf(",%.17g", table.values[row * table.names.count + i]);
    printf("]");
  }
  printf("],[0");
  for (size_t i = 0; i < table.label_count; i++) {
    printf(",["), text(table.labels[i].name);
    for (long row = 0; row < table.rows; row++) printf(","), text(table.labels[i].texts[row]);
    printf("]");
  }
  printf("]]\n");
}
int main(int count, char **folders) {
  dup2(1, 2);
  for (int i = 1, status; i < count; i++) {
    // An error ends the process.
    if (!fork()) return chdir(folders[i]) ? 2 : (show(read_table("${FILE}")), 0);
    if (wait(&status) < 0 || !WIFEXITED(status) || write(1, "", 1) < 0) return 1;
  }
}
`;

const JAVA_MAIN = String.raw`final class Simulate {
  static String text(String text) {
    StringBuilder out = new StringBuilder("\"");
    for (char sign : text.toCharArray()) out.append('\\').append('u').append(Integer.toHexString(0x10000 + sign), 1, 5);
    return out + "\"";
  }
  static String show(Table table) {
    StringBuilder out = new StringBuilder("[[0");
    for (int i = 0, width = table.names.size(); i < width; i++) {
      out.append(",[" + text(table.names.get(i)));
      for (int row = 0; row < table.rows; row++) out.append("," + table.values[row * width + i]);
      out.append("]");
    }
    out.append("],[0");
    for (Table.Label label : table.labels) {
      out.append(",[" + text(label.name()));
      for (String each : label.texts()) out.append("," + text(each));
      out.append("]");
    }
    return out + "]]\n";
  }
  public static void main(String[] folders) {
    System.setErr(System.out);
    for (String folder : folders) {
      try {
        Stop.say(show(new Table(folder + "/${FILE}")));
      } catch (Stop stop) {
        Stop.say(stop.getMessage());
      }
      Stop.say("\0");
    }
  }
}
`;

/** As lists, so that their order counts. */
const columnsIn = ([, ...columns]) => columns.map(([name, ...entries]) => [name, entries]);

function outcomeIn(printed) {
  const plain = printed.replaceAll(/\d+\/(?=cells\.csv)/g, "");
  const messages = (severity) =>
    [...plain.matchAll(new RegExp(`^${severity}: (.*? is not a text file|[^]*?(?=, at ${FILE}:(\\d+)$))`, "gm"))].map(
      ([, text, line]) => [line && Number(line), text],
    );
  const [error] = messages("error");
  if (error) return { error };
  const [columns, labels] = JSON.parse(plain.split("\n").at(-2)).map(columnsIn);
  return { columns, labels, warnings: messages("warning") };
}

function readInTypeScript(table) {
  const messageOf = ({ location, message }) => [location?.line, message];
  const warnings = [];
  try {
    const source = readSource(filesOf({ [FILE]: table }), FILE);
    const variables = [...manifest.settable, ...manifest.recordable];
    const population = readCellTable(source, variables, (warning) => warnings.push(messageOf(warning)));
    const { names, values, labels } = population;
    return {
      columns: names.map((name, column) => [name, [...values.filter((_, at) => at % names.length === column)]]),
      labels: labels.map(({ name, texts }) => [name, texts]),
      warnings,
    };
  } catch (error) {
    if (!(error instanceof CellstepError)) throw error;
    return { error: messageOf(error.diagnostics[0]) };
  }
}

/** Returns a function from tables to their outcomes. */
export function buildReader(host, folder) {
  if (host === "js") return (tables) => tables.map(readInTypeScript);
  const files = host === "javac" ? { "Simulate.java": JAVA_MAIN } : { "main.c": C_MAIN };
  const [program, ...args] = buildHost(host, folder, { manifest, files });
  return (tables) => {
    for (const [n, table] of tables.entries()) {
      mkdirSync(join(folder, `${n}`), { recursive: true });
      writeFileSync(join(folder, `${n}`, FILE), table);
    }
    const { status, stdout } = execute(program, [...args, ...Object.keys(tables)], { cwd: folder });
    expect(status, stdout.slice(-500)).toBe(0);
    return stdout.split("\0").slice(0, -1).map(outcomeIn);
  };
}
