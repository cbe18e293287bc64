import { type Command, Option } from "commander";
import { type CompareInput, type CompareOptions, compare } from "../index.js";
import {
  checkDestinations,
  DEVICE_FLAG,
  ENGINES,
  FLAGS,
  MEASURES,
  optionalNumber,
  parseAssignments,
  parseCells,
  parseNames,
  refuse,
  type Terminal,
  takesStandardOutput,
  writeText,
} from "../internal.js";
import { checkEnding } from "./pictures.js";
import { addFlags, CHANGES, example, type ModelFlags, optionOf, RELML, VOLTAGE } from "./shared.js";
import { isStudy, WRITE_STUDY, withStudy, writeStudy } from "./study.js";

type Lists = "schemes" | "end" | "sample" | "record" | "steps" | "tolerances" | "reference" | "voltage";
type Numbers = "target" | "timeLimit" | "repeats" | "atol" | "maxStep" | "threshold";
type CompareFlags = ModelFlags &
  Pick<CompareOptions, "fixed" | "measure" | "engine" | "device"> &
  Readonly<
    Partial<
      Record<Lists, readonly string[]> &
        Record<Numbers | "csv" | "report" | "cells" | "loadState" | "writeStudy", string>
    >
  > & {
    readonly tables: keyof typeof TABLES;
    readonly json?: boolean;
  };

const TABLES = { off: false, on: true, both: "both" } as const;

const numbersOf = (flag: string, texts: readonly string[] | undefined): number[] | undefined =>
  parseNames(flag, texts)?.map((text) => optionalNumber(flag, text) as number);

function voltagesOf({ voltage }: CompareFlags): { common?: string | undefined; each?: string[] | undefined } {
  const names = parseNames("--voltage", voltage);
  return new Set(names).size > 1 ? { each: names } : { common: names?.[0] };
}

/** Models differ in their units of time and in their names, so each can have its own. */
function inputsOf(models: readonly string[], flags: CompareFlags): CompareInput[] {
  const dealt = <T>(flag: string, values: readonly T[] | undefined) => {
    if (values && values.length !== 1 && values.length !== models.length)
      refuse(`${flag} has ${values.length} values`, "Give one, or one for each model.");
    return (i: number) => values?.[i] ?? values?.[0];
  };
  const end = dealt("--end", numbersOf("--end", flags.end));
  const sample = dealt("--sample", numbersOf("--sample", flags.sample));
  const voltage = dealt("--voltage", voltagesOf(flags).each);
  return models.map((input, i) => ({ input, end: end(i), sample: sample(i), voltage: voltage(i) }));
}

function optionsOf(flags: CompareFlags): CompareOptions {
  const { fixed, measure, engine, device, loadState, relml, define } = flags;
  const voltage = voltagesOf(flags).common;
  const inPerCent = measure === "rrms" ? flags.target?.replace(/\s*%$/, "") : flags.target;
  return {
    schemes: parseNames("--schemes", flags.schemes) as string[],
    reference: parseNames("--reference", flags.reference),
    record: parseNames("--record", flags.record),
    steps: numbersOf("--steps", flags.steps),
    tolerances: numbersOf("--tolerances", flags.tolerances),
    target: optionalNumber("--target", inPerCent),
    timeLimit: optionalNumber("--time-limit", flags.timeLimit),
    repeats: optionalNumber("--repeats", flags.repeats),
    atol: optionalNumber("--atol", flags.atol),
    maxStep: optionalNumber("--max-step", flags.maxStep),
    threshold: optionalNumber("--threshold", flags.threshold),
    set: flags.set && parseAssignments(flags.set),
    tables: TABLES[flags.tables],
    let: flags.let,
    scale: flags.scale,
    cells: parseCells(flags.cells),
    ...{ fixed, measure, engine, device, loadState, voltage, relml, define },
  };
}

