/** An observer sees each accepted step, changes nothing of the run, and writes to a channel of its own. */

import type { Int } from "../../kernel/ir.js";
import type { Vector } from "../../kernel/vector.js";
import { stored } from "../../kernel/vector.js";
import { any } from "../../math/arithmetic.js";
import { type Expr, FALSE } from "../../math/graph.js";
import type { ModelParts } from "../model/code.js";
import type { BlockGraph } from "../model/graph.js";
import type { Channels, Outlet } from "./channel.js";

/** The step that has just been accepted, which begins at the run's time. */
export interface AcceptedStep {
  /** The length of what counts of it, and where that ends. */
  readonly span: Expr;
  readonly end: Expr;
  readonly fixed: boolean;
  /** Whether the state is known inside a step. Otherwise it is taken to be straight. */
  readonly interpolates: boolean;
  /** Puts the state at a fraction of the span in the model's point: the states `reads`, or all. */
  place(fraction: Expr, reads?: readonly number[]): void;
  /** The model with its switches as the step held them. It knows the observation's `terms`. */
  graph(): BlockGraph;
  /** With sensitivities: the tangent of the time of the edge that ends the step, 0 without an edge, or NaN if it has none. */
  edgeShift?(direction: number): Expr;
}

export interface Observer {
  /** The lanes in which it looks inside every step, so that the interpolant must be accurate. */
  readonly looksInside?: Expr;
  start?(fresh: Expr): void;
  observe?(accepted: Expr): void;
  /** After each row, whose columns after the time `shownAt` gives. */
  row?(written: Expr, shownAt: (column: Int) => Expr): void;
  /** At the last row. `finals` holds the values of the observation's own. */
  finish?(lanes: Expr, finals: Vector): void;
}

/** An observer as it is asked for. Each time loop of a kernel makes its own from this. */
export interface Observation {
  /** What it evaluates inside steps, and at the last row, in the model's symbols. */
  readonly terms?: readonly Expr[];
  readonly finals?: readonly Expr[];
  observer(parts: ModelParts, step: AcceptedStep, channels: Channels): Observer;
}

/** What a kernel reports. */
export interface Recording {
  /** What a column can show, in the model's symbols, and where their values are computed. The finals follow them. */
  readonly observables: readonly Expr[];
  readonly observed: Vector;
  /** Where the host says which of them to show. */
  readonly columns: Vector;
  readonly rows: Outlet | undefined;
  /** For a kernel whose failures are results like any other. */
  readonly endings: Outlet | undefined;
  readonly observations: readonly Observation[];
  readonly channels: Channels;
}

export const termsOfAll = ({ observations }: Recording): Expr[] => observations.flatMap(({ terms = [] }) => terms);

export const finalsOf = (observations: readonly Observation[]): Expr[] =>
  observations.flatMap(({ finals = [] }) => finals);

/** All of a time loop's observers, as one. */
export class Observers {
  private readonly all: readonly Observer[];

  constructor(
    parts: ModelParts,
    step: AcceptedStep,
    private readonly recording: Recording,
  ) {
    this.all = recording.observations.map((wanted) => wanted.observer(parts, step, recording.channels));
  }

  get looksInside(): Expr {
    return any(this.all.map(({ looksInside }) => looksInside ?? FALSE));
  }

  /** The lanes whose records the host must take before another step. */
  get full(): Expr {
    return any([...this.recording.channels.outlets.values()].map(({ full }) => full));
  }

  start(fresh: Expr): void {
    for (const observer of this.all) observer.start?.(fresh);
  }

  observe(accepted: Expr): void {
    for (const observer of this.all) observer.observe?.(accepted);
  }

  row(written: Expr): void {
    const { observed, columns } = this.recording;
    for (const observer of this.all) observer.row?.(written, (column) => observed.at(stored(columns.at(column))));
  }

  finish(lanes: Expr): void {
    const { observables, observed, observations } = this.recording;
    let at = observables.length;
    for (const [i, { finals = [] }] of observations.entries()) {
      this.all[i]?.finish?.(lanes, observed.slice(at, finals.length));
      at += finals.length;
    }
  }
}
