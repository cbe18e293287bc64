/** Reads `--measure` and `--keep`: arithmetic on numbers that each sum up a variable over a beat or a window. */

import type { Place } from "../diagnostics/diagnostic.js";
import { fail } from "../diagnostics/error.js";
import type { Files } from "../formats/files.js";
import { buildExpression, checkArgumentCount, type Scope } from "../formats/infix/build.js";
import { parseExpression } from "../formats/infix/parse.js";
import { type Syntax, wholeOf } from "../formats/infix/syntax.js";
import { BEAT_HEADINGS, type Quantity } from "../kernel/protocol.js";
import { constant, convert, type Expr, type Sym, symbol } from "../math/graph.js";
import { symbolsIn } from "../math/traverse.js";
import { refuseUndetermined } from "../model/faults.js";
import { inParameters } from "../model/values.js";
import { parseNaming, scopeOf } from "./expressions.js";
import type { Problem } from "./load.js";

/** What each takes: a variable, a percentage, or both. Those without a variable are of the beat's voltage. */
export const REDUCTIONS = {
  min: ["variable"],
  max: ["variable"],
  time_of_min: ["variable"],
  time_of_max: ["variable"],
  amplitude: ["variable"],
  integral: ["variable"],
  mean: ["variable"],
  first: ["variable"],
  last: ["variable"],
  duration: ["variable", "percentage"],
  apd: ["percentage"],
  eads: [],
  di: [],
} as const satisfies Record<string, readonly ("variable" | "percentage")[]>;

export interface Reduction {
  readonly kind: keyof typeof REDUCTIONS;
  /** An index into `Measures.terms`. */
  readonly term: number;
  readonly share: number;
}

/** Its value is in the parameters, and in the symbols of reductions, of a beat's figures and of earlier measures. */
export interface Measure extends Quantity {
  readonly symbol: Sym;
  readonly value: Expr;
}

export interface Measures {
  /** What must be known throughout each step. For beats, the first is the voltage. */
  readonly terms: readonly Expr[];
  readonly reductions: ReadonlyMap<Sym, Reduction>;
  /** By index in `BEAT`. */
  readonly figures: ReadonlyMap<Sym, number>;
  readonly columns: readonly Measure[];
  readonly keep: Expr | undefined;
}

type Call = Extract<Syntax, { kind: "call" }>;

class Reader {
  readonly terms: Expr[];
  readonly reductions = new Map<Sym, Reduction>();
  readonly figures = new Map<Sym, number>();
  readonly columns: Measure[] = [];
  private readonly units = new Map<Expr, string>();
  private readonly inner: Scope;

  constructor(
    private readonly problem: Problem,
    files: Files,
    private readonly voltage: Expr | undefined,
  ) {
    this.terms = voltage ? [voltage] : [];
    this.inner = scopeOf({ directory: problem.directory, files, time: problem.dynamics.time });
  }

  add(text: string): void {
    const { name, units, right, namePlace } = parseNaming("--measure", text, true);
    const taken = [
      "cell",
      ...(this.voltage ? BEAT_HEADINGS : ["from", "to"]),
      ...this.columns.map((column) => column.name),
    ];
    if (taken.includes(name))
      fail(`there is already a column ${name}`, { place: namePlace, remedy: "Choose another name" });
    const value = this.read(right);
    this.columns.push({ name, units: units || (this.units.get(value) ?? ""), symbol: symbol(name), value });
  }

  read(syntax: Syntax): Expr {
    const scope: Scope = {
      value: (name, place) => this.named(name, place),
      form: (call) => this.reduced(call),
      names: () => Object.keys(REDUCTIONS),
    };
    return convert(buildExpression(syntax, scope), "real");
  }

  private named(name: string, place: Place): Expr | undefined {
    const earlier = this.columns.find((column) => column.name === name);
    if (earlier) return earlier.symbol;
    if (this.voltage && BEAT_HEADINGS.includes(name)) {
      const figure = symbol(name);
      this.figures.set(figure, BEAT_HEADINGS.indexOf(name));
      return figure;
    }
    const value = this.inner.value(name, place);
    const remedy = `Say which of its values is meant, as in max(${name}), last(${name}) or integral(${name})`;
    return value && (inParameters(this.problem.dynamics, value) ?? fail(`${name} changes in time`, { place, remedy }));
  }

  private reduced({ name, args, place }: Call): Expr | undefined {
    const kind = Object.keys(REDUCTIONS).find((known): known is Reduction["kind"] => known === name);
    if (!kind || (args.length > 1 && (kind === "min" || kind === "max"))) return undefined;
    const takes: readonly string[] = REDUCTIONS[kind];
    checkArgumentCount(name, args.length, takes.length, takes.length, place);
    const [variable, percentage] = ["variable", "percentage"].map((what) => args[takes.indexOf(what)]);
    const term = variable ? convert(buildExpression(variable, this.inner), "real") : this.voltage;
    if (!term)
      fail(`${name} is a measure of a beat, and here there are windows`, {
        place,
        remedy: "Use duration(V, 90) or the like",
      });
    const { dynamics, directory } = this.problem;
    refuseUndetermined(dynamics, symbolsIn([term]), dynamics.model.variables);
    const level = percentage ? buildExpression(percentage, this.inner) : constant(50);
    if (level.kind !== "constant" || !(level.value >= 1 && level.value <= 100))
      fail(`${name} takes a percentage from 1 to 100`, { place: percentage?.place });

    if (!this.terms.includes(term)) this.terms.push(term);
    const result = symbol(name);
    this.reductions.set(result, { kind, term: this.terms.indexOf(term), share: level.value / 100 });
    const [time, named] = [
      dynamics.model.time?.units,
      variable?.kind === "name" ? directory.find(variable.name)?.units : "",
    ];
    const isTime = /^(time_of|duration|apd|di$)/.test(kind);
    this.units.set(result, (isTime ? time : kind === "integral" ? named && `${named}*${time}` : named) ?? "");
    return result;
  }
}

/** Without a `voltage`, they are of windows. */
export function measuresOf(
  problem: Problem,
  files: Files,
  { measure, keep }: { readonly measure: readonly string[]; readonly keep?: string | undefined },
  voltage: Expr | undefined,
): Measures {
  const reader = new Reader(problem, files, voltage);
  for (const text of measure) reader.add(text);
  const condition =
    keep === undefined ? undefined : reader.read(parseExpression(wholeOf({ file: "--keep", text: keep })));
  const { terms, reductions, figures, columns } = reader;
  return {
    terms: reductions.size > 0 || problem.sensitivity.length > 0 ? terms : [],
    reductions,
    figures,
    columns,
    keep: condition,
  };
}
