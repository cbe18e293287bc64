import { platform } from "#platform";
import type { Environment } from "../compiler/request.js";
import { filesOf } from "../formats/files.js";
import type { FileOptions } from "../study/options.js";

/** The caller's files, and then the platform's. `read` gathers those that were found. */
export function environmentOf({ files = {}, onWarning }: FileOptions, read?: Map<string, Uint8Array>): Environment {
  const inMemory = filesOf(files);
  return {
    files: {
      read(path) {
        const bytes = inMemory.read(path) ?? platform.files.read(path);
        if (bytes) read?.set(path, bytes);
        return bytes;
      },
    },
    bundled: platform.bundled(),
    warn: onWarning ?? platform.warn,
  };
}
