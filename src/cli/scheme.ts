import type { Command } from "commander";
import { analyseScheme, listSchemes, plotStability, type SchemeAnalysis } from "../index.js";
import {
  checkDestinations,
  jsonText,
  loadAnalysisPrinters,
  type Terminal,
  takesStandardOutput,
  writeText,
} from "../internal.js";
import { checkPictures, plotFlag, writePicture } from "./pictures.js";
import { example, optionOf } from "./shared.js";

interface SchemeFlags {
  readonly json?: boolean;
  readonly plot?: readonly string[];
}

export function addScheme(program: Command, terminal: Terminal): void {
  program
    .command("scheme")
    .description("find the order, cost and stability of schemes from their equations, or list the bundled ones")
    .argument("[schemes...]", "TecML files, or the names of bundled schemes")
    .option("--json", "print JSON: an object for one scheme, and otherwise an array")
    .addOption(optionOf(plotFlag("draw the stability regions in one picture")))
    .addHelpText(
      "after",
      example("cellstep scheme", "cellstep scheme bdf2 --json", "cellstep scheme euler rk4 --plot regions.svg"),
    )
    .action(async (inputs: string[], { json, plot }: SchemeFlags) => {
      const pictures = [...new Set(plot)];
      const replaced = takesStandardOutput([...pictures, json]) && !json;
      // The analysis gives the same warnings.
      const picture = plot === undefined ? undefined : await plotStability(inputs, { onWarning: () => {} });
      const analyses: SchemeAnalysis[] = [];
      for (const input of inputs.length > 0 ? inputs : await listSchemes()) {
        analyses.push(await analyseScheme(input, { onWarning: terminal.warn }));
      }
      checkDestinations(pictures);
      checkPictures(pictures);
      if (picture) for (const path of pictures) await writePicture(path, picture);
      if (replaced) return;
      const { analysisText, schemesTable } = await loadAnalysisPrinters();
      const text = () => (inputs.length > 0 ? analyses.map(analysisText).join("\n") : schemesTable(analyses));
      const data = inputs.length === 1 ? analyses[0] : analyses;
      await writeText(undefined, json ? jsonText(data) : text());
    });
}
