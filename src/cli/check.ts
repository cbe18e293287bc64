import type { Command } from "commander";
import { check, type Verdict } from "../index.js";
import { jsonText, loadVerdictPrinter, unexpected, writeText } from "../internal.js";
import { example } from "./shared.js";

interface CheckFlags {
  readonly json?: boolean;
  readonly all?: boolean;
}

/** Not even a fault in cellstep keeps the other files from their verdicts. */
function verdictOf(file: string): Promise<Verdict> {
  return check(file).catch((error) => ({ file, valid: false, diagnostics: [unexpected(error)] }));
}

export function addCheck(program: Command): void {
  program
    .command("check")
    .description("judge files by their specifications, and check the units of their equations")
    .argument("<files...>", "models, schemes and relations, or the names of bundled ones")
    .option("--json", "print [{file, valid, diagnostics}]")
    .option("--all", "show every diagnostic, not only the first of each rule")
    .addHelpText("after", example("cellstep check luo-rudy-1991 rk4", "cellstep check hodgkin-huxley --json"))
    .action(async (files: string[], { json, all = false }: CheckFlags) => {
      const verdicts: Verdict[] = [];
      for (const file of files) verdicts.push(await verdictOf(file));
      if (verdicts.some(({ valid }) => !valid)) process.exitCode = 1;
      const { verdictText } = await loadVerdictPrinter();
      const texts = json ? [jsonText(verdicts)] : verdicts.map((v) => verdictText(v, all));
      await writeText(undefined, texts.join(""));
    });
}
