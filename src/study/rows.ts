/** The rows that a run shows, where those are not simply the kernel's: each is its cell, its time and its columns. */

import { present } from "../diagnostics/error.js";
import { curveNodes } from "../kernel/protocol.js";
import type { Batch } from "../runtime/ts/frames.js";
import type { Job } from "../runtime/ts/job.js";
import type { Course } from "./course.js";
import { type Reader, readBatch, type Session } from "./session.js";

/** Values at one time that differ by more than this share make a jump. */
const JUMP = 1e-9;

export class RowMaker {
  /** Points of the steps that lie ahead of the rows. */
  private ahead: number[][] = [];
  private latest: number[] = [];

  /** `onPoint` gets the rows, and between them what the steps saw. */
  constructor(
    private readonly session: Session,
    private readonly job: Job,
    private readonly course: Course,
    private readonly onPoint: ((point: ArrayLike<number>) => void) | undefined,
  ) {}

  /** Whether the kernel's own rows will do. */
  get isPlain(): boolean {
    const { session, course, onPoint } = this;
    return (
      !onPoint &&
      !session.study?.rowsAtSteps &&
      !course.timetable?.(0).hasGaps &&
      !course.steadiness?.some(({ kind }) => kind === "failed")
    );
  }

  take(batch: Batch): Float64Array {
    const { session, job, onPoint } = this;
    const atSteps = session.study?.rowsAtSteps && job.settings.end > job.settings.start;
    const rows: number[][] = [];
    const curves: Reader = (cell, record) => {
      const points = this.pointsOf(cell, record);
      const [first, last] = [present(points[0]), present(points.at(-1))];
      const jumps = first.some((value, i) => !(Math.abs(value - (this.latest[i] as number)) <= JUMP * Math.abs(value)));
      if (atSteps) rows.push(...(jumps ? [first, last] : [last]));
      if (onPoint) this.ahead.push(...points);
      this.latest = last;
    };
    readBatch(session, job, batch, {
      rows: atSteps ? undefined : (cell, numbers) => rows.push([cell, ...numbers]),
      curves: atSteps || onPoint ? curves : undefined,
    });
    const shown = rows.filter((row) => this.shows(row));
    if (onPoint) this.draw(shown, onPoint);
    return Float64Array.from(shown.flat());
  }

  private shows([cell = 0, time = 0]: readonly number[]): boolean {
    const { course } = this;
    const { shownFrom } = (course.order.plans?.[cell] ?? course.order.plan).settings;
    const timetable = course.timetable?.(cell);
    if (course.steadiness?.[cell]?.kind === "failed") return false;
    return (timetable?.shows(time) ?? true) && time >= shownFrom - 1e-9 * Math.abs(time);
  }

  private pointsOf(cell: number, record: Float64Array): number[][] {
    const { session, job } = this;
    const skipped = session.study?.termCount ?? 0;
    const width = skipped + job.columns.length;
    const [start = 0, end = 0] = record;
    return curveNodes((record.length - 2 - (session.study?.shiftCount ?? 0)) / width - 1).map((node, n) => [
      cell,
      node === 1 ? end : start + node * (end - start),
      ...record.subarray(2 + n * width + skipped, 2 + (n + 1) * width),
    ]);
  }

  private draw(rows: readonly number[][], onPoint: (point: ArrayLike<number>) => void): void {
    let next = 0;
    for (const row of rows) {
      const [cell = 0, time = 0] = row;
      for (
        let point = this.ahead[next];
        point && ((point[0] as number) - cell || (point[1] as number) - time) <= 0;
        point = this.ahead[++next]
      ) {
        if (this.shows(point)) onPoint(point);
      }
      onPoint(row);
    }
    this.ahead = this.ahead.slice(next);
  }
}
