/** What the shells need beside the public API. Nothing here is promised to anyone else. */

export { CONVERSIONS } from "./compiler/conversions.js";
export { ENGINES } from "./engines/registry.js";
export { checkResults, deliver, dropsRows, type Extras, type ResultFiles } from "./platform/deliver.js";
export { checkDestinations, takesStandardOutput } from "./platform/destinations.js";
export { noteReads } from "./platform/disk.js";
export { isStandardOutput, jsonText, writeText } from "./platform/output.js";
export { Terminal, unexpected } from "./platform/terminal.js";
export { refuse } from "./runtime/ts/option-error.js";
export {
  DEVICE_FLAG,
  FLAGS,
  type Flag,
  type FlagTexts,
  type Mention,
  optionalNumber,
  overridesIn,
  parseAssignments,
  parseCells,
  parseFlags,
  parseNames,
  requireEnd,
  spelling,
} from "./runtime/ts/options.js";
export { MEASURES } from "./study/compare/options.js";
export { TARGET_NAMES } from "./targets/registry.js";

export const loadRun = () => import("./library/run.js");
export const loadExplanationPrinters = () => import("./compiler/explain-print.js");
export const loadVerdictPrinter = () => import("./check/print.js");
export const loadPng = () => import("./platform/png.js");
export const loadAnalysisPrinters = () => import("./lab/analysis/print.js");
export const loadStudio = () => import("./platform/studio.js");
export const loadStudyFile = () => import("./platform/study-file.js");
export const loadPictures = () => import("./study/pictures.js");
export { checkStudy } from "./library/signatures.js";
