import type { Place, Warn } from "../diagnostics/diagnostic.js";
import type { Files } from "../formats/files.js";
import type { Lowering } from "../lower/lower.js";
import type { Curves } from "../lower/observers/curves.js";
import type { PaceRequest } from "./pacing.js";
import type { BiomarkerOptions } from "./voltage.js";

/** Which files make a simulator. */
export interface Inputs {
  /** A model, a RelML file, or a bundled model's name. */
  readonly input: string;
  /** A TecML file, or a bundled scheme's name. It overrides the relation's. */
  readonly scheme?: string | undefined;
  readonly relml?: string | undefined;
  /** Each `NAME = EXPRESSION` replaces a variable's equation. */
  readonly define?: readonly string[] | undefined;
  /** Each `NAME = EXPRESSION` adds a variable, or multiplies one. */
  readonly let?: readonly string[] | undefined;
  readonly scale?: readonly string[] | undefined;
  readonly pace?: PaceRequest | undefined;
  /** Parameters and initial values that replace the model's own. */
  readonly set?: ReadonlyMap<string, number> | undefined;
  /** The parameters and initial values to differentiate by. */
  readonly sensitivity?: readonly string[] | undefined;
  /** The parts of one step that run side by side. */
  readonly split?: number | undefined;
}

/** Where files come from, and where warnings go. */
export interface Environment {
  readonly files: Files;
  /** The paths of the bundled files, by name without the ending. */
  readonly bundled: Readonly<Record<"schemes" | "models" | "relations", ReadonlyMap<string, string>>>;
  readonly warn: Warn;
}

/** One folder of bundled files, from the names in it. */
export function shelfOf(names: readonly string[], pathOf: (name: string) => string): Map<string, string> {
  const files = names.filter((name) => !name.startsWith(".") && !name.endsWith(".md")).sort();
  return new Map(files.map((name) => [name.replace(/\.[^.]*$/, ""), pathOf(name)]));
}

/** What a kernel must be able to do. It leaves out all else. */
export interface KernelRequest {
  /** The names that will be given values, beside those in `Inputs.set`. Other parameters are folded. */
  readonly vary: readonly string[] | "all" | "states";
  /** Where a file has the first of those names. */
  readonly places?: readonly Place[] | undefined;
  /** What can be read. Left out, it is the default columns. */
  readonly record?: readonly string[] | "all" | undefined;
  /** `between` is for fixed steps when some row is not at a step's end. Left out, it is all that the scheme can do. */
  readonly stepping?: "errorControl" | "fixed" | "between" | undefined;
  /** Whether to interpolate functions of the voltage from a table. */
  readonly tables?: boolean | undefined;
  /** A kernel that resumes in place writes no rows. */
  readonly resumes?: Lowering["resumes"];
  readonly saveState?: boolean | undefined;
  readonly beats?: BiomarkerOptions | undefined;
  /** What to report throughout each step, in the model's symbols. `columns` adds the recorded ones after those. */
  readonly curves?: (Curves & { readonly columns: boolean }) | undefined;
  /** Asks for a report of a column whose rows miss what the steps saw. */
  readonly extremes?: boolean | undefined;
  /** Asks for a record of how each cell ended. One that failed then counts as finished. */
  readonly endings?: boolean | undefined;
  /** Makes all that a saved state holds settable and recordable. */
  readonly restarts?: boolean | undefined;
  /** Asks for a record of each step under error control, with this variable. */
  readonly steps?: string | undefined;
}

export const DEFAULT_SCHEME = "rodas5p";
