/** Builds the JavaScript, C and Java hosts, each as a generated program around the kernel of line-kernel.js. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeFolder } from "../../src/platform/folder.js";
import { NODE_HOST } from "../../src/platform/node-host.js";
import { target as cTarget } from "../../src/targets/c/target.js";
import { target as javaTarget } from "../../src/targets/java/target.js";
import { target as jsTarget } from "../../src/targets/js/target.js";
import { cSource, emptyKernel, javaSource, jsSource } from "./line-kernel.js";
import { execute, testWith } from "./support.js";

/** By what builds them. */
export const HOSTS = ["js", "gcc", "clang", "javac"];

export const testOn = (host) => (host === "js" ? test : testWith(host, "make"));

/** Returns the command that runs it. `files` are added to those that are generated, or replace them. */
export function buildHost(host, folder, { manifest = emptyKernel.manifest, files = {} } = {}) {
  const write = (target, ...more) =>
    writeFolder(
      folder,
      new Map([...target.folder({ ...emptyKernel, manifest }, {}), ...more, ...Object.entries(files)]),
    );
  if (host === "js") {
    write(jsTarget, NODE_HOST, ["kernel.mjs", `export ${jsSource}`]);
    return [process.execPath, join(folder, "simulate.mjs")];
  }
  if (host === "javac") {
    write(javaTarget, ["Kernel.java", javaSource]);
    expect(execute("make", [], { cwd: folder })).toMatchObject({ status: 0, stderr: "" });
    // With so small a heap, waiting rows soon go to disk.
    return ["java", "-Xmx64m", "-XX:TieredStopAtLevel=1", "-cp", join(folder, "classes"), "Simulate"];
  }
  write(cTarget, ["kernel.c", cSource]);
  const { status, stderr } = execute("make", ["-j2", `CC=${host}`], { cwd: folder });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return [join(folder, "simulate")];
}
