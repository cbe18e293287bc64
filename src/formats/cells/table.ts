/** A table of numbers under a row of names, as people and spreadsheets write it. */
import type { Place, Source } from "../../diagnostics/diagnostic.js";
import { fail } from "../../diagnostics/error.js";
import { DecimalReader } from "./decimals.js";
import { type Field, type Row, Sheet } from "./fields.js";
import { findHeader } from "./header.js";
import { Variables } from "./variables.js";

/** Its text is its name. A column without one must be empty. */
export interface Column extends Field {
  readonly numeric: boolean;
}

/** The numeric columns, in the file's order. */
export interface Numbers {
  readonly names: string[];
  /** Where each name stands. */
  readonly places: Place[];
  readonly count: number;
  /** Row by row. */
  readonly values: Float64Array;
}

export function refuseNameless(place: Field, hint = ""): never {
  return fail(`"${place.text}" is in a column without a name`, {
    place,
    remedy: `Name the column or remove it.${hint}`,
  });
}

export class Table {
  readonly header: readonly Field[];
  /** The next row that is not empty. It has no fields below the last. */
  row: readonly Field[] = [];
  private readonly sheet: Sheet;
  private readonly delimiter: string | undefined;
  private next: number;

  /** The remedy is for a table without a header. */
  constructor(source: Source, remedy: string, variables = new Variables([])) {
    this.sheet = new Sheet(source);
    const header = findHeader(this.sheet, variables);
    if (!header) {
      const cause = source.text.trim() ? "expected a row of names" : "the file is empty";
      fail(`${source.file} has no header`, { place: { source, offset: 0 }, cause, remedy });
    }
    this.header = header.fields;
    this.delimiter = header.delimiter;
    this.next = this.endOf(header, header.start);
    this.advance();
  }

  private endOf({ end }: Row, offset: number): number {
    const place = { source: this.sheet.source, offset };
    return end ?? fail("a quote in this row is not closed where its field ends", { place });
  }

  advance(): void {
    for (this.row = []; this.row.length === 0 && this.next < this.sheet.text.length; ) {
      // A single column may have decimal commas.
      const row = this.sheet.rowAt(this.next, this.delimiter ?? ";");
      this.next = this.endOf(row, this.next);
      if (row.fields.some(({ text }) => text)) this.row = row.fields;
    }
  }

  /** A row that is too short goes on with empty fields. */
  field(column: number): Field {
    return this.row[column] ?? { source: this.sheet.source, offset: this.row.at(-1)?.offset ?? 0, text: "" };
  }

  /** Reads the remaining rows. `onText` gets the fields of the other named columns. The remedy is for a lack of rows. */
  read(
    columns: readonly Column[],
    remedy: string,
    onText?: (field: Field, column: number) => void,
  ): Numbers & { readonly rowStarts: readonly number[] } {
    const taken = new Set<string>();
    for (const place of columns.filter(({ text }) => text)) {
      if (taken.has(place.text))
        fail(`there are two columns named ${place.text}`, { place, remedy: "Remove one of them." });
      taken.add(place.text);
    }
    const decimals = new DecimalReader(this.delimiter === ";" ? "," : ".");
    const hint = this.delimiter === "," ? " Decimal commas need semicolons between columns." : "";
    const values: number[] = [];
    const rowStarts: number[] = [];
    for (; this.row.length > 0; this.advance()) {
      rowStarts.push(this.field(0).offset);
      for (let at = 0; at < Math.max(columns.length, this.row.length); at++) {
        const [column, field] = [columns[at], this.field(at)];
        if (column?.numeric) values.push(decimals.read(field, column.text));
        else if (column?.text) onText?.(field, at);
        else if (field.text) refuseNameless(field, column ? "" : hint);
      }
    }
    decimals.finish();
    const count = rowStarts.length;
    if (count === 0) fail(`${this.sheet.source.file} has no row of numbers`, { place: columns[0], remedy });
    const places = columns.filter(({ numeric }) => numeric);
    return { names: places.map(({ text }) => text), places, count, values: Float64Array.from(values), rowStarts };
  }
}
