/** What is measured in a study, and what that needs of its kernel. */

import type { Problem } from "../../compiler/load.js";
import { measuresOf } from "../../compiler/measures.js";
import { sensitivityOf, sensitivityQuantity } from "../../compiler/sensitivity.js";
import { recipientOf } from "../../compiler/variables.js";
import { excitationOf } from "../../compiler/voltage.js";
import { fail, present } from "../../diagnostics/error.js";
import type { Files } from "../../formats/files.js";
import { BEAT, BEAT_HEADINGS, type Quantity } from "../../kernel/protocol.js";
import type { Curves } from "../../lower/observers/curves.js";
import { symbolsIn } from "../../math/traverse.js";
import { parameterValues } from "../../model/values.js";
import type { Course, Measurer } from "../course.js";
import type { Experiment } from "../experiment.js";
import type { Session } from "../session.js";
import type { Setup } from "../setup.js";
import { givenBy } from "../starting.js";
import { CellMeasurer, type Nudge, SENSITIVE } from "./measurer.js";

/** In milliseconds. The dome of an action potential begins within this time, and no afterdepolarisation does. */
const NOTCH = 100;

export interface Measurement {
  /** The columns after the figures of a beat or the ends of a window. */
  readonly columns: readonly Quantity[];
  readonly curves: Curves;
  /** `others` counts the terms that `curves` has beside these. */
  measurerFor(session: Session, course: Course, others: number): (cell: number) => Measurer;
}

function refuseMovingStimuli({ pacing, directory, sensitivity }: Problem): void {
  const timing = new Set(symbolsIn(pacing?.stages.map(({ period }) => period) ?? []));
  const name = sensitivity.find((by) => timing.has(recipientOf(directory.get(by).variable)));
  if (name)
    fail(`the measures have no sensitivity to ${name}`, {
      cause: "it moves the stimuli, and so the spans that are measured",
      remedy: "Sweep it instead",
    });
}

export function measurementOf({ experiment, problem }: Setup, beats: Experiment["beats"], files: Files): Measurement {
  const { sensitivity, directory, dynamics } = problem;
  refuseMovingStimuli(problem);
  const excitation = beats && excitationOf({ ...problem, warn() {} }, beats);
  const measures = measuresOf(problem, files, experiment, excitation?.value);
  const plain = measures.columns.map(({ name, units }) => ({ name, units }));
  const figures = (beats ? SENSITIVE : []).map((name) => ({
    name: present(BEAT_HEADINGS[BEAT.indexOf(name)]),
    units: (name === "rest" || name === "peak" ? excitation?.voltage.units : dynamics.model.time?.units) ?? "",
  }));
  const tangents = sensitivity.flatMap((name) => measures.terms.map((term) => sensitivityOf(problem, term, name)));
  const curves = {
    terms: [...measures.terms, ...tangents],
    exact: measures.terms.length > 0,
    directions: tangents.length > 0 ? sensitivity.length : 0,
  };
  const directions = sensitivity.map((name) => ({
    name,
    symbol: recipientOf(directory.get(name).variable),
    scale: directory.get(name).scale,
  }));
  return {
    columns: [
      ...plain,
      ...sensitivity.flatMap((by) => [...figures, ...plain].map((column) => sensitivityQuantity(problem, column, by))),
    ],
    curves,
    measurerFor({ manifest, order }, { timetable }, others) {
      const termCount = curves.terms.length + others;
      const width = manifest.channels.find(({ name }) => name === "curves")?.width ?? 0;
      const measuring = {
        ...{ measures, directions, termCount, degree: (width - 2 - curves.directions) / termCount - 1 },
        threshold: beats?.threshold ?? manifest.voltage?.threshold ?? Number.NaN,
        notch: /^(s|sec|seconds?)$/i.test(manifest.time.units) ? NOTCH / 1000 : NOTCH,
      };
      const [valuesWith, givenTo] = [parameterValues(dynamics), givenBy(problem, order)];
      return (cell) => {
        const given = givenTo(cell);
        const parameters = (nudge: Nudge | undefined) => {
          if (!nudge) return valuesWith(given);
          const { symbol, scale } = present(directions[nudge.direction]);
          return valuesWith(new Map([...given, [symbol, valuesWith(given)(symbol) + nudge.size / scale]]));
        };
        return new CellMeasurer(measuring, parameters, timetable?.(cell).stimulusBefore);
      };
    },
  };
}
