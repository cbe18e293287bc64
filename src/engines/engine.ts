import type { Warn } from "../diagnostics/diagnostic.js";
import type { Kernel, Traits } from "../kernel/ir.js";
import type { Batch } from "../runtime/ts/frames.js";
import type { Job, Tally } from "../runtime/ts/job.js";
import type { Failure } from "../runtime/ts/messages.js";
import type { Code } from "./code.js";

export type EngineName = "auto" | "wasm" | "js" | "c" | "java" | "cuda" | "opencl";

/** An `AbortSignal`, which these types do not name because it needs those of Node or of the DOM. */
export interface Signal {
  throwIfAborted(): void;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

export interface Controls {
  /** undefined to use the cores where that pays. */
  readonly threads: number | undefined;
  /** Told now and then what fraction of the job is done. */
  readonly onProgress: ((fraction: number) => void) | undefined;
  /** Told of the first cell that would take very many steps, as soon as that is known. */
  readonly onSlow?: (slow: Failure) => void;
  readonly signal?: Signal | undefined;
  /** In seconds: what times the work on this thread. Default: the time of day. */
  readonly clock?: (() => number) | undefined;
}

export interface Outcome extends Tally {
  readonly lanes: number;
  readonly threads: number;
  readonly ranks?: number;
  /** Each is that of the busiest thread. */
  readonly seconds: { readonly simulate: number; readonly output: number };
}

/** A kernel that is built. It yields a job's records by cell, and works only as far ahead as its buffers allow. */
export type Runner = (job: Job, controls: Controls) => AsyncGenerator<Batch, Outcome>;

/** The options of a run that decide what an engine builds, where that runs, and for how long. */
export interface Placement {
  /** MPI ranks, on `c`. Default: no MPI. */
  readonly ranks?: number | undefined;
  /** On `opencl` and `cuda`: a device's number, or a part of its name. */
  readonly device?: string | undefined;
  /** Stops the build and every run, which then reject with its reason. */
  readonly signal?: Signal | undefined;
}

export interface Engine {
  traits(manyLanes: boolean): Traits;
  /** Whether the members of a kernel's team really run side by side. */
  readonly splits?: boolean;
  /** Whether it heeds `Placement.device`. */
  readonly hasDevices?: boolean;
  /** A runner, and for an engine of this process's threads its code. */
  build(kernel: Kernel, placement: Placement, warn: Warn): Promise<{ runner: Runner; code?: Code }>;
}

/** The engines of a platform. */
export interface Engines {
  readonly engines: Readonly<Record<"wasm" | "js", () => Promise<Engine>> & Record<string, () => Promise<Engine>>>;
  hasCompiler(): Promise<boolean>;
}
