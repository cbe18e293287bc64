/** Where results go. A file that exists is replaced only by a complete result. */
import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { attempt, codeOf, failSystem } from "../engines/system-error.js";
import { writeAll } from "../engines/write.js";

export interface Output {
  /** Resolves to false when the reader has gone. */
  write(bytes: Uint8Array): Promise<boolean>;
  finish(): void;
  /** Ends after a failure. Returns the file that holds what was written, when it is not the one asked for. */
  abandon(): string | undefined;
}

/** How a write learns that its reader has gone. Windows may say EOF. */
const READER_GONE = ["EPIPE", "ECONNRESET", "EOF"];

function afterFault(error: unknown, name: string): false {
  return READER_GONE.includes(codeOf(error) ?? "") ? false : failSystem(error, `cannot write ${name}`);
}

function descriptorOutput(descriptor: number, name: string, close: () => void): Output {
  return {
    async write(bytes) {
      try {
        writeAll(descriptor, bytes);
        return true;
      } catch (error) {
        return afterFault(error, name);
      }
    },
    finish: close,
    abandon: () => void close(),
  };
}

function streamOutput(descriptor: 1 | 2): Output {
  const direct = descriptorOutput(descriptor, "the output", () => {});
  // Node's stream over a file ignores a write that is cut short, and a pipe may not be ready for a direct one.
  if (fstatSync(descriptor).isFile()) return direct;
  const stream = descriptor === 1 ? process.stdout : process.stderr;
  stream.on("error", () => {});
  return {
    ...direct,
    async write(bytes) {
      const error = await new Promise((resolve) => stream.write(bytes, resolve));
      return !error || afterFault(error, "the output");
    },
  };
}

const standardOutput = (): Output => streamOutput(1);
const nowhere = (): Output => ({ write: async () => true, finish() {}, abandon: () => undefined });

function openDraft(path: string, mode: number | undefined): { draft: string; descriptor: number } {
  for (let n = 1; ; n++) {
    const draft = `${path}.partial${n > 1 ? n : ""}`;
    try {
      return { draft, descriptor: openSync(draft, "wx", mode) };
    } catch (error) {
      if (codeOf(error) !== "EEXIST") throw error;
    }
  }
}

/** Windows replaces no file that a program, such as a spreadsheet, has open. */
const IN_USE = "If another program has the file open, close it there. Then rename the new file, which is complete.";

function openFile(path: string): Output {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing?.isFile()) {
    const descriptor = openSync(path, "w");
    return descriptorOutput(descriptor, path, () => attempt(() => closeSync(descriptor), `cannot write ${path}`));
  }
  accessSync(path, constants.W_OK);
  const target = realpathSync(path);
  const { draft, descriptor } = openDraft(target, existing.mode);
  return {
    ...descriptorOutput(descriptor, path, () => {}),
    finish() {
      attempt(() => closeSync(descriptor), `cannot write ${path}`);
      attempt(() => renameSync(draft, target), `cannot replace ${path} by ${draft}`, IN_USE);
    },
    abandon() {
      const { size } = fstatSync(descriptor);
      closeSync(descriptor);
      if (size > 0) return draft;
      rmSync(draft, { force: true });
      return undefined;
    },
  };
}

/** These names mean the same on every system. Opened as a path, a stream that leads to a file would replace it. */
const STREAMS: ReadonlyMap<string, () => Output> = new Map([
  ["-", standardOutput],
  ["/dev/stdout", standardOutput],
  ["/dev/stderr", () => streamOutput(2)],
  ["/dev/null", nowhere],
]);

function streamNamed(path: string): (() => Output) | undefined {
  return process.platform === "win32" && /^nul$/i.test(path) ? nowhere : STREAMS.get(path);
}

export const isStream = (path: string): boolean => streamNamed(path) !== undefined;

export const isStandardOutput = (path: string | undefined): boolean => streamNamed(path ?? "") === standardOutput;

/** Without a path, the standard output. */
export function openOutput(path = "-"): Output {
  return streamNamed(path)?.() ?? attempt(() => openFile(path), `cannot write ${path}`);
}

export async function writeText(path: string | undefined, text: string | Uint8Array): Promise<void> {
  const output = openOutput(path);
  try {
    await output.write(Buffer.from(text));
  } catch (error) {
    output.abandon();
    throw error;
  }
  output.finish();
}

export const jsonText = (data: unknown): string => `${JSON.stringify(data, undefined, 2)}\n`;
