/** How the hosts in C and Java name what `kernel/protocol.ts` defines. */

import {
  BEAT,
  BEAT_HEADINGS,
  COUNTERS,
  FIELD,
  FIELDS,
  type Manifest,
  RECORD_COUNTS,
  SETTINGS,
  type Settable,
} from "../kernel/protocol.js";
import { FRAME_HEADER } from "../runtime/ts/frames.js";
import { NO_THRESHOLD, NO_VOLTAGE } from "../runtime/ts/messages.js";
import { STATE_FORMAT, stateText } from "../runtime/ts/state.js";

export const COUNTS = {
  settingCount: SETTINGS.length,
  mostChannels: RECORD_COUNTS.length,
  firstCounter: FIELD[COUNTERS[0]],
  counterCount: COUNTERS.length,
  fieldCount: FIELDS.length,
  beatTime: BEAT.indexOf("time"),
  frameHeader: FRAME_HEADER,
};

export const macroName = (name: string): string => name.replace(/[A-Z]/g, "_$&").toUpperCase();

/** What a generated program needs to load and save states, and to measure beats. */
export function experimentsOf(manifest: Manifest) {
  const { channels, settable, saved = [], voltage } = manifest;
  const inputs = new Map(settable.map(({ name, input }) => [name, input]));
  const roles = new Map(saved.map(({ name, role }) => [name, role]));
  const variables = saved.map(({ name, units }) => ({ name, units }));
  const sample = stateText({ ...STATE_FORMAT, model: manifest.model, time: 0, varied: [], variables, cells: [] });
  const [head = "", middle = ""] = sample.split(/(?<=\n {2}"time": )0,\n {2}"varied": \[\]|\n {2}\]\n\}\n$/);
  const noThreshold = voltage && NO_THRESHOLD.text.replace("{variable}", () => voltage.name);
  return {
    /** The input that a name's value goes to, and what that is in a saved state. */
    recipientOf: ({ variable, input }: Settable) => ({
      input: inputs.get(variable) ?? input,
      role: roles.get(variable),
    }),
    channelOf: (name: string): number => channels.findIndex((channel) => channel.name === name),
    texts: {
      // A state's file is its head, its time and what was varied, its middle, and its cells.
      stateHead: head,
      stateMiddle: middle,
      stateFormat: STATE_FORMAT.format,
      beatHeader: `${BEAT_HEADINGS.join()}\n`,
      voltageName: voltage?.name ?? "",
      voltageUnits: voltage?.units ? ` ${voltage.units}` : "",
      /** Why there is no usual threshold, and what to do. */
      noThreshold: noThreshold ? `${noThreshold}: ${voltage.doubt}` : NO_VOLTAGE.text,
      noThresholdRemedy: (voltage ? NO_THRESHOLD : NO_VOLTAGE).remedy,
    },
  };
}
