/** What a step computes, and at which level of composition. `explain` asks here too, so that it shows what runs. */
import { isRegular, type Lifted, variablesIn } from "../../compose/lift.js";
import type { Sym } from "../../math/graph.js";
import type { Dynamics } from "../../model/dynamics.js";
import { RATES } from "../../scheme/calls.js";
import type { SparseMatrix } from "../model/graph.js";
import { FEW_STATES } from "../model/jacobian.js";

/** Past this many states, the scalar blocks of an implicit step take too long to compile. */
const MOST_TORN = 500;

export interface Circumstances {
  readonly lifted: Lifted;
  /** Without the discrete variables. */
  readonly dynamics: Dynamics;
  readonly errorControl: boolean;
  readonly tables: boolean;
  /** The model's. It is costly, and seldom decides. */
  jacobian(): SparseMatrix;
}

/**
 * A scheme that calls the model once, at its input or output, gains nothing from shared routines, and runs as its scalar
 * blocks. So does one that sets the algebraic variables itself, which no routine of the whole model can do.
 */
export function substitutes({ lifted, dynamics, errorControl, tables, jacobian }: Circumstances): boolean {
  const [call, another] = lifted.calls.values();
  const { input, output } = lifted.scheme;
  if (!isRegular(lifted)) return true;
  const kinds = new Set(dynamics.blocks.map(({ kind }) => kind));
  if (errorControl || !call || another || call.op !== RATES || kinds.has("nonlinear")) return false;
  const state = lifted.original(call.state);
  // A table is indexed by the state or the point, and not by an unknown of Newton's.
  if (state !== output || tables || kinds.has("linear")) return state === input;
  const n = dynamics.states.length;
  return n <= FEW_STATES || (n <= MOST_TORN && jacobian().pattern.size === n);
}

/** The variables that every attempt computes. */
export function eagerVariables(lifted: Lifted, errorControl: boolean): Sym[] {
  const { output, error, family, controller } = lifted.scheme;
  const remembered = new Set([...lifted.history.values()].map(({ of }) => of));
  const judged = [error?.symbol, family?.errorBelow, family?.errorAbove, controller?.accept, controller?.next];
  return [output, ...remembered, ...(errorControl ? variablesIn(lifted, judged) : [])];
}
