/** The outline of `advance`, as `kernel/protocol.ts` describes it. Fixed steps and error control each fill it in. */

import type { StateClass } from "../../compose/classes.js";
import { COUNTERS, ENDED, STATUS } from "../../kernel/protocol.js";
import { add, and, eq, ge, gt, not, or, select } from "../../math/arithmetic.js";
import { within } from "../../math/functions.js";
import type { Expr } from "../../math/graph.js";
import { TRUE } from "../../math/graph.js";
import type { Scheme } from "../../scheme/scheme.js";
import type { ModelParts } from "../model/code.js";
import type { Outlet } from "../observers/channel.js";
import type { Observers, Recording } from "../observers/observer.js";
import type { Rows } from "../observers/rows.js";
import type { Run } from "../run.js";
import type { Resumption } from "./resume.js";

/** What a time loop is built from. */
export interface Integration {
  readonly parts: ModelParts;
  readonly scheme: Scheme;
  readonly classes: readonly StateClass[];
  readonly recording: Recording;
  /** Left out of a kernel whose cells never go on. */
  readonly resumption: Resumption | undefined;
}

/** One way of taking steps. */
export interface Stepping {
  readonly rows: Rows;
  readonly observers: Observers;
  /** Where the next row can be written, and where the lane has come to `until`. */
  readonly rowIsDue: Expr;
  readonly arrived: Expr;
  start(fresh: Expr): void;
  /** Puts the state of the next row in the model's point. */
  placeRow(): void;
  afterRow(written: Expr): void;
  /** Attempts at least one step. `spend` counts an attempt, and tells whether the budget is gone. */
  step(spend: () => Expr): void;
  /** Takes lanes that go on. Those that have `changed` must forget what they knew of their past. */
  resume(lanes: Expr, changed: Expr): void;
}

export function timeLoop({ parts, recording, resumption }: Integration, stepping: Stepping): void {
  const { run } = parts;
  const { k, field } = run;
  const { rows, observers } = stepping;
  resumption?.reopen();
  // What follows from the inputs is then scratch. A cell that goes on may have been given other parameters since.
  const forgets = k.traits.sharesScratch === true && !resumption;
  const atEntry = forgets ? k.whenLater(TRUE) : undefined;
  const atStart = k.whenLater(k.let("fresh", eq(field.status, STATUS.fresh)));
  const completeResumption = resumption?.emit(parts, stepping);

  const [spent, budget] = [
    k.variable("spent", 0),
    k.let("budget", select(field.budget, field.budget, Number.POSITIVE_INFINITY)),
  ];
  const spend = (): Expr => {
    k.set(spent, add(spent, 1));
    return ge(spent, budget);
  };
  const afterRow = (written: Expr): void => {
    observers.row(written);
    const last = k.let("last", and(written, not(rows.remain)));
    k.when(last, () => observers.finish(last));
    // A cell that never goes on need not commit the step that holds its last row.
    if (!resumption) k.set(field.status, STATUS.finished, last);
    stepping.afterRow(written);
  };
  const due = and(run.running, rows.remain, stepping.rowIsDue);
  k.loop(() => {
    rows.write(due, () => stepping.placeRow(), afterRow);
    resumption?.stop(and(run.running, stepping.arrived, not(due)), rows);
    k.exit("any", or(due, observers.full, gt(field.status, STATUS.running), ge(spent, budget)));
    k.exit("none", run.running);
    stepping.step(spend);
  });
  if (recording.endings) reportEndings(run, recording.endings);

  // Only now is it known what was hoisted, and which roots are followed.
  const derive = k.procedure("derive", "Computes what depends only on the parameters.", () =>
    parts.optimiser.prepare(),
  );
  atStart(startProcedure(parts, stepping, derive));
  atEntry?.(() => {
    parts.constants.recompute(parts.roots);
    derive();
  });
  completeResumption?.(derive);
}

/** A host stops at a cell that has failed, so here none has. One that crawls would hold up the rest, and fails too. */
function reportEndings({ k, field, running }: Run, { records, count }: Outlet): void {
  const crawls = k.let("crawls", and(running, within(field.slow, STATUS.slowByError, STATUS.slowByEvents)));
  k.set(field.culprit, field.slowCulprit, crawls);
  k.set(field.status, field.slow, crawls);
  const ended = k.let("ended", ge(field.status, STATUS.finished));
  for (const [i, name] of ENDED.entries()) k.set(records.at(i), field[name]);
  k.set(count, ended);
  k.set(field.status, STATUS.finished, ended);
}

function startProcedure(
  { run, constants, roots, tangents }: ModelParts,
  stepping: Stepping,
  derive: () => void,
): () => void {
  const { k, field } = run;
  return k.procedure("start", "Begins the cells of the fresh lanes.", () => {
    const lanes = k.let("fresh", eq(field.status, STATUS.fresh));
    for (const cell of [...COUNTERS.map((name) => field[name]), field.slid, run.fault]) k.set(cell, 0, lanes);
    k.set(field.time, field.start, lanes);
    k.set(field.status, STATUS.running, lanes);
    k.set(run.activeFlag, lanes);
    constants.initialise(lanes, roots, tangents?.atStart);
    const hoist = k.whenLater(lanes);
    stepping.rows.start(lanes);
    stepping.start(lanes);
    stepping.observers.start(lanes);
    hoist(derive);
    run.stopFaulty(lanes);
  });
}
