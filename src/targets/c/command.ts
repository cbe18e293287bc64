import loadingC from "../../runtime/c/loading.c?raw";
import mainC from "../../runtime/c/main.c?raw";
import optionsC from "../../runtime/c/options.c?raw";
import outputC from "../../runtime/c/output.c?raw";
import planC from "../../runtime/c/plan.c?raw";
import programH from "../../runtime/c/program.h?raw";
import requestC from "../../runtime/c/request.c?raw";
import resultsC from "../../runtime/c/results.c?raw";
import stateC from "../../runtime/c/state.c?raw";
import stateH from "../../runtime/c/state.h?raw";
import { TABLE_FILES } from "./table.js";

/** The command line of a generated program, around whichever `simulate` it has. */
export const COMMAND_FILES: Readonly<Record<string, string>> = {
  "loading.c": loadingC,
  "main.c": mainC,
  "options.c": optionsC,
  "output.c": outputC,
  "plan.c": planC,
  "program.h": programH,
  "request.c": requestC,
  "results.c": resultsC,
  "state.c": stateC,
  "state.h": stateH,
  ...TABLE_FILES,
};
