/** A job and its outcome, as `server.c` and `Server.java` read and write them. */
import { COUNTERS, FIELD, FIELDS, type Field, SETTINGS } from "../../kernel/protocol.js";
import type { Job } from "../../runtime/ts/job.js";
import type { Failure } from "../../runtime/ts/messages.js";
import type { Outcome } from "../engine.js";

export function encodeJob(job: Job, threads: number): Uint8Array {
  const { channels, inputs, varied } = job;
  const head = [
    SETTINGS.map((name) => job.settings[name]),
    [job.cells, threads, Number(job.csv), Number(job.numbered), job.columnsAt, job.inputsAt],
    [inputs.length, channels.length, varied.length],
    channels.flatMap(({ offset, length, width }) => [offset, length, width]),
    varied,
    job.columns,
    [...inputs],
  ].flat();
  const doubles = new Float64Array(head.length + job.values.length);
  doubles.set(head);
  doubles.set(job.values, head.length);
  return new Uint8Array(doubles.buffer);
}

/** A cell, or -1 for none, and its fields. */
function endingOf(numbers: Float64Array) {
  const field = (name: Field): number => numbers[1 + FIELD[name]] as number;
  return { cell: numbers[0] as number, field };
}

export function decodeSlow(numbers: Float64Array): Failure {
  const { cell, field } = endingOf(numbers);
  return { cell, time: field("time"), status: field("slow"), culprit: field("slowCulprit") };
}

export function decodeOutcome(numbers: Float64Array): Outcome {
  const [lanes = 0, threads = 0, simulate = 0, output = 0, ...counts] = numbers;
  const endings = numbers.subarray(4 + COUNTERS.length);
  const [{ cell, field }, slid] = [endingOf(endings), endingOf(endings.subarray(1 + FIELDS.length))];
  return {
    lanes,
    threads,
    seconds: { simulate, output },
    counters: Object.fromEntries(COUNTERS.map((name, i) => [name, counts[i]])) as Outcome["counters"],
    ...(cell >= 0 && { failure: { cell, time: field("time"), status: field("status"), culprit: field("culprit") } }),
    ...(slid.cell >= 0 && { slid: { cell: slid.cell, time: slid.field("slidAt") } }),
  };
}