const quoted = (word: string): string => (/^[\w%+,./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

export function addCompare(program: Command, terminal: Terminal): void {
  const choice = (flag: string, help: string, choices: readonly string[]) =>
    new Option(flag, help).choices(choices).default(choices[0]);
  const list = (name: string, argument: string, help: string) => optionOf({ name, argument, help, repeats: true });
  const command = program
    .command("compare")
    .description("measure the error and the cost of schemes on models")
    .argument("<input...>", "models, RelML files or bundled models' names")
    .addOption(list("schemes", "A,B,...", "bundled schemes or TecML files"))
    .addOption(list("end", "T,...", "integrate from 0 to T; one value, or one for each model"))
    .addOption(list("sample", "S,...", "the time between the rows that are compared (default: near T/1000)"))
    .addOption(list("record", "A,B,...", "the variables to compare (default: the voltage, or else the states)"))
    .option("--target <ERROR>", "find each scheme's cheapest setting within this error, and rank them")
    .addOption(choice("--measure <NAME>", "the error of --target and the figures; rrms is in per cent", MEASURES))
    .addOption(list("steps", "H,...", "the fixed steps to try (default: found)"))
    .addOption(list("tolerances", "R,...", "the relative tolerances to try (default: found)"))
    .option("--fixed", "give fixed steps to adaptive schemes too")
    .option("--atol <A>", "the absolute tolerance under error control")
    .option("--max-step <H>", "the longest step under error control")
    .addOption(
      choice("--tables [WHEN]", "interpolate functions of the voltage from a table", Object.keys(TABLES)).preset("on"),
    )
    .addOption(list("reference", "A,B", "the schemes that compute the reference and confirm it"))
    .option("--time-limit <SECONDS>", "the time that one simulation may take (default: 2)")
    .option("--repeats <N>", "the most timings of each setting (default: 5)")
    .addOption(choice("--engine <NAME>", "what runs the simulators", ENGINES.slice(1)));
  const voltage = { ...VOLTAGE, argument: "NAME,...", help: `${VOLTAGE.help}; one, or one for each model` };
  addFlags(command, [
    DEVICE_FLAG,
    FLAGS.cells,
    FLAGS.loadState,
    voltage,
    FLAGS.threshold,
    RELML,
    ...CHANGES,
    WRITE_STUDY,
  ])
    .option("--json", "print JSON in place of the tables")
    .option("--csv <FILE>", "write a row for each trial; with -, print that in place of the tables")
    .option("--report <FILE.html>", "write a page with the tables and figures")
    .addHelpText(
      "after",
      example(
        "cellstep compare hodgkin-huxley --end 20 --schemes euler,bdf --target 1% --report axon.html",
        "cellstep compare hodgkin-huxley fitzhugh-nagumo --end 20,100 --schemes rk4 --steps 0.02,0.01 --csv -",
      ),
    )
    .action(async (models: string[], flags: CompareFlags) => {
      const { json } = flags;
      const [input] = models.length === 1 ? models : [];
      const typed = (key: string): boolean => !isStudy(input) || command.getOptionValueSource(key) !== "default";
      const given = Object.fromEntries(
        Object.entries(optionsOf(flags)).filter(([key]) => typed(key)),
      ) as unknown as CompareOptions;
      // A study has its models' own times and names.
      for (const name of ["end", "sample", "voltage"] as const)
        if (isStudy(input) && flags[name])
          refuse(`--${name} cannot change a study for compare`, "Change it in the file.");
      for (const name of ["schemes", "end"] as const)
        if (!isStudy(input) && !flags[name]) refuse(`--${name} is required`);
      const request = await withStudy("compare", input, {
        model: inputsOf(models, flags),
        options: given,
        results: { csv: flags.csv, report: flags.report },
      });
      const [{ options }, { csv, report }] = [request, request.results];
      const taken = takesStandardOutput([csv, report, json]);
      checkDestinations([csv, report], [...models, ...options.schemes, ...(options.reference ?? []), flags.relml]);
      checkEnding("--report", report, ["html"]);
      const listeners = { onWarning: terminal.warn, onProgress: terminal.progress(true) };
      const comparison = await compare(request.model, { ...options, ...listeners });
      terminal.endProgress();
      checkDestinations([csv, report]);
      await writeStudy("compare", request, flags.writeStudy);
      if (json || !taken) await writeText(undefined, comparison.print(json ? "json" : "text"));
      if (csv !== undefined) await writeText(csv, comparison.print("csv"));
      const line = [program.name(), ...process.argv.slice(2)].map(quoted).join(" ");
      if (report !== undefined) await writeText(report, comparison.print("html", { command: line }));
    });
}
