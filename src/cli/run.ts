import { type Command, Option } from "commander";
import type { RunOptions, Simulation } from "../index.js";
import {
  checkResults,
  DEVICE_FLAG,
  deliver,
  ENGINES,
  FLAGS,
  type FlagTexts,
  loadPlot,
  loadRun,
  optionalNumber,
  type Plot,
  readFlags,
  refuse,
  type Terminal,
} from "../internal.js";
import { checkPictures, plotFlag, writePicture } from "./pictures.js";
import {
  example,
  type ModelFlags,
  modelCommand,
  modelOptions,
  onlyVoltage,
  optionOf,
  SPLIT,
  VOLTAGE,
} from "./shared.js";

type RunFlags = ModelFlags &
  FlagTexts &
  Pick<RunOptions, "device" | "engine" | "tables"> & {
    readonly ranks?: string;
    readonly voltage?: readonly string[];
    readonly plot?: readonly string[];
  };

type Heading = Pick<Simulation, "model" | "scheme" | "time" | "columns">;

async function plotOf(
  paths: readonly string[],
  { model, scheme, time, columns }: Heading,
  options: RunOptions,
): Promise<Plot> {
  const { TracePlot } = await loadPlot();
  const plot = new TracePlot({
    title: `${model}, ${scheme}`,
    time,
    columns,
    start: options.from ?? options.start ?? 0,
    end: options.end,
  });
  const numbers = new Float64Array(columns.length + 1);
  return {
    paths,
    add(row) {
      numbers[0] = row.time;
      numbers.set(row.values, 1);
      plot.add(row.cell, numbers);
    },
    write: (path) => writePicture(path, plot.toSvg()),
  };
}

export function addRun(program: Command, terminal: Terminal): void {
  const shared = Object.values(FLAGS).filter((flag) => flag !== FLAGS.set);
  modelCommand(program, "run", "simulate a model, and print CSV", shared)
    .addOption(optionOf(plotFlag("draw the recorded columns")))
    .addOption(new Option("--engine <NAME>", "what runs the simulator").choices(ENGINES).default("auto"))
    .option("--ranks <N>", "spread the cells, or the parts of --split, over N MPI ranks")
    .addOption(optionOf(SPLIT))
    .addOption(optionOf(DEVICE_FLAG))
    .option("--tables", "interpolate functions of the voltage from a table")
    .addOption(optionOf(VOLTAGE))
    .addHelpText(
      "after",
      example(
        "cellstep run hodgkin-huxley --end 50 -o beat.csv --plot beat.svg",
        "cellstep run luo-rudy-1991 --scheme rush-larsen --dt 0.01 --end 500 --record V",
        'cellstep run hodgkin-huxley --end 100 --define "i_stim = 20*pulse(5, 0.5, 25)" --biomarkers -',
      ),
    )
    .action(async (input: string, flags: RunFlags) => {
      const { output, device, engine, tables } = flags;
      const pictures = [...new Set(flags.plot)];
      const [ranks, voltage] = [optionalNumber("--ranks", flags.ranks), onlyVoltage(flags.voltage)];
      if (voltage !== undefined && flags.biomarkers === undefined) refuse("--voltage needs --biomarkers");
      const { values, destinations } = readFlags(flags, pictures);
      const options = {
        ...modelOptions(flags, terminal),
        ...values,
        ...{ ranks, device, engine, tables },
        biomarkers: values.biomarkers && { ...values.biomarkers, voltage },
        onProgress: terminal.progress(output !== undefined),
      };
      const results = await (await loadRun()).prepare(input, options);
      checkResults(flags, pictures);
      checkPictures(pictures);
      const plot = flags.plot === undefined ? undefined : await plotOf(pictures, results, options);
      await deliver(results, { ...destinations, plot }, terminal.warn);
    });
}
