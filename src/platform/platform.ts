/** What the library needs of its surroundings. `#platform` is the file for Node, or the one for a browser. */

import type { Environment } from "../compiler/request.js";
import type { Warn } from "../diagnostics/diagnostic.js";
import type { Engines } from "../engines/engine.js";
import type { Files } from "../formats/files.js";
import type { Folder } from "../targets/target.js";

export interface Platform extends Engines {
  readonly files: Files;
  bundled(): Environment["bundled"];
  /** For a caller who takes no warnings. */
  readonly warn: Warn;
  disk(): Promise<Disk>;
  /** In seconds, for timing a simulation. */
  clock(): number;
  /** The machine and the clock, for the record of a comparison. */
  machine(): Promise<Record<string, string>>;
}

/** Where results can be written. */
export interface Disk {
  writeText(path: string, text: string): Promise<void>;
  writeFolder(path: string, folder: Folder): void;
  /** Whether two paths lead to one file that exists. */
  isSame(path: string, other: string): boolean;
  /** How the file `from` names `path`. */
  pathFrom(from: string, path: string): string;
}
