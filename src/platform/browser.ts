import models from "../../models?folder";
import relations from "../../relations?folder";
import schemes from "../../schemes?folder";
import { shelfOf } from "../compiler/request.js";
import { formatDiagnostic } from "../diagnostics/format.js";
import { inProcess } from "../engines/in-process.js";
import { localEngines } from "../engines/local.js";
import { filesOf } from "../formats/files.js";
import { refuse } from "../runtime/ts/option-error.js";
import type { Platform } from "./platform.js";
import { singleThread } from "./solo.js";

const SHELVES = { schemes, models, relations };

const pathOf = (shelf: string, name: string): string => `/cellstep/${shelf}/${name}`;
const shelf = (kind: keyof typeof SHELVES) => shelfOf(Object.keys(SHELVES[kind]), (name) => pathOf(kind, name));

export const platform: Platform = {
  files: filesOf(
    Object.fromEntries(
      Object.entries(SHELVES).flatMap(([kind, texts]) =>
        Object.entries(texts).map(([name, text]) => [pathOf(kind, name), text]),
      ),
    ),
  ),
  bundled: () => ({ schemes: shelf("schemes"), models: shelf("models"), relations: shelf("relations") }),
  warn: (warning) => console.warn(formatDiagnostic(warning)),
  engines: localEngines(async (code) => inProcess(code, singleThread)),
  hasCompiler: async () => false,
  disk: async () => refuse("a browser cannot write files", "Leave out output, and take the result that is returned."),
  clock: () => performance.now() / 1000,
  machine: async () => ({ browser: globalThis.navigator?.userAgent ?? "unknown", clock: "elapsed time" }),
};
