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
import { WRITE_STUDY, withStudy, writeStudy } from "./study.js";

type StiffnessFlags = ModelFlags &
  FlagTexts &
  Readonly<Partial<Record<"plot" | "voltage", readonly string[]>>> & {
    readonly writeStudy?: string;
    readonly json?: boolean;
  };

export function addStiffness(program: Command, terminal: Terminal): void {
  const rtol = { ...FLAGS.rtol, help: "relative tolerance of the trajectory (default: as in run)" };
  const shared = [FLAGS.end, rtol, FLAGS.atol, FLAGS.maxStep, FLAGS.loadState, WRITE_STUDY];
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
      const { end, rtol, atol, maxStep } = parseFlags(flags);
      const given = {
        ...modelOptions(flags, terminal),
        end,
        rtol,
        atol,
        maxStep,
        voltage: onlyVoltage(flags.voltage),
        loadState,
      };
      const request = await withStudy("stiffness", input, {
        model: input,
        options: given,
        results: { plot: flags.plot },
      });
      const options = { ...request.options, end: requireEnd(request.options.end) };
      const pictures = [...new Set([request.results.plot ?? []].flat())];
      const taken = takesStandardOutput([...pictures, json]);
      checkDestinations(pictures, [request.model, options.scheme, options.relml, options.loadState]);
      checkPictures(pictures);
      const report = await stiffness(request.model, { ...options, onProgress: terminal.progress(true) });
      terminal.endProgress();
      checkDestinations(pictures);
      await writeStudy("stiffness", request, flags.writeStudy);
      for (const path of pictures) await writePicture(path, report.print("svg"));
      if (json || !taken) await writeText(undefined, report.print(json ? "json" : "text"));
    });
}
