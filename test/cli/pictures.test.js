import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { expect, test } from "vitest";
import { cellstep, scratch } from "../engines/support.js";

const cwd = scratch();
const call = (line) => cellstep(line.split(" "), { cwd });
const read = (name) => readFileSync(join(cwd, name));
const COMMANDS = ["run fitzhugh-nagumo --end 50", "scheme euler rk4", "stiffness fitzhugh-nagumo --end 50"];

/** By chapter 5 of the PNG specification. Each row is a filter's number and four bytes for each pixel. */
function parsePng(bytes) {
  expect(bytes.toString("latin1", 0, 8)).toBe("\x89PNG\r\n\x1a\n");
  const parts = [];
  for (let at = 8; at < bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    if (bytes.toString("latin1", at + 4, at + 8) === "IDAT")
      parts.push(bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at)));
  }
  return { size: [16, 20].map((at) => bytes.readUInt32BE(at)), rows: inflateSync(Buffer.concat(parts)) };
}

test.each(COMMANDS)("%s draws a PNG of three times the SVG's size", (line) => {
  expect(call(`${line} --plot both.svg --plot both.PNG`)).toMatchObject({ status: 0, stderr: "" });
  const [, width, height] = /^<svg [^>]*width="([\d.]+)" height="([\d.]+)"/.exec(read("both.svg"));
  const { size, rows } = parsePng(read("both.PNG"));
  expect(size).toEqual([3 * width, 3 * height]);
  expect(rows.length).toBe(size[1] * (1 + 4 * size[0]));
});

test("a PNG has its text", () => {
  const [one, other] = ["a", "b"].map((name) => {
    const model = `def model m as def comp c as var t: second; var ${name}: volt {init: 1};
      ode(${name}, t) = -${name}; enddef; enddef;`;
    writeFileSync(join(cwd, "named.txt"), model);
    expect(call("run named.txt --end 1 --plot named.png").status).toBe(0);
    return read("named.png");
  });
  expect(one.equals(other)).toBe(false);
});

test.each([
  ...COMMANDS.map((line) => `${line} --plot figure.pdf`),
  `${COMMANDS[0]} --plot figure.JPG`,
  "compare fitzhugh-nagumo --end 1 --schemes euler --report figure.png",
])("%s is refused", (line) => {
  const path = line.split(" ").at(-1);
  expect(call(line)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(`${path}\n  = End the name in`),
  });
  expect(existsSync(join(cwd, path))).toBe(false);
});

test.each(["figure", "tmp.Xq81LmZp0a", "dt0.01", "figure.xml"])("%s, which names no other format, gets SVG", (name) => {
  call(`scheme euler --plot ${name}`);
  expect(String(read(name))).toMatch(/^<svg/);
});
