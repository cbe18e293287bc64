/**
 * The kernel: a small imperative program over lanes, one cell to a lane.
 *
 * A real or a truth value has one element for each lane. An integer is the same in all lanes. Control flow is the same
 * in all lanes too: it asks whether any lane needs it, and masks keep the others unchanged.
 */

import type { ValueType } from "../math/graph.js";
import { SPELLINGS } from "../math/operators.js";
import type { Manifest } from "./protocol.js";

/** What a kernel may assume of its target. */
export interface Traits {
  /** Whether it handles several cells at once. The target decides how many. */
  readonly manyLanes: boolean;
  /** The entries in the table of the kernel's own `exp`, or 0 to use the platform's `exp`, `ln` and `pow`. */
  readonly expTable: number;
  /** Whether each formula comes in a second form too, for processors on which a look-up is slow. */
  readonly alsoUntabled: boolean;
  readonly fusedMultiplyAdd: boolean;
  /** Whether independent calls of `exp`, `ln` and `pow` are made together in a loop. */
  readonly batches: boolean;
  /** Whether it pays to spread those calls through the other work instead, where they are much of it. */
  readonly interleaves?: boolean;
  /** Whether `scale` is slow enough for `exp` and `ln` to test for the range in which `scaleNormal` will do. */
  readonly slowScale: boolean;
  /** Whether people read the code, so that values should bear the model's names. */
  readonly readable: boolean;
  /** Straight-line code with more operations than this is cut into several routines. */
  readonly routineSize: number;
  /** Numbers that a lane can hold before the host must take its rows, where memory is short. */
  readonly rowSpace?: number;
  /** Whether cells take turns at one scratch, which must then lie apart: see `Program.scratch`. */
  readonly sharesScratch?: boolean;
}

/** A stretch of the workspace. Element i of lane l is the double at (offset + i) × lanes + l. */
export interface Region {
  readonly kind: "region";
  readonly name: string;
  readonly offset: number;
  readonly length: number;
}

/** A routine's argument: a place in the workspace. */
export interface Parameter {
  readonly kind: "parameter";
  readonly name: string;
}

export interface Address {
  readonly base: Region | Parameter;
  readonly index: Int;
}

export interface Table {
  readonly name: string;
  readonly type: "int" | "real";
  readonly values: readonly number[];
}

export interface Counter {
  readonly kind: "counter";
  readonly name: string;
}

export type Int =
  | number
  | Counter
  | { readonly kind: "sum" | "product"; readonly left: Int; readonly right: Int }
  | { readonly kind: "entry"; readonly table: Table; readonly index: Int }
  /** A whole number in the workspace that is the same in every lane. */
  | { readonly kind: "stored"; readonly address: Address };

export interface Local {
  readonly kind: "local";
  readonly name: string;
  readonly type: ValueType;
}

/** Operations that a target prints as instructions. Their meanings are in `math/` and `intrinsics.ts`. */
const INSTRUCTIONS = [
  "add",
  "sub",
  "mul",
  "div",
  "neg",
  "fma",
  "abs",
  "sqrt",
  "floor",
  "ceil",
  "trunc",
  "min",
  "max",
  "lt",
  "leq",
  "gt",
  "geq",
  "eq",
  "neq",
  "and",
  "or",
  "xor",
  "not",
  "if",
  "scale",
  "scaleNormal",
  "exponent",
] as const;

export type Instruction = (typeof INSTRUCTIONS)[number];

export const isInstruction = (name: string): name is Instruction => INSTRUCTIONS.includes(name as Instruction);

const FROM_PLATFORM = SPELLINGS.filter(({ op }) => !op.expand && !isInstruction(op.name));

/** The other operators of the table in `math/`: functions that a target takes from its platform, a lane at a time. */
export const LIBRARY: readonly string[] = FROM_PLATFORM.map(({ name }) => name);

export const isBinary = (library: string): boolean =>
  FROM_PLATFORM.some(({ name, most }) => name === library && most > 1);

