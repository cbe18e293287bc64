/** Ends a run whose reader will not come back. The run is suspended, and would otherwise keep its threads or its process. */
import type { Batch } from "../runtime/ts/frames.js";
import type { Outcome, Signal } from "./engine.js";

type Run = AsyncGenerator<Batch, Outcome | undefined>;

const dropped = new FinalizationRegistry<() => void>((end) => end());

async function* relay<T>(
  run: Run,
  take: (batch: Batch) => T,
  signal: Signal | undefined,
  end: () => void,
): AsyncGenerator<T, Outcome> {
  try {
    for (;;) {
      signal?.throwIfAborted();
      const { done, value } = await run.next();
      signal?.throwIfAborted();
      if (done) return value as Outcome;
      yield take(value);
    }
  } finally {
    signal?.removeEventListener("abort", end);
    dropped.unregister(end);
    await run.return(undefined);
  }
}

/** `run` ends when the signal aborts, or when the garbage collector finds that nobody holds the result. */
export function tethered<T>(
  run: Run,
  take: (batch: Batch) => T,
  signal: Signal | undefined,
): AsyncGenerator<T, Outcome> {
  const end = (): void => {
    signal?.removeEventListener("abort", end);
    run.return(undefined).catch(() => {});
  };
  const handle = relay(run, take, signal, end);
  signal?.addEventListener("abort", end);
  dropped.register(handle, end, end);
  return handle;
}
