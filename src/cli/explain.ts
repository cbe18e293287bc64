import { type Command, Option } from "commander";
import { explain } from "../index.js";
import { jsonText, loadExplanationPrinters, type Terminal, writeText } from "../internal.js";
import { example, type ModelFlags, modelCommand, modelOptions, SPLIT } from "./shared.js";

type ExplainFlags = ModelFlags & { readonly json?: boolean; readonly dot?: boolean };

export function addExplain(program: Command, terminal: Terminal): void {
  modelCommand(program, "explain", "show the roles, the equations and the blocks that they are solved in", [SPLIT])
    .addOption(new Option("--json", "print JSON").conflicts("dot"))
    .option("--dot", "print the blocks as a Graphviz graph")
    .addHelpText("after", example("cellstep explain fitzhugh-nagumo --scheme backward-euler"))
    .action(async (input: string, flags: ExplainFlags) => {
      const explanation = await explain(input, modelOptions(flags, terminal));
      const { explanationDot, explanationText } = await loadExplanationPrinters();
      const print = flags.dot ? explanationDot : explanationText;
      await writeText(undefined, (flags.json ? jsonText : print)(explanation));
    });
}
