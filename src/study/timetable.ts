/** Stages of pacing, as times. */
import type { Stage } from "../compiler/pacing.js";
import { present } from "../diagnostics/error.js";
import type { Timetable } from "./course.js";

export interface Showing {
  readonly start: number;
  /** How many beats are shown: the last of each period of a list, and otherwise the last of all. */
  readonly last: number | undefined;
  readonly isList: boolean;
  /** Where the user gives times, and not beats. */
  readonly from: number | undefined;
  readonly end: number | undefined;
}

/** A time that is on a stimulus but for rounding counts as that. */
const SLACK = 1e-9;

export function timetableOf(stages: readonly Stage[], showing: Showing): Timetable {
  const { start, last = Number.POSITIVE_INFINITY, isList, from: earliest = start } = showing;
  let [end, later] = [start, stages.reduce((sum, { count }) => sum + count, 0)];
  const spans = stages.map(({ period, count }) => {
    later -= count;
    const [origin, shown] = [end, Math.max(0, Math.min(count, isList ? last : last - later))];
    end = origin + count * period;
    return { origin, period, shown, from: origin + (count - shown) * period, to: end };
  });
  const hidden = spans.map(({ from, period, shown }) =>
    Math.min(shown, Math.max(0, Math.ceil((earliest - from) / period - SLACK))),
  );
  const visible = spans.filter(({ shown }) => shown > 0);
  return {
    from: Math.max(earliest, visible[0]?.from ?? start),
    end: showing.end ?? end,
    shownStimuli: visible.reduce((sum, { shown }) => sum + shown, 0) - hidden.reduce((sum, count) => sum + count),
    lastStimulus: end - present(stages.at(-1)).period,
    hasGaps: visible.some(({ from }, i) => i > 0 && from > present(visible[i - 1]).to),
    shows: (time) =>
      visible.some(({ from, to, period }) => time >= from - SLACK * period && time <= to + SLACK * period),
    stimulusBefore(time) {
      const { origin, period } = spans.findLast((span) => span.origin <= time) ?? present(spans[0]);
      return origin + period * Math.floor((time - origin) / period + SLACK);
    },
  };
}
