/** The comments of a file, handed out in order to the parts that they stand by. */
import type { Source } from "../../diagnostics/diagnostic.js";
import type { Comment } from "../xml/element.js";
import type { Remark } from "../xml/write.js";

/** Without the indentation that its lines share, and without any character that could end a line. */
function remarkOf({ text }: Comment): Remark {
  const all = text.split(/\r\n?|[\n\u0085\u2028\u2029]/).map((line) => line.replace(/\p{Cc}/gu, " ").trimEnd());
  const margin = all.slice(1).reduce((least, line) => (line ? Math.min(least, line.search(/\S/)) : least), text.length);
  const lines = all.map((line, i) => (i === 0 ? line.trimStart() : line.slice(margin)));
  return { lines: lines.slice(Math.max(0, lines.findIndex(Boolean)), Math.max(1, lines.findLastIndex(Boolean) + 1)) };
}

export class Comments {
  private next = 0;

  constructor(
    private readonly source: Source,
    private readonly all: readonly Comment[],
  ) {}

  /** Those that are left before an offset. */
  before(offset: number): Remark[] {
    const taken: Remark[] = [];
    for (let comment = this.all[this.next]; comment && comment.offset < offset; comment = this.all[++this.next]) {
      taken.push(remarkOf(comment));
    }
    return taken;
  }

  /** The one that directly follows a statement on its line, if any. */
  beside(end: number): Remark[] {
    const offset = this.all[this.next]?.offset ?? -1;
    return offset >= end && /^[ \t]*$/.test(this.source.text.slice(end, offset)) ? this.before(offset + 1) : [];
  }
}
