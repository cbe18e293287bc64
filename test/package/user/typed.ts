/** A user's strict TypeScript, with neither Node's types nor the DOM's. */
import { CellstepError, type Diagnostic, type Row, type RunOptions, run } from "cellstep";

const options: RunOptions = { end: 30, record: ["V"] };

export async function peak(): Promise<number> {
  const rows: Row[] = [];
  for await (const row of await run("hodgkin-huxley", options)) rows.push(row);
  return Math.max(...rows.map(({ values }) => values[0] ?? Number.NaN));
}

export const reasons = (error: unknown): readonly Diagnostic[] =>
  error instanceof CellstepError ? error.diagnostics : [];

// @ts-expect-error: an end is a number.
export const endless = () => run("hodgkin-huxley", { end: "never" });
// @ts-expect-error: there is no such engine.
export const misspelt = () => run("hodgkin-huxley", { end: 1, engine: "fortran" });
