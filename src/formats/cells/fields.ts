/** Cuts a table's text into rows and fields. A CSV library would take a quote after padding for text. */
import type { Place, Source } from "../../diagnostics/diagnostic.js";

export interface Field extends Place {
  readonly text: string;
}

export interface Row {
  readonly fields: readonly Field[];
  /** Where the next row starts, or undefined if a quote is not closed where its field ends. */
  readonly end: number | undefined;
}

/** A spreadsheet keeps the quotes of a padded field, and saves them within its own. */
const bare = (text: string): string => text.trim().replace(/^"(.*)"$/s, (_, inner: string) => inner.trim());

export class Sheet {
  /** With one kind of line end, of space and of minus. It keeps its length, so that offsets stay as they are. */
  readonly text: string;

  constructor(readonly source: Source) {
    const lines = source.text.replaceAll("\r\n", " \n").replaceAll("\r", "\n");
    this.text = lines.replace(/[^\S \t\n]/g, " ").replaceAll("\u2212", "-");
  }

  rowAt(start: number, delimiter: string): Row {
    const { source, text } = this;
    const endsField = (at: number): boolean => at >= text.length || text[at] === "\n" || text[at] === delimiter;
    const afterPadding = (from: number): number => {
      let at = from;
      while (!endsField(at) && " \t".includes(text.charAt(at))) at++;
      return at;
    };
    const fields: Field[] = [];
    for (let offset = start; ; ) {
      const first = afterPadding(offset);
      let closing = text[first] === '"' ? text.indexOf('"', first + 1) : -1;
      while (closing >= 0 && text[closing + 1] === '"') closing = text.indexOf('"', closing + 2);
      const quoted = closing >= 0 && endsField(afterPadding(closing + 1));
      if (!quoted && text[offset] === '"') return { fields, end: undefined };
      let end = quoted ? closing : first;
      while (!endsField(end)) end++;
      const content = quoted ? text.slice(first + 1, closing).replaceAll('""', '"') : text.slice(first, end);
      fields.push({ source, offset, text: bare(content) });
      if (text[end] !== delimiter) return { fields, end: end + 1 };
      offset = end + 1;
    }
  }
}
