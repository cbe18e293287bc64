/** `Cell` and its kernel, in the user's package, so that they meet neither another model's nor the program's classes. */
import type { Kernel } from "../../kernel/ir.js";
import cell from "../../runtime/java/Cell.java?raw";
import kernelBase from "../../runtime/java/core/KernelBase.java?raw";
import { embeddingOf, provenance } from "../embedding.js";
import { macroName } from "../protocol.js";
import type { Defaults, Folder } from "../target.js";
import { printJava } from "./print.js";
import { alone, constants, quoted, rows } from "./text.js";

function printNames({ manifest }: Kernel, defaults: Defaults): string {
  const { at, integers, reals, messages, failures, fixedFailures, culprits, variables } = embeddingOf(
    manifest,
    defaults,
  );
  const table = variables.map(({ name, units, shown, computed, input, rival, slot, pending, scale, offset }) =>
    [name, units, shown, computed, input, rival, slot, pending, scale, offset].map(String),
  );
  const wordings = failures.map((message, status) => [message, fixedFailures[status] ?? message]);
  const texts = Object.entries(messages).map(
    ([name, text]) => `  static final String ${macroName(name)} = ${quoted(text)};\n`,
  );
  return `final class CellKernel {
  // Name and units; where it is read, and whether the kernel must first compute it there; where it is set before the
  // first step, and the input that would overrule it; where it is set later, and whether the kernel must then take it
  // from there; scale and offset. A place of -1 is none. What is written is (value - offset) / scale.
  ${rows("VARIABLES", table)}
  // By status: under error control, and under fixed steps.
  ${rows("FAILURES", wordings)}
  ${rows("CULPRITS", culprits.map(alone))}
${[constants("int", "AT_", at), constants("int", "", integers), constants("double", "", reals), texts.join("")].join("\n")}
  private static final Kernel KERNEL = new Kernel();

  static double[] workspace() {
    return new double[KERNEL.cs_size()];
  }

  static void advance(double[] w) {
    KERNEL.cs_advance(w);
  }
}
`;
}

export function embeddedJava(kernel: Kernel, defaults: Defaults, name: string): Folder {
  const head = `${provenance(kernel.manifest)}package ${name};\n\n`;
  return new Map([
    ["Cell.java", head + cell],
    ["CellKernel.java", head + [kernelBase, printNames(kernel, defaults), printJava(kernel)].join("\n")],
  ]);
}
