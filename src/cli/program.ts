import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { noteReads, Terminal } from "../internal.js";
import { addCheck } from "./check.js";
import { addCompare } from "./compare.js";
import { addCompile } from "./compile.js";
import { addConvert } from "./convert.js";
import { addExplain } from "./explain.js";
import { addRun } from "./run.js";
import { addScheme } from "./scheme.js";
import { example, warnOfOverrides } from "./shared.js";
import { addStiffness } from "./stiffness.js";
import { addStudio } from "./studio.js";
import { addThreshold } from "./threshold.js";

const terminal = new Terminal();
const program = new Command("cellstep")
  .description(manifest.description)
  .version(manifest.version)
  .addHelpText("after", example("cellstep run hodgkin-huxley --end 50 -o beat.csv --plot beat.svg"))
  .showHelpAfterError("  = --help lists the options.")
  .exitOverride();
for (const add of [
  addRun,
  addThreshold,
  addCompile,
  addExplain,
  addCheck,
  addConvert,
  addScheme,
  addStiffness,
  addCompare,
  addStudio,
])
  add(program, terminal);
for (const command of program.commands) warnOfOverrides(command, terminal);

noteReads();
await terminal.attend(async () => {
  try {
    await program.parseAsync();
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  }
});
