import { STATUS } from "../../kernel/protocol.js";
import type { Cell } from "../../kernel/vector.js";
import { add, and, div, ge, gt, mul, not, or, select, sub } from "../../math/arithmetic.js";
import { abs, floor, max } from "../../math/functions.js";
import { convert, type Expr, FALSE, ZERO } from "../../math/graph.js";
import { symbolsIn } from "../../math/traverse.js";
import type { Dynamics } from "../../model/dynamics.js";
import { neededFor } from "../../structure/blocks.js";
import { Watch } from "../events/watch.js";
import { checkStepCount } from "../guards/pace.js";
import { ModelCode, type ModelParts, modelGraph, ratesOf, resetTermsOf } from "../model/code.js";
import { Switches } from "../model/switches.js";
import { type AcceptedStep, Observers, termsOfAll } from "../observers/observer.js";
import { Rows } from "../observers/rows.js";
import { Stepper, takesPhi } from "../step/stepper.js";
import type { Integration, Stepping } from "./loop.js";

/** How far a time may be from a whole number of steps through rounding, in steps. They count from `origin`. */
const slackOf = (steps: Expr, origin: Expr): Expr => mul(1e-12, max(max(abs(steps), abs(origin)), 1000));

const nearest = (steps: Expr): Expr => floor(add(steps, 0.5));

const isOffGrid = (steps: Expr, origin: Expr = ZERO): Expr =>
  gt(abs(sub(steps, nearest(steps))), slackOf(steps, origin));

function triggersReadTime({ blocks, resets, time }: Dynamics): boolean {
  return neededFor(blocks, symbolsIn(resets.map(({ trigger }) => trigger))).symbols.has(time);
}

/** The scheme sees the model as written. Modes serve only to tell a test that is met from one that is jumped over. */
function watchResets(parts: ModelParts): Watch | undefined {
  const { k } = parts.run;
  const terms = resetTermsOf(parts);
  if (terms.length === 0) return undefined;
  const cells = { time: parts.time, live: k.cell("live"), slack: k.cell("slack") };
  const switches = new Switches(k, cells, parts.constants.isSteady, false);
  const graph = modelGraph(parts, terms, switches.transform);
  return new Watch(parts, graph, switches, []);
}

/**
 * Steps at exactly n·dt from the start. With `between`, a row off that grid gets a shorter step of its own from the last
 * grid point, which keeps the scheme's order and stability and leaves the trajectory alone.
 */
export class FixedSteps implements Stepping {
  readonly rows: Rows;
  readonly observers: Observers;
  private readonly parts: ModelParts;
  private readonly stepper: Stepper;
  private readonly watch: Watch | undefined;
  /** The last step before the next row, whether that row lies beyond it, and whether its own step has been taken. */
  private readonly row: Readonly<Record<"step" | "offGrid" | "reached", Cell>>;
  /** The start, in steps. */
  private readonly origin: Cell;

  constructor(
    { parts, scheme, classes, recording }: Integration,
    private readonly between: boolean,
  ) {
    const { k, state, field } = parts.run;
    const model = new ModelCode(parts, modelGraph(parts, ratesOf(parts)), takesPhi(scheme));
    const stepper = new Stepper(model, scheme, classes, false);
    const step: AcceptedStep = {
      span: stepper.step,
      end: add(field.time, stepper.step),
      fixed: true,
      interpolates: false,
      place(fraction, reads = state.cells().map((_, i) => i)) {
        for (const i of reads) k.set(parts.point.at(i), select(fraction, stepper.output.at(i), state.at(i)));
      },
      graph: () => modelGraph(parts, termsOfAll(recording)),
    };
    [this.parts, this.stepper] = [parts, stepper];
    this.observers = new Observers(parts, step, recording);
    this.rows = new Rows(parts, recording, [...ratesOf(parts), ...resetTermsOf(parts)]);
    this.watch = watchResets(parts);
    this.row = k.cells("row", ["step", "offGrid", "reached"]);
    this.origin = k.cell("origin");
  }

  get rowIsDue(): Expr {
    return and(this.atRow, or(not(this.offGrid), this.row.reached));
  }

  get arrived(): Expr {
    return and(this.atRow, not(this.rows.remain));
  }

