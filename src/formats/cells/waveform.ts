/** A waveform: a table with a column for the time, which is the first unless another is named so. */
import type { Place, Source } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import { listOf, suggestion } from "../../diagnostics/wording.js";
import type { Samples } from "../../math/waveform.js";
import { Table } from "./table.js";

interface Request {
  readonly column: string | undefined;
  readonly place: Place;
}

/** In order of preference, perhaps with units. A capital T is as likely a temperature or a tension. */
const TIME_NAMES = [/^time\s*([([/].*)?$/i, /^t\s*([([/].*)?$/];

const clockAmong = (names: readonly string[]): number =>
  TIME_NAMES.map((pattern) => names.findIndex((name) => pattern.test(name))).find((at) => at >= 0) ?? 0;

/** The names of the time's column and the value's. */
function chooseColumns(source: Source, names: string[], header: Place | undefined, { column, place }: Request) {
  const clock = clockAmong(names);
  const [time, others] = [names[clock], names.toSpliced(clock, 1)];
  if (others.length === 0)
    fail(`${source.file} has only one column`, { place: header, remedy: "Give the time, and then the value" });
  if (column === undefined && others.length > 1) {
    fail(`${source.file} has several columns of values`, {
      place,
      cause: listOf(others),
      remedy: `Name one after the file, as in "${source.file}", "${others[0]}"`,
    });
  }
  if (column !== undefined && !others.includes(column)) {
    const remedy = suggestion(column, others) ?? `Beside the time it has ${listOf(others)}`;
    fail(`${source.file} has no column of values named ${column}`, { place, remedy });
  }
  return [present(time), column ?? present(others[0])];
}

/** `column` may be left out where there is only one beside the time. `place` is where the file is asked for. */
export function readWaveform(source: Source, column: string | undefined, place: Place): Samples {
  const table = new Table(source, "Start with a row that names the columns, such as time,V.");
  const all = [...new Set(table.header.map(({ text }) => text).filter(Boolean))];
  const chosen = chooseColumns(source, all, table.header[0], { column, place });
  const columns = table.header.map((field) => ({ ...field, numeric: chosen.includes(field.text) }));
  const { names, count, values, rowStarts } = table.read(columns, "Add a row for each sample, below the header.");
  const clock = clockAmong(names);
  const columnAt = (at: number): number[] =>
    Array.from({ length: count }, (_, row) => values[row * names.length + at] as number);
  const times = columnAt(clock);
  const back = times.findIndex((time, row) => time < (times[row - 1] ?? time));
  if (back >= 0) {
    fail(`${names[clock]} goes back from ${times[back - 1]} to ${times[back]}`, {
      place: { source, offset: rowStarts[back] ?? 0 },
      remedy: "Sort the rows by time. If another column is the time, name it time",
    });
  }
  return { times, values: columnAt(1 - clock) };
}
