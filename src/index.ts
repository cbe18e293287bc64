/** The public API: see docs/library.md. Each function loads the compiler when it is first called. */
import type { Verdict } from "./check/report.js";
import type { Explanation } from "./compiler/explain.js";
import type { SchemeAnalysis } from "./lab/analysis/result.js";
import { argumentsOf } from "./library/signatures.js";
import type { CompareInput, CompareOptions } from "./study/compare/options.js";
import type { Comparison } from "./study/compare/result.js";
import type {
  CompileOptions,
  ConvertOptions,
  FileContents,
  FileOptions,
  ModelOptions,
  RunOptions,
  StartOptions,
  ThresholdOptions,
} from "./study/options.js";
import type { LiveCells, Simulation, Threshold } from "./study/simulation.js";
import type { Stiffness, StiffnessOptions } from "./study/stiffness/result.js";

export type { Diagnostic } from "./diagnostics/diagnostic.js";
export { CellstepError } from "./diagnostics/error.js";
export type { Quantity } from "./kernel/protocol.js";
export type { Beat } from "./runtime/ts/beats.js";
export type { SavedState } from "./runtime/ts/state.js";
export type { CellSummary, MeasuredWindow, Row, Stats, Trace } from "./study/simulation.js";
export type {
  CompareInput,
  CompareOptions,
  Comparison,
  CompileOptions,
  ConvertOptions,
  Explanation,
  FileContents,
  FileOptions,
  LiveCells,
  ModelOptions,
  RunOptions,
  SchemeAnalysis,
  Simulation,
  StartOptions,
  Stiffness,
  StiffnessOptions,
  Threshold,
  ThresholdOptions,
  Verdict,
};

/** Builds a simulator, which runs as its rows are read. `input` is a model, a RelML file or a bundled model's name. */
export async function run(input: string, options: RunOptions): Promise<Simulation> {
  const given = argumentsOf("run", input, options);
  return (await import("./library/run.js")).runInput(...given);
}

/** Cells that wait at their start, to be advanced, looked at and changed by turns. */
export async function startCells(input: string, options: StartOptions = {}): Promise<LiveCells> {
  const given = argumentsOf("startCells", input, options);
  return (await import("./library/run.js")).startInput(...given);
}

/** The least stimulus that captures each cell: the last of the pacing, or the only one. */
export async function findThreshold(input: string, options: ThresholdOptions = {}): Promise<Threshold[]> {
  const given = argumentsOf("findThreshold", input, options);
  return (await (await import("./library/run.js")).thresholdsFor(...given)).thresholds;
}

/** The files of a program that needs nothing of cellstep. They are also written to `output`, if that is given. */
export async function compile(input: string, options: CompileOptions): Promise<FileContents> {
  const given = argumentsOf("compile", input, options);
  return (await import("./library/compile.js")).compileInput(...given);
}

/** The roles, the equations and the blocks that they are solved in. */
export async function explain(input: string, options: ModelOptions = {}): Promise<Explanation> {
  const given = argumentsOf("explain", input, options);
  return (await import("./library/explain.js")).explainInput(...given);
}

/** Judges a model, a scheme or a relation by its specification. A bad or missing file gives a verdict, not an error. */
export async function check(input: string, options: Pick<FileOptions, "files"> = {}): Promise<Verdict> {
  const given = argumentsOf("check", input, options);
  return (await import("./library/check.js")).checkInput(...given);
}

/** A model as CellML Text or CellML, or its inferred RelML. It is also written to `output`, if that is given. */
export async function convert(input: string, options: ConvertOptions): Promise<string> {
  const given = argumentsOf("convert", input, options);
  return (await import("./library/convert.js")).convertInput(...given);
}

/** The Jacobian's eigenvalues along a trajectory, the states behind them, and a scheme's largest stable step. */
export async function stiffness(input: string, options: StiffnessOptions): Promise<Stiffness> {
  const given = argumentsOf("stiffness", input, options);
  return (await import("./library/stiffness.js")).stiffnessInput(...given);
}

/** A scheme's order, cost and stability, from its equations. `input` is a TecML file or a bundled scheme's name. */
export async function analyseScheme(input: string, options: FileOptions = {}): Promise<SchemeAnalysis> {
  const given = argumentsOf("analyseScheme", input, options);
  return (await import("./library/scheme.js")).analyseInput(...given);
}

/** The stability regions of schemes, as one SVG document. */
export async function plotStability(inputs: string | readonly string[], options: FileOptions = {}): Promise<string> {
  const given = argumentsOf("plotStability", inputs, options);
  return (await import("./library/scheme.js")).plotInputs(...given);
}

/** The names of the bundled schemes. */
export async function listSchemes(): Promise<string[]> {
  return (await import("./library/scheme.js")).bundledSchemes();
}

/** The error and the cost of each scheme on each model, over a sweep of steps or tolerances. */
export async function compare(
  inputs: CompareInput | readonly CompareInput[],
  options: CompareOptions,
): Promise<Comparison> {
  const given = argumentsOf("compare", inputs, options);
  return (await import("./library/compare.js")).compareInputs(...given);
}
