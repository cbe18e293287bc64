import type { Command } from "commander";
import type { RunOptions } from "../index.js";
import {
  checkResults,
  deliver,
  dropsRows,
  type Extras,
  FLAGS,
  type Flag,
  type FlagTexts,
  loadPictures,
  loadRun,
  loadStudyFile,
  optionalNumber,
  parseFlags,
  parseNames,
  type ResultFiles,
  refuse,
  type Terminal,
} from "../internal.js";
import { checkPictures, plotFlag, writePicture } from "./pictures.js";
import { addFlags, example, modelCommand, onlyVoltage } from "./shared.js";
import {
  addStudyFlags,
  type Request,
  type StudyFlags,
  studyOptions,
  textOfStudy,
  withStudy,
  writeStudy,
} from "./study.js";

type RunFlags = StudyFlags &
  FlagTexts &
  Readonly<
    Partial<
      Record<"last" | "summary" | "keep" | "against", string> &
        Record<"plot" | "plotMeasures" | "measure" | "window" | "sensitivity", readonly string[]>
    >
  > & {
    readonly keepGoing?: boolean;
    readonly provenance?: boolean;
  };

type Results = ResultFiles & { readonly against?: string | undefined };

const RUN_FLAGS: readonly Flag[] = [
  { name: "last", argument: "K", help: "show only the last K beats, or the last K at each period" },
  {
    name: "measure",
    argument: "'NAME = EXPRESSION'",
    help: "a column of the biomarkers, such as max(Cai); repeatable",
    repeats: true,
  },
  {
    name: "window",
    argument: "FROM:TO",
    help: "take the measures in this time, and not in each beat; repeatable",
    repeats: true,
  },
  { name: "summary", argument: "FILE.csv", help: "say how each cell went; implies --keep-going" },
  { name: "keep", argument: "CONDITION", help: "save only the cells whose measures meet this" },
  {
    name: "sensitivity",
    argument: "A,B,...",
    help: "add the derivatives of the columns and measures by these parameters or initial values",
    repeats: true,
  },
  plotFlag("draw the recorded columns"),
  { ...plotFlag("draw the measures, or else APD90, against what is swept"), name: "plot-measures" },
  { name: "against", argument: "NAME", help: "the column of the biomarkers to draw the measures against" },
];

function requestOf(input: string, flags: RunFlags, terminal: Terminal): Request<string, RunOptions, Results> {
  const { measure, keep, keepGoing, plot, plotMeasures, against, summary, stats } = flags;
  const { threshold, ...values } = parseFlags({ ...flags, ...(flags.sample === "steps" && { sample: "1" }) });
  const voltage = onlyVoltage(flags.voltage);
  const options: RunOptions = {
    ...studyOptions(flags, terminal),
    ...values,
    ...(flags.sample === "steps" && { sample: "steps" }),
    sensitivity: parseNames("--sensitivity", flags.sensitivity),
    last: optionalNumber("--last", flags.last),
    window: flags.window?.map((text) =>
      text.split(":").map((end) => optionalNumber("each end of --window", end) as number),
    ),
    biomarkers: (voltage ?? threshold) === undefined ? undefined : { voltage, threshold },
    ...{ measure, keep, keepGoing },
  };
  const results = {
    rows: flags.output,
    biomarkers: flags.biomarkers,
    summary,
    state: flags.saveState,
    stats,
    plot,
    plotMeasures,
    against,
  };
  return { model: input, options, results };
}

/** The options with what the results need. */
function completed(options: RunOptions, files: Results): RunOptions {
  const { biomarkers, measure, keep, sample, start = 0, end } = options;
  const measured = files.biomarkers !== undefined || files.plotMeasures !== undefined;
  const judged = measured || files.summary !== undefined || keep !== undefined;
  if (typeof biomarkers === "object" && !judged)
    refuse(`--${biomarkers.voltage === undefined ? "threshold" : "voltage"} needs --biomarkers`);
  if (measure && !measured && keep === undefined) refuse("--measure needs --biomarkers or --plot-measures");
  if (files.against !== undefined && !files.plotMeasures) refuse("--against needs --plot-measures");
  // Rows that nobody sees need not be computed.
  const unseen = dropsRows(files) &&
    !files.plot && { record: [], sample: end === undefined ? undefined : end > start ? end - start : sample };
  const saveState = files.state !== undefined;
  return { ...options, ...unseen, biomarkers: biomarkers || measured, saveState, summary: files.summary !== undefined };
}

type Prepared = Awaited<ReturnType<Awaited<ReturnType<typeof loadRun>>["prepare"]>>;

async function picturesOf(simulation: Prepared, { plot, plotMeasures, against }: Results): Promise<Extras> {
  if (!plot && !plotMeasures) return {};
  const { tracePicture, measurePicture } = await loadPictures();
  const [traces, measures] = [plot && tracePicture(simulation), plotMeasures && measurePicture(simulation, against)];
  const writers = (paths: readonly string[] = [], picture?: { toSvg(): string }) =>
    picture ? paths.map((path) => [path, () => writePicture(path, picture.toSvg())] as const) : [];
  const pictures = new Map([...writers(plot, traces), ...writers(plotMeasures, measures)]);
  return { onPoint: traces?.add, onMeasured: measures?.add, pictures };
}

export function addRun(program: Command, terminal: Terminal): void {
  const sample = { ...FLAGS.sample, help: "time between rows, or steps for a row at each step" };
  const end = { ...FLAGS.end, help: "integrate to T, in the model's units of time (required unless paced)" };
  const shared = Object.values({ ...FLAGS, sample, end }).filter((flag) => flag !== FLAGS.set);
  addFlags(addStudyFlags(modelCommand(program, "run", "simulate a model or a study, and print CSV", shared)), RUN_FLAGS)
    .option("--keep-going", "do not stop at a cell that fails")
    .option("--provenance", "begin each CSV with the version and the study, as comments")
    .addHelpText(
      "after",
      example(
        "cellstep run hodgkin-huxley --end 50 -o beat.csv --plot beat.svg",
        "cellstep run luo-rudy-1991 --scheme rush-larsen --dt 0.01 --end 500 --record V",
        'cellstep run hodgkin-huxley --end 100 --define "i_stim = 20*pulse(5, 0.5, 25)" --biomarkers -',
        'cellstep run ten-tusscher-2006 --pace 500 --steady --sweep GKr=0.05,0.15 --measure "Ca = max(Cai)" --biomarkers -',
      ),
    )
    .action(async (input: string, flags: RunFlags) => {
      const request = await withStudy("run", input, requestOf(input, flags, terminal));
      const list = (paths: string | readonly string[] | undefined) =>
        paths === undefined ? undefined : [...new Set([paths].flat())];
      const files = {
        ...request.results,
        plot: list(request.results.plot),
        plotMeasures: list(request.results.plotMeasures),
      };
      const options = { ...completed(request.options, files), onProgress: terminal.progress(files.rows !== undefined) };
      const audience = { plots: files.plot !== undefined, readsRows: !dropsRows(files) };
      const simulation = await (await loadRun()).prepare(request.model, options, audience);
      checkResults(files, options.loadState, [flags.writeStudy]);
      checkPictures([...(files.plot ?? []), ...(files.plotMeasures ?? [])]);
      const pictures = await picturesOf(simulation, files);
      await writeStudy("run", request, flags.writeStudy);
      const preamble = flags.provenance ? (await loadStudyFile()).asComments(await textOfStudy("run", request)) : "";
      await deliver(simulation, files, terminal.warn, { ...pictures, preamble });
    });
}
