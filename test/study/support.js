import { run } from "../../dist/index.js";

/** Runs a study to its end, and gives all that it found. */
export async function study(input, options) {
  const warnings = [];
  const onWarning = ({ message, cause }) => warnings.push(cause ? `${message}: ${cause}` : message);
  const simulation = await run(input, { engine: "wasm", threads: 1, onWarning, ...options });
  const traces = await simulation.collect();
  const { beats, windows, summary, finalState, stats } = simulation;
  const last = (name) => traces.map(({ values }) => values[name].at(-1));
  return { simulation, traces, beats, windows, summary, finalState, stats, warnings, last };
}
