import type { Command } from "commander";
import {
  checkDestinations,
  FLAGS,
  type FlagTexts,
  loadRun,
  parseFlags,
  type Terminal,
  writeText,
} from "../internal.js";
import { example, modelCommand, onlyVoltage } from "./shared.js";
import { addStudyFlags, type StudyFlags, studyOptions, withStudy, writeStudy } from "./study.js";

export function addThreshold(program: Command, terminal: Terminal): void {
  const shared = (
    ["dt", "rtol", "atol", "maxStep", "cells", "threads", "loadState", "threshold", "output"] as const
  ).map((key) => FLAGS[key]);
  addStudyFlags(modelCommand(program, "threshold", "find the least stimulus that captures, and print CSV", shared))
    .addHelpText(
      "after",
      example(
        "cellstep threshold luo-rudy-1991",
        'cellstep threshold luo-rudy-1991 --pace 1000 --let "S2 = 0" --sweep S2=380,400,500 --s2 S2',
      ),
    )
    .action(async (input: string, flags: StudyFlags & FlagTexts) => {
      const { dt, rtol, atol, maxStep, cells, threads, loadState, threshold } = parseFlags(flags);
      const options = {
        ...studyOptions(flags, terminal),
        dt,
        rtol,
        atol,
        maxStep,
        cells,
        threads,
        loadState,
        threshold,
        voltage: onlyVoltage(flags.voltage),
      };
      const request = await withStudy("threshold", input, { model: input, options, results: { rows: flags.output } });
      const { rows } = request.results;
      checkDestinations([rows, flags.writeStudy], [request.model]);
      const { thresholds, table } = await (await loadRun()).thresholdsFor(request.model, request.options);
      checkDestinations([rows]);
      await writeStudy("threshold", request, flags.writeStudy);
      await writeText(rows, table.header + thresholds.map(table.line).join(""));
    });
}
