/** Where results wait until the host takes them: see `Channel` in `kernel/protocol.ts`. */

import { present } from "../../diagnostics/error.js";
import { type Channel, RECORD_COUNTS, type Span } from "../../kernel/protocol.js";
import type { Cell, Vector } from "../../kernel/vector.js";
import { gt, mul } from "../../math/arithmetic.js";
import { type Expr, FALSE } from "../../math/graph.js";
import { type Run, spanOf } from "../run.js";

/** Numbers that a lane's rows can hold. Any other channel has a share of that, beyond what it must have. */
const [ROW_SPACE, SHARE] = [4096, 1 / 8];

export class Outlet {
  pattern: Channel["pattern"];

  constructor(
    private readonly run: Run,
    readonly records: Vector,
    readonly count: Cell,
    readonly width: number,
    /** The most records that are written before the host has a turn. */
    private readonly burst: number,
  ) {}

  /** The lanes whose records the host must take before another step. */
  get full(): Expr {
    return this.burst > 0 ? gt(this.count, this.records.length / this.width - this.burst) : FALSE;
  }

  write(record: Vector, lanes: Expr): void {
    const { k } = this.run;
    const shift = k.let("shift", mul(this.count, this.width));
    k.each(this.width, (i) => k.scatter(this.records.at(i), shift, record.at(i), lanes));
    k.count(this.count, lanes);
  }
}

/** A kernel's channels. Both of its time loops write to the same ones. */
export class Channels {
  readonly outlets = new Map<string, Outlet>();
  private readonly rowSpace: number;

  constructor(private readonly run: Run) {
    this.rowSpace = run.k.traits.rowSpace ?? ROW_SPACE;
  }

  rows(mostColumns: number): Outlet {
    return this.open("rows", 0, Math.max(this.rowSpace, 4 * (mostColumns + 1)), 0);
  }

  /** For records of `width` numbers, of which a step writes at most `burst`. */
  stream(name: string, width: number, burst: number): Outlet {
    return this.open(name, width, width * (burst + Math.floor((SHARE * this.rowSpace) / width)), burst);
  }

  /** For one record of each cell. */
  single(name: string, width: number): Outlet {
    return this.open(name, width, width, 0);
  }

  /** Call it when the workspace is laid out. A cell's `memory` is a record where it lies. */
  describe(memory: Span | undefined): Channel[] {
    return [...this.outlets].map(([name, { records, width, pattern }]) =>
      name === "memory" && memory
        ? { name, ...memory, width: memory.length }
        : { name, ...spanOf(records), width, pattern },
    );
  }

  private open(name: string, width: number, length: number, burst: number): Outlet {
    const { run, outlets } = this;
    const count = (): Cell => run.field[present(RECORD_COUNTS[outlets.size])];
    const outlet = outlets.get(name) ?? new Outlet(run, run.k.vector(name, length), count(), width, burst);
    outlets.set(name, outlet);
    return outlet;
  }
}
