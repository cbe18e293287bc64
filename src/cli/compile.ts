import { type Command, Option } from "commander";
import { type CompileOptions, compile } from "../index.js";
import { isStandardOutput, optionalNumber, refuse, TARGET_NAMES, type Terminal } from "../internal.js";
import { example, type ModelFlags, modelCommand, modelOptions, onlyVoltage, SPLIT, VOLTAGE } from "./shared.js";

type CompileFlags = ModelFlags &
  Pick<CompileOptions, "target" | "output" | "name" | "tables"> & {
    readonly dt?: string;
    readonly voltage?: readonly string[];
  };

export function addCompile(program: Command, terminal: Terminal): void {
  modelCommand(program, "compile", "write a simulator that needs nothing of cellstep", [SPLIT, VOLTAGE])
    .addOption(new Option("--target <NAME>", "the language").choices(TARGET_NAMES).makeOptionMandatory())
    .requiredOption("-o, --output <DIR>", "the folder to write")
    .option("--dt <H>", "the program's step, when its caller gives none")
    .option("--tables", "interpolate functions of the voltage from a table; only states and --set names stay settable")
    .option("--name <NAME>", "for embedding: the prefix of the C functions, or the Java package (default: cellstep)")
    .addHelpText(
      "after",
      example(
        "cellstep compile hodgkin-huxley --target wasm -o axon && node axon/simulate.mjs --end 50",
        "cellstep compile luo-rudy-1991 --scheme backward-euler --dt 0.01 --target c -o heart",
      ),
    )
    .action(async (input: string, flags: CompileFlags) => {
      const { target, output, name, tables } = flags;
      if (isStandardOutput(output)) refuse("a folder cannot go to standard output", "Give -o a folder's name.");
      const dt = optionalNumber("--dt", flags.dt);
      await compile(input, {
        ...modelOptions(flags, terminal),
        target,
        output,
        dt,
        name,
        tables,
        voltage: onlyVoltage(flags.voltage),
      });
    });
}
