/** The least stimulus that captures, by bisection on the strength of the last one. All cells take each trial in one job. */

import { STRENGTH } from "../compiler/pacing.js";
import { warning } from "../diagnostics/diagnostic.js";
import { CellstepError, present } from "../diagnostics/error.js";
import { STATUS } from "../kernel/protocol.js";
import { beatOf, identityOf } from "../runtime/ts/beats.js";
import { equalCells, jobOf, withColumns } from "../runtime/ts/job.js";
import { failureDiagnostic } from "../runtime/ts/messages.js";
import { readJob, type Session } from "./session.js";
import type { Threshold } from "./simulation.js";

const STRONGEST = 64;
/** The relative width of the last bracket. */
const PRECISION = 1e-3;
/** A cell that fires with so weak a stimulus fires without one. */
const WEAKEST = 2 ** -20;

export async function thresholdsOf(session: Session, amplitudeOf: (cell: number) => number): Promise<Threshold[]> {
  const { manifest, warn } = session;
  const course = await present(session.study).course(session);
  const base = course.order.population ?? equalCells(1);
  const cells = Array.from({ length: base.count }, () => ({ low: 0, high: Number.POSITIVE_INFINITY, next: 1 }));
  const isOpen = ({ low, high }: (typeof cells)[number]): boolean =>
    low < STRONGEST && high > WEAKEST && !(high - low <= PRECISION * low);

  while (cells.some(isOpen)) {
    const population = withColumns(base, [STRENGTH], (cell) => present(cells[cell]).next);
    const job = jobOf(manifest, { ...course.order, population });
    const [captured, failed] = [new Set<number>(), new Set<number>()];
    await readJob(session, job, {
      beats(cell, figures) {
        if (beatOf(cell, figures).time >= present(course.timetable)(cell).lastStimulus) captured.add(cell);
      },
      endings(cell, [status = 0, time = 0, culprit = 0]) {
        if (status === STATUS.finished) return;
        // A model need not survive a stimulus that is many times its own.
        if (present(cells[cell]).next > 1) return void failed.add(cell);
        const circumstances = { ...job, numbered: session.order.population !== undefined };
        throw new CellstepError([failureDiagnostic(manifest, circumstances, { cell, status, time, culprit })]);
      },
    });
    for (const [index, cell] of cells.entries()) {
      if (!isOpen(cell)) continue;
      if (captured.has(index)) cell.high = cell.next;
      else cell.low = failed.has(index) && !Number.isFinite(cell.high) ? STRONGEST : cell.next;
      if (isOpen(cell)) cell.next = Number.isFinite(cell.high) ? (cell.low + cell.high) / 2 : 2 * cell.low;
    }
  }

  const multiples = cells.map(({ high }) => (high <= WEAKEST ? 0 : Number.isFinite(high) ? high : Number.NaN));
  const say = (count: number, message: string): void => {
    if (count > 0)
      warn(warning(message + (session.order.population ? `, in ${count} of the ${base.count} cells` : "")));
  };
  say(multiples.filter(Number.isNaN).length, `no stimulus of up to ${STRONGEST} times the model's own captures`);
  say(multiples.filter((multiple) => multiple === 0).length, "there is a beat without any stimulus");
  return multiples.map((multiple, cell) => ({
    ...identityOf(cell, session.order.population),
    amplitude: multiple * amplitudeOf(cell),
    multiple,
  }));
}
