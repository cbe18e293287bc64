/** The flat model that every reader yields: connections, imports and unit conversions are all resolved. */
import type { Place } from "../diagnostics/diagnostic.js";
import type { Equation } from "../math/equation.js";
import type { Expr, Sym } from "../math/graph.js";

/** One quantity: in CellML, a set of connected variables, with the name and units of its source. */
export interface Variable {
  /** Its name is the variable's full name. */
  readonly symbol: Sym;
  readonly units: string;
  readonly dimensionless: boolean;
  /** A parameter's value, a state's initial value, or the guess for an algebraic variable. It may name variables. */
  readonly initial?: Expr | undefined;
  /** Its derivative by the model's time, named `d(x)/d(t)`, if an equation mentions that. */
  readonly rate?: Sym | undefined;
  /** Whether an equation is known to compute it, so that it is no state and `initial` is only a guess. */
  readonly solved?: boolean | undefined;
  /** If it is another form of a variable, as a concentration is of an amount: that one, in terms of this one. */
  readonly formOf?: { readonly variable: Variable; readonly value: Expr } | undefined;
  /** Why nothing may define it, such as "declared as an input, but no connection leads here". */
  readonly undefinedCause?: string | undefined;
  /** What to do about that, unless it is to connect it. */
  readonly undefinedRemedy?: string | undefined;
  readonly place?: Place | undefined;
}

/** A name by which users know a variable, in that declaration's units: its value is scale × variable + offset. */
export interface Alias {
  readonly name: string;
  readonly variable: Variable;
  readonly units: string;
  readonly scale: number;
  readonly offset: number;
}

/** When `trigger` becomes true, variables jump. An equality in it is true at the moment that its sides cross. */
export interface Reset {
  readonly trigger: Expr;
  /** If not, a trigger that holds at time 0 fires. */
  readonly heldBeforeStart: boolean;
  /** If not, it is called off when another reset makes its trigger false before its turn. */
  readonly persistent: boolean;
  /** Whether it fires again for as long as its trigger holds. */
  readonly repeats?: boolean | undefined;
  /**
   * Of CellML's resets, which stay active while their trigger holds, and are repeated until nothing changes. An `endless`
   * one is known never to get there.
   */
  readonly repetition?: "untilSettled" | "endless" | undefined;
  /** Symbols for `changes` to use, with values from the moment that the trigger became true. */
  readonly captured: ReadonlyMap<Sym, Expr>;
  /** The values are all computed before any variable changes. */
  readonly changes: readonly { readonly variable: Variable; readonly value: Expr }[];
  /** Concentrations: where the changes alter `size`, the variable is scaled so that its product with that is kept. */
  readonly diluted: readonly { readonly variable: Variable; readonly size: Expr }[];
  /** Of those due at one moment, the lowest order goes first if they go alone, and wins if they go together. */
  readonly alone: boolean;
  readonly order: number;
  readonly place?: Place | undefined;
}

export interface Model {
  readonly name: string;
  /** In the order of their declarations, the time among them. */
  readonly variables: readonly Variable[];
  /** The variable of integration. A model without a derivative has none. */
  readonly time?: Variable | undefined;
  /** Every declaration, each variable's own included, by full name. */
  readonly aliases: ReadonlyMap<string, Alias>;
  /** For each term of an ontology, such as `membrane_voltage`: the full names of the declarations that bear it. */
  readonly annotations?: ReadonlyMap<string, readonly string[]> | undefined;
  readonly equations: readonly Equation[];
  readonly resets: readonly Reset[];
}
