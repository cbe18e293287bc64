/** The short forms that a definition can use: pulse trains, and waveforms from files. */
import type { Place } from "../diagnostics/diagnostic.js";
import { fail } from "../diagnostics/error.js";
import { readWaveform } from "../formats/cells/waveform.js";
import { type Files, readSource } from "../formats/files.js";
import { buildExpression, checkArgumentCount, type Scope } from "../formats/infix/build.js";
import type { Syntax } from "../formats/infix/syntax.js";
import { and, div, ge, gt, lt, mul, select, sub } from "../math/arithmetic.js";
import { floor } from "../math/functions.js";
import { apply, type Expr, TRUE } from "../math/graph.js";
import { justAfter, waveform } from "../math/waveform.js";

export interface Context {
  readonly files: Files;
  readonly scope: Scope;
  /** Undefined in a model without one. */
  readonly time: Expr | undefined;
}

type Call = Extract<Syntax, { kind: "call" }>;

/** The period of a pulse that does not come again. */
const NEVER = 1e100;

function timeOf({ time }: Context, place: Place): Expr {
  return time ?? fail("the model has no time", { place, cause: "none of its equations has a derivative" });
}

/** pulse(start, duration, period, count), of which the last two are optional. */
function pulse({ name, args, place }: Call, context: Context): Expr {
  if (args.length < 2 || args.length > 4) {
    fail(`${name} takes 2 to 4 arguments`, {
      place,
      cause: `called with ${args.length}`,
      remedy: `Write ${name}(start, duration, period, count), with or without the last two`,
    });
  }
  const values = args.map((arg) => buildExpression(arg, context.scope));
  for (const [i, what] of ["duration", "period", "count"].entries()) {
    const value = values[i + 1];
    if (value?.kind === "constant" && !(value.value >= 0))
      fail(`the ${what} of a pulse cannot be ${value.value}`, { place: args[i + 1]?.place });
  }
  const [start, duration, period, count] = values as [Expr, Expr, Expr?, Expr?];
  if (
    duration.kind === "constant" &&
    period?.kind === "constant" &&
    period.value > 0 &&
    duration.value > period.value
  ) {
    fail(`a pulse of ${duration.value} is longer than its period of ${period.value}`, {
      place,
      remedy: `The order is ${name}(start, duration, period, count)`,
    });
  }
  const since = sub(justAfter(timeOf(context, place), start), start);
  if (!period) return and(ge(since, 0), lt(since, duration));
  const interval = select(and(gt(period, 0), lt(period, NEVER)), period, NEVER);
  const past = floor(div(since, interval));
  return and(ge(since, 0), lt(sub(since, mul(past, interval)), duration), count ? lt(past, count) : TRUE);
}

/** NAME("FILE", "COLUMN", time), of which the last two are optional. */
function sampled({ name, args, place }: Call, context: Context, linear: boolean): Expr {
  const [file, second] = args;
  if (file?.kind !== "text")
    fail(`${name} needs a file's name in quotes`, { place: file?.place ?? place, remedy: `Write ${name}("FILE.csv")` });
  const column = second?.kind === "text" ? second : undefined;
  const quoted = column ? [file, column] : [file];
  checkArgumentCount(name, args.length, quoted.length, quoted.length + 1, place);
  const at = args[quoted.length];
  const source = readSource(context.files, file.text, file.place);
  const samples = readWaveform(source, column?.text, (column ?? file).place);
  const label = `${name}[${quoted.map(({ text }) => text).join(", ")}]`;
  return apply(waveform(label, samples, linear), at ? buildExpression(at, context.scope) : timeOf(context, place));
}

export const SHORT_FORMS: ReadonlyMap<string, (call: Call, context: Context) => Expr> = new Map([
  ["pulse", pulse],
  ["waveform", (call, context) => sampled(call, context, true)],
  ["steps", (call, context) => sampled(call, context, false)],
]);
