import type { Command } from "commander";
import { stiffness } from "../index.js";
import {
  checkDestinations,
  FLAGS,
  type FlagTexts,
  parseFlags,
  requireEnd,
  type Terminal,
  takesStandardOutput,
  writeText,
} from "../internal.js";
import { checkPictures, plotFlag, writePicture } from "./pictures.js";
import { example, type ModelFlags, modelCommand, modelOptions, onlyVoltage, optionOf, VOLTAGE } from "./shared.js";

type StiffnessFlags = ModelFlags &
  FlagTexts &
  Readonly<Partial<Record<"plot" | "voltage", readonly string[]>>> & {
    readonly json?: boolean;
  };

export function addStiffness(program: Command, terminal: Terminal): void {
  const rtol = { ...FLAGS.rtol, help: "relative tolerance of the trajectory (default: as in run)" };
  const shared = [FLAGS.end, rtol, FLAGS.atol, FLAGS.maxStep, FLAGS.loadState];
  modelCommand(program, "stiffness", "show a model's eigenvalues, and a scheme's largest stable step", shared)
    .addOption(optionOf({ ...VOLTAGE, help: "the variable to show beside the steps (default: found)" }))
    .addOption(optionOf(plotFlag("draw the steps, the dominant eigenvalue, and h·λ over the stability region")))
    .option("--json", "print JSON, with every step and the eigenvalues")
    .addHelpText(
      "after",
      example(
        "cellstep stiffness luo-rudy-1991 --end 500 --scheme euler",
        "cellstep stiffness hodgkin-huxley --end 50 --scheme dormand-prince --plot steps.svg",
      ),
    )
    .action(async (input: string, flags: StiffnessFlags) => {
      const { json, loadState } = flags;
      const pictures = [...new Set(flags.plot)];
      const voltage = onlyVoltage(flags.voltage);
      const taken = takesStandardOutput([...pictures, json]);
      const { end, rtol, atol, maxStep } = parseFlags(flags);
      const options = {
        ...modelOptions(flags, terminal),
        end: requireEnd(end),
        rtol,
        atol,
        maxStep,
        voltage,
        loadState,
      };
      checkDestinations(pictures, [input, flags.scheme, flags.relml, loadState]);
      checkPictures(pictures);
      const report = await stiffness(input, { ...options, onProgress: terminal.progress(true) });
      terminal.endProgress();
      checkDestinations(pictures);
      for (const path of pictures) await writePicture(path, report.print("svg"));
      if (json || !taken) await writeText(undefined, report.print(json ? "json" : "text"));
    });
}