export type Value =
  | Local
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "truth"; readonly value: boolean }
  | { readonly kind: "load"; readonly address: Address }
  | { readonly kind: "integer"; readonly value: Int }
  /** An entry of a table of reals, in every lane. */
  | { readonly kind: "listed"; readonly table: Table; readonly index: Int }
  | { readonly kind: "instruction"; readonly op: Instruction; readonly args: readonly Value[] }
  | { readonly kind: "library"; readonly name: string; readonly args: readonly Value[] }
  | { readonly kind: "formula"; readonly formula: Formula; readonly args: readonly Value[] }
  /** Each lane's own entry of a table of reals. Its one argument is an index of the table, even in an idle lane. */
  | { readonly kind: "gather"; readonly table: Table; readonly args: readonly Value[] }
  /** The entry that the low bits of `bits` select, in a table whose length is a power of two. */
  | { readonly kind: "lookup"; readonly table: Table; readonly bits: Value };

export interface Definition {
  readonly kind: "define";
  readonly local: Local;
  readonly value: Value;
  readonly mutable: boolean;
  readonly note?: string | undefined;
}

export type Statement =
  | Definition
  | { readonly kind: "assign"; readonly local: Local; readonly value: Value }
  | { readonly kind: "store"; readonly address: Address; readonly value: Value }
  /** In each lane of `mask`, stores `value` at that lane's own `shift` past `address`. */
  | {
      readonly kind: "scatter";
      readonly address: Address;
      readonly shift: Value;
      readonly value: Value;
      readonly mask: Value;
    }
  /**
   * Stores `columns` polynomials in `fraction`, a multiple of WIDEST of them. Each lane takes its own row of the table,
   * which holds the constant terms, then the linear ones, and so on.
   */
  | {
      readonly kind: "interpolate";
      readonly address: Address;
      readonly columns: number;
      readonly table: Table;
      readonly terms: number;
      readonly row: Value;
      readonly fraction: Value;
    }
  /** Runs the body if the mask holds in any lane. */
  | { readonly kind: "when"; readonly mask: Value; readonly body: readonly Statement[] }
  | { readonly kind: "loop"; readonly body: readonly Statement[] }
  /** Leaves the innermost `loop` if the mask holds in any lane, or in none. Never inside a `for` of that loop. */
  | { readonly kind: "exit"; readonly mask: Value; readonly on: "any" | "none" }
  | {
      readonly kind: "for";
      readonly counter: Counter;
      readonly from: Int;
      readonly to: Int;
      /** A target with lanes to spare may do several rounds at once, and overrun `to` up to a multiple of WIDEST. */
      readonly wide: boolean;
      readonly body: readonly Statement[];
    }
  | { readonly kind: "call"; readonly routine: Routine; readonly args: readonly Address[] }
  /**
   * Each member of the team calls its own routine, and all wait for one another. The routines' parameters are those of
   * the routine that this is in, and they hold no `team` themselves. Calling them in turn has the same effect.
   */
  | {
      readonly kind: "team";
      readonly routines: readonly Routine[];
      readonly args: readonly Address[];
      /**
       * For members that each run all the other code on a workspace of their own: what they must then send. Left out
       * where sending would cost more than it saves, so that such members each call every routine.
       */
      readonly transfers?: readonly Transfer[] | undefined;
    };

/** The index of its address is a number. */
export interface Transfer {
  readonly from: number;
  readonly to: readonly number[];
  readonly address: Address;
  readonly length: number;
}

/** A pure function of reals. */
export interface Formula {
  readonly name: string;
  readonly parameters: readonly Local[];
  readonly body: readonly Definition[];
  readonly result: Value;
  /** The same function with a table of one entry for `exp`. */
  readonly untabled?: Pick<Formula, "body" | "result">;
}

export interface Routine {
  readonly name: string;
  readonly purpose: string;
  readonly parameters: readonly Parameter[];
  readonly body: readonly Statement[];
}

/** Every name in a program is a distinct identifier, and no target's keyword. */
export interface Program {
  readonly traits: Traits;
  /** The size of the team that runs one workspace. With 1 there is no `team` statement. */
  readonly members: number;
  readonly regions: readonly Region[];
  /** The length of the workspace, for one lane. */
  readonly size: number;
  /** Where known: the offset from which on nothing need last from one call to the next. */
  readonly scratch?: number;
  readonly tables: readonly Table[];
  readonly formulas: readonly Formula[];
  /** Each comes after those that it calls. The last is the entry, `advance`. */
  readonly routines: readonly Routine[];
}

export interface Kernel extends Program {
  readonly manifest: Manifest;
}
