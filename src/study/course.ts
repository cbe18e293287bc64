/** What a run needs to know of a study. It needs no compiler: `study.ts` fills it in. */

import type { Outcome } from "../engines/engine.js";
import type { Quantity } from "../kernel/protocol.js";
import type { Beat } from "../runtime/ts/beats.js";
import type { Order } from "../runtime/ts/job.js";
import type { Provenance } from "./provenance.js";
import type { Session } from "./session.js";

export interface Measured {
  readonly measures: Readonly<Record<string, number>>;
  /** By `--keep`. */
  readonly kept: boolean;
}

/** For one cell. It is given the steps in order, and asked for the beats in order. */
export interface Measurer {
  add(record: Float64Array): void;
  beat(beat: Beat, previous: Beat | undefined, next: Beat | undefined): Measured;
  /** For a beat that is not shown. */
  skip(beat: Beat, previous: Beat | undefined, next: Beat | undefined): void;
  window(from: number, to: number): Measured;
}

/** When a paced cell is stimulated, and what is shown of it. */
export interface Timetable {
  readonly from: number;
  readonly end: number;
  /** The count of the stimuli that are shown, and the time of the last. */
  readonly shownStimuli: number;
  readonly lastStimulus: number;
  /** Whether parts between `from` and `end` are left out. */
  readonly hasGaps: boolean;
  shows(time: number): boolean;
  stimulusBefore(time: number): number;
}

/** What the search for a cell's steady state found. */
export interface Steadiness {
  readonly kind: "steady" | "unsteady" | "failed";
  /** The beats in a cycle, and those that the search cost. */
  readonly period: number;
  readonly beats: number;
  /** What keeps changing, or why the cell failed. */
  readonly cause?: string;
  /** Whether the voltage is above the threshold when the stimulus comes. */
  readonly depolarised?: boolean;
}

/** One run of a study, once it is known where each cell starts. */
export interface Course {
  readonly order: Order;
  readonly timetable?: ((cell: number) => Timetable) | undefined;
  readonly measurer?: ((cell: number) => Measurer) | undefined;
  readonly steadiness?: readonly Steadiness[] | undefined;
  /** Of the runs that came before this one. */
  readonly spent?: Pick<Outcome, "counters" | "seconds"> | undefined;
}

export interface Study {
  readonly measures: readonly Quantity[];
  /** Where the measures are not of beats. An infinite end is that of the run. */
  readonly windows: readonly (readonly [from: number, to: number])[] | undefined;
  /** The terms of `curves` before the recorded columns. */
  readonly termCount: number;
  /** The numbers at the end of such a record. */
  readonly shiftCount: number;
  readonly rowsAtSteps: boolean;
  readonly filters: boolean;
  readonly summarises: boolean;
  readonly keepsGoing: boolean;
  /** What a saved state remembers beside the cells' own values. */
  readonly provenance: Provenance;
  /** Without the search for a steady state, which `course` adds. */
  sketch(order: Order): Course;
  course(session: Session): Promise<Course>;
}
