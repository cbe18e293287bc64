/**
 * A kernel written by hand, in JavaScript, C and Java, to test hosts apart from the compiler. It records y = slope × time.
 * A cell spends `cost` steps on each row, fails at the first row after `limit`, and slides from `slide` on.
 */
import { FIELDS, STATUS } from "../../src/kernel/protocol.js";

const NAMES = [...FIELDS, "row", "spent", "slope", "cost", "limit", "slide"];
const at = Object.fromEntries(NAMES.map((name, offset) => [name, offset]));
const COLUMNS = { offset: NAMES.length, length: 2 };
const ROWS = { offset: NAMES.length + 2, length: 200 };
const SIZE = ROWS.offset + ROWS.length;
const LANES = 3;

export const ODD_NAME = 'a "b"?? \\ */ é';

export const manifest = {
  model: "line",
  scheme: "exact",
  time: { name: "t", units: "ms" },
  errorControl: true,
  inputs: { offset: at.slope, length: 4 },
  columns: COLUMNS,
  channels: [{ name: "rows", ...ROWS, width: 0 }],
  settable: [
    ...["slope", "cost", "limit", "slide"].map((name, input) => ({
      name,
      variable: name,
      units: "",
      input,
      scale: 1,
      offset: 0,
    })),
    { name: "other.slope", variable: "slope", units: "x\\\n#error", input: 0, scale: 2, offset: 1 },
  ],
  recordable: ["y", "[s,t]", ODD_NAME].map((name, column) => ({ name, units: "", column })),
  defaultColumns: ["y"],
  culprits: ["x", "y"],
};

const body = (declare, lanes = LANES) =>
  `for (${declare} step = 0, stop = 0; stop == 0 && step < w[${at.budget * lanes}]; step++) {
    for (${declare} l = 0; l < ${lanes}; l++) {
      if (@status == ${STATUS.fresh}) {
        @status = ${STATUS.running}; @row = @firstRow; @spent = @steps = @slid = 0; @time = @start;
      }
      if (@status != ${STATUS.running}) continue;
      @steps++;
      if (++@spent < @cost) continue;
      @spent = 0;
      REAL t = @row == @lastRow ? @until : @start + @row * @sampleNumerator / @sampleDenominator;
      if (t > @limit) { @status = ${STATUS.nonFinite}; @culprit = 1; stop = 1; continue; }
      if (t >= @slide) { @slid = 1; @slidAt = @slide; }
      REAL slope = @slope == @slope ? @slope : 1;
      ${declare} start = ${ROWS.offset} + @records++ * (@columnCount + 1);
      w[start * ${lanes} + l] = @time = t;
      for (${declare} i = 0; i < @columnCount; i++) {
        w[(start + 1 + i) * ${lanes} + l] = w[(${COLUMNS.offset} + i) * ${lanes} + l] == 0 ? slope * t : slope;
      }
      if (@row++ == @lastRow) { @status = ${STATUS.finished}; stop = 1; }
      if ((@records + 1) * (@columnCount + 1) > ${ROWS.length}) stop = 1;
    }
  }`.replace(/@(\w+)/g, (_, name) => `w[${at[name] * lanes} + l]`);

export const jsSource = `function instantiate() {
  const w = new Float64Array(${SIZE * LANES});
  return { lanes: ${LANES}, workspace: w, advance() { ${body("let").replaceAll("REAL", "let")} } };
}`;

export const cSource = `#include <stddef.h>
const int cs_lanes = ${LANES}, cs_members = 1;
const size_t cs_workspace_size = ${SIZE * LANES};
void cs_advance(double *w) { ${body("int").replaceAll("REAL", "double")} }
`;

export const javaSource = `final class Kernel extends KernelBase {
  int cs_size() { return ${SIZE}; }
  void cs_advance(double[] w) { ${body("int", 1)
    .replaceAll("REAL", "double")
    .replace(/start = (.*);/, "start = (int) ($1);")} }
}
`;

/** For a target's `folder`, whose kernel file is then replaced. */
export const emptyKernel = { manifest, traits: {}, size: 0, regions: [], tables: [], formulas: [], routines: [] };