  start(fresh: Expr): void {
    const { run } = this.parts;
    const { k, field } = run;
    const { step, order, scheme } = this.stepper;
    // A start on the grid from 0 gives that grid's very times.
    const steps = k.let("steps", div(field.start, field.dt));
    k.set(this.origin, select(isOffGrid(steps), steps, nearest(steps)));
    this.watch?.settle({ lanes: fresh, fresh, gridTime: field.time });
    this.restart(fresh);
    checkStepCount(run, field.dt, fresh);
    k.set(step, field.dt);
    k.set(order, scheme.family?.highest ?? 0);
    this.afterRow(fresh);
  }

  resume(lanes: Expr, changed: Expr): void {
    const { k, field } = this.parts.run;
    k.when(changed, () => {
      this.settle(changed, field.time);
      this.restart(changed);
    });
    this.afterRow(lanes);
  }

  placeRow(): void {
    const { k, state } = this.parts.run;
    k.fill(this.parts.point, (i) => select(this.offGrid, this.stepper.output.at(i), state.at(i)));
  }

  /** Aims at the next row. */
  afterRow(lanes: Expr): void {
    const { row, rows } = this;
    const { k, field } = this.parts.run;
    const steps = k.let("steps", div(sub(rows.time, field.start), field.dt));
    k.set(row.offGrid, and(rows.remain, isOffGrid(steps, this.origin)));
    k.set(row.step, select(this.offGrid, floor(steps), nearest(steps)));
    k.set(row.reached, 0, lanes);
  }

  step(spend: () => Expr): void {
    const { run, dynamics } = this.parts;
    const { k, field } = run;
    k.set(run.activeFlag, run.running);
    k.loop(() => {
      // The trigger t > 5 fires after a row at 5, but before the step from there.
      if (triggersReadTime(dynamics))
        this.settle(run.active, add(field.time, mul(2, slackOf(field.steps, this.origin), field.dt)));
      const aside = k.let("aside", and(this.offGrid, this.atRow));
      this.attempt(aside);
      this.commit(aside);
      const due = and(run.active, or(this.atRow, gt(run.fault, 0)));
      k.exit("any", or(spend(), this.observers.full, gt(field.status, STATUS.running), due));
    });
    run.stopFaulty(run.active);
  }

  /** The lanes in `aside` step only as far as their row. */
  private attempt(aside: Expr): void {
    const { stepper } = this;
    const { run } = this.parts;
    const { k, field } = run;
    if (this.between) k.set(stepper.step, select(aside, sub(this.rows.time, field.time), field.dt));
    stepper.attempt(aside);
    run.checkFinite(stepper.output, run.active, STATUS.nonFinite);
    // A branch, and not a mask, so that the next step need not wait for this test.
    k.when(and(run.active, gt(run.fault, 0)), () => {
      stepper.traceFault(run.active);
      run.stopFaulty(run.active);
      k.set(run.activeFlag, run.running);
    });
  }

  private commit(aside: Expr): void {
    const { stepper, rows } = this;
    const { run } = this.parts;
    const { k, field } = run;
    const taken = k.let("taken", and(run.active, not(aside)));
    this.observers.observe(or(taken, and(run.active, ge(rows.time, field.until))));
    // The host has taken each lane that is not running, so its state is never read again.
    k.copy(run.state, stepper.output, not(aside));
    if (this.between) k.set(this.row.reached, aside);
    if (stepper.iterates) run.raisePeaks();
    stepper.history.push(taken);
    k.count(field.steps, taken);
    k.set(field.time, mul(add(this.origin, field.steps), field.dt));
    k.set(stepper.restarted, 0, taken);
    this.settle(taken, select(and(this.atRow, not(this.offGrid)), rows.time, field.time));
    rows.followRoots(taken);
  }

  private settle(lanes: Expr, time: Expr): void {
    if (!this.watch) return;
    const { k, field } = this.parts.run;
    const applied = this.watch.settle({ lanes, gridTime: k.let("grid_time", time) });
    k.count(field.events, applied);
    this.restart(applied);
  }

  private restart(lanes: Expr): void {
    const { k, field } = this.parts.run;
    k.set(this.stepper.restarted, 1, lanes);
    this.stepper.history.clear(field.dt, lanes);
  }

  private get atRow(): Expr {
    return ge(this.parts.run.field.steps, this.row.step);
  }

  private get offGrid(): Expr {
    return this.between ? convert(this.row.offGrid, "truth") : FALSE;
  }
}
