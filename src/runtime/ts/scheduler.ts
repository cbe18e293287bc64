/** Keeps one thread's lanes full of cells, and hands their records to the spool. */
import { FIELD, STATUS } from "../../kernel/protocol.js";
import type { Instance } from "./instance.js";
import type { Job } from "./job.js";
import { Lanes } from "./lanes.js";
import { ENDING, FIRST_ENDING, type Spool } from "./spool.js";

/** A thread's running totals: the cells done, with fractions, and the seconds spent. */
export const METER = { cells: 0, simulate: 1, output: 2, length: 16 } as const;

/** V8 optimises WebAssembly only between calls, and progress shows only between calls, so calls last about so many seconds. */
const FIRST_BUDGET = 16;
const [SHORT_CALL, LONG_CALL] = [0.01, 0.05];

const NONE = -1;

export class Scheduler {
  private readonly lanes: Lanes;
  private readonly cells: Int32Array;
  private readonly ending = new Float64Array(ENDING.length);
  private budget = FIRST_BUDGET;
  private finished = 0;

  constructor(
    instance: Instance,
    private readonly job: Job,
    private readonly spool: Spool,
    private readonly meter: Float64Array,
    /** In seconds. */
    private readonly clock = (): number => performance.now() / 1000,
  ) {
    this.lanes = new Lanes(instance, job);
    this.cells = new Int32Array(instance.lanes).fill(NONE);
  }

  /** Advances the lanes once. `blocked` means that the spool's reader must catch up first. */
  step(): "advanced" | "blocked" | "done" {
    const start = this.clock();
    if (!this.refill()) return this.spool.dealt ? "done" : "blocked";
    if (this.cells.some((cell) => this.spool.congested(cell))) return "blocked";
    this.lanes.advance(this.budget);
    const advanced = this.clock();
    const spent = this.collect();
    if (advanced - start > LONG_CALL) this.budget = Math.ceil(this.budget / 2);
    else if (advanced - start < SHORT_CALL && spent) this.budget = Math.min(2 * this.budget, 2 ** 30);
    (this.meter[METER.simulate] as number) += advanced - start;
    (this.meter[METER.output] as number) += this.clock() - advanced;
    return "advanced";
  }

  /** Whether any lane has a cell. */
  private refill(): boolean {
    let busy = false;
    for (let lane = 0; lane < this.cells.length; lane++) {
      if (this.cells[lane] === NONE) {
        const cell = this.spool.deal();
        if (cell === NONE) continue;
        this.cells[lane] = cell;
        this.lanes.begin(lane, cell);
      }
      busy = true;
    }
    return busy;
  }

  /** Takes records and ended cells. Returns whether it was the budget that stopped the kernel. */
  private collect(): boolean {
    const { lanes, spool, ending } = this;
    const { start, until, rowRoom } = this.job.settings;
    let spent = true;
    let underWay = 0;
    for (let lane = 0; lane < lanes.count; lane++) {
      const cell = this.cells[lane] as number;
      if (cell === NONE) continue;
      if (lanes.get(FIELD.records, lane) === rowRoom) spent = false;
      spool.write(cell, lanes.frames, lanes.take(lane, cell));
      const [time, slow] = [lanes.get(FIELD.time, lane), lanes.get(FIELD.slow, lane)];
      if (slow > 0) spool.reportSlow({ cell, status: slow, time, culprit: lanes.get(FIELD.slowCulprit, lane) });
      if (!lanes.ended(lane)) {
        underWay += (time - start) / (until - start || 1);
        continue;
      }
      for (let i = 0; i < ending.length; i++) ending[i] = lanes.get(FIRST_ENDING + i, lane);
      spool.end(cell, ending);
      lanes.set(FIELD.status, lane, STATUS.idle);
      this.cells[lane] = NONE;
      this.finished++;
      spent = false;
    }
    this.meter[METER.cells] = this.finished + underWay;
    return spent;
  }
}
