import { resolve } from "node:path";
import { fail } from "../../diagnostics/error.js";
import type { Site } from "../external/folder.js";
import { complaintOf } from "../external/tool.js";

export const INSTALL =
  "Install a JDK, version 17 or later (Debian: apt install default-jdk-headless; macOS: brew install openjdk), " +
  "name its folder in JAVA_HOME, or use --engine wasm.";

/** A JVM that starts quickly, leaves no file, and keeps its own words off standard output. */
export const JVM_FLAGS = ["-XX:+UseSerialGC", "-XX:-UsePerfData", "-Xlog:disable", "-XX:+DisplayVMOutputToStderr"];
/** A long chain of classes is loaded by recursion. */
export const STACK = "-Xss64m";
/** The classes then run on any later JVM. Inline concatenation spares them the start-up of invokedynamic. */
export const JAVAC_FLAGS = ["--release", "17", "-proc:none", "-g:none", "-XDstringConcat=inline"];

export function toolPath(name: "java" | "javac"): string {
  const { JAVA_HOME } = process.env;
  return JAVA_HOME ? resolve(JAVA_HOME, "bin", name) : name;
}

/** Outside a UTF-8 locale, a JVM on Linux cannot open a path that is not ASCII. */
export const jvmEnvironment = (): NodeJS.ProcessEnv =>
  process.platform === "linux" ? { ...process.env, LC_ALL: "C.UTF-8" } : process.env;

/** Compiles files in a folder, against the classes that are there. */
export async function javac(site: Site, files: readonly string[]): Promise<void> {
  const jvm = [...JVM_FLAGS, STACK, "-XX:TieredStopAtLevel=1"].map((flag) => `-J${flag}`);
  const command = [toolPath("javac"), ...jvm, ...JAVAC_FLAGS, "-cp", ".", ...files];
  const complaint = await complaintOf(command, site, jvmEnvironment());
  if (!complaint) return;
  const where = process.env.JAVA_HOME ? `JAVA_HOME, ${process.env.JAVA_HOME},` : "PATH";
  const missing = `the java engine needs a JDK, and ${where} has no javac`;
  fail(complaint.missing ? missing : `javac failed: ${complaint.firstError}`, { remedy: INSTALL });
}
