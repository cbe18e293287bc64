import { range } from "d3-array";
import fc from "fast-check";
import { XMLValidator } from "fast-xml-parser";
import { expect, test } from "vitest";
import { TracePlot } from "../../../src/lab/plot/trace-plot.js";
import { coloursIn, matches, numberOf, panelsIn, readBack, textsIn } from "./reading.js";

const VOLTAGE = { name: "V", units: "mV" };
const plotOf = (columns, options) =>
  new TracePlot({ title: "test", time: { name: "time", units: "ms" }, columns, start: 0, end: 100, ...options });

function draw(columns, rows, options) {
  const plot = plotOf(columns, options);
  for (const row of rows) plot.add(0, row);
  return plot.toSvg();
}

const rowsOf = (values) => Array.from({ length: 101 }, (_, t) => [t, ...values(t)]);
const panelCount = (svg) => panelsIn(svg).length;

test.each([
  [0, 80],
  [0, 1e-7],
  [140, 1e-4],
  [-3e12, 1e11],
])("a curve around %d of size %d reads back from the axes", (offset, size) => {
  const curve = (t) => offset + size * Math.sin(t / 10);
  const [line] = readBack(
    draw(
      [VOLTAGE],
      rowsOf((t) => [curve(t)]),
    ),
  );
  expect(line).toHaveLength(101);
  for (const [t, [time, value]] of line.entries()) {
    expect(time).toBeCloseTo(t, 1);
    expect(Math.abs(value - curve(t))).toBeLessThan(size / 500);
  }
});

test("spikes of one row survive among two million", () => {
  const plot = plotOf([VOLTAGE]);
  for (let n = 0; n <= 2e6; n++) plot.add(0, [n / 2e4, n === 700_001 ? 40 : n === 700_003 ? -95 : -80]);
  const [line] = readBack(plot.toSvg());
  expect(line.length).toBeLessThan(4000);
  const spikes = line.filter(([, value]) => Math.abs(value + 80) > 1);
  expect(spikes.map((point) => point.map(Math.round))).toEqual([
    [35, 40],
    [35, -95],
  ]);
});

test("a large population is sampled evenly, and the figure says so", () => {
  const plot = plotOf([VOLTAGE]);
  for (let cell = 0; cell < 100_000; cell++) for (const t of [0, 100]) plot.add(cell, [t, cell]);
  const svg = plot.toSvg();
  expect(svg).toContain("25 of 100,000 cells are drawn: one in every 4,096.");
  expect(readBack(svg).map(([[, cell]]) => Math.round(cell / 4096))).toEqual([...Array(25).keys()]);
});

test("columns share a panel only with equal units and a comparable size", () => {
  const panels = (units, second) =>
    panelCount(
      draw(
        [VOLTAGE, { name: "W", units }],
        rowsOf((t) => [t, second(t)]),
      ),
    );
  expect(panels("mV", (t) => 50 - t / 2)).toBe(1);
  expect(panels("mV", () => 50)).toBe(1);
  expect(panels("mM", (t) => t)).toBe(2);
  expect(panels("mV", (t) => t / 1000)).toBe(2);
  expect(panels("mV", (t) => t + 1e4)).toBe(2);
});

test("no two columns of a panel have one colour, and columns past the limit are declared", () => {
  const columns = Array.from({ length: 200 }, (_, i) => ({ name: `g${i}`, units: "dimensionless" }));
  const svg = draw(
    columns,
    rowsOf((t) => columns.map((_, i) => Math.sin(t + i))),
  );
  expect(svg).toContain("The first 120 of 200 columns are drawn.");
  const panels = panelsIn(svg).map(coloursIn);
  expect(panels.flat()).toHaveLength(120);
  for (const colours of panels) expect(new Set(colours).size).toBe(colours.length);
});

test("values that are not finite break the line, with a note", () => {
  const svg = draw(
    [VOLTAGE],
    rowsOf((t) => [t === 30 ? Number.NaN : 1 / (t - 60)]),
  );
  expect(readBack(svg).map((line) => line.length)).toEqual([30, 29, 40]);
  expect(svg).toContain("left out of V.");
});

test("one row is a dot, and no rows are said to be none", () => {
  expect(draw([VOLTAGE], [[0, -80]], { end: 0 })).toMatch(/d="M[\d.,]+a3 3 /);
  expect(draw([VOLTAGE], [])).toContain("no values to draw");
});

test("names stay text", () => {
  const name = `<b a="1">&\u0000\ud800`;
  const svg = draw([{ name, units: name }], [[0, 1]], {
    title: name,
    time: { name, units: name },
    swept: [2, 9].map((n) => ({ name, units: name, values: range(18).map((i) => i % n) })),
  });
  expect(XMLValidator.validate(svg)).toBe(true);
  expect(svg).not.toMatch(/<b |\p{Cs}|[^\P{Cc}\n]/u);
  expect(svg).toContain("&#60;b a=&#34;1&#34;&#62;&#38;");
});

test("any doubles give points inside the figure, and distinct tick labels", () => {
  const near = fc.tuple(fc.double(), fc.integer({ min: 0, max: 17 })).map(([x, k]) => [x, x * (1 + 10 ** -k)]);
  const property = fc.property(fc.oneof(fc.array(fc.double(), { maxLength: 5 }), near), (values) => {
    const svg = draw(
      [VOLTAGE],
      values.map((value, t) => [t, value]),
    );
    expect(svg).not.toMatch(/="[^"]*(NaN|Infinity)|>-?(NaN|Infinity)</);
    for (const [height, path] of matches(svg, /height="(\d+)" overflow="hidden"><path d="(.*?)"/g))
      for (const [y] of matches(path, /,([-\d.e+]+)/g)) expect(y > -1 && y < Number(height) + 1).toBe(true);
    const labels = matches(svg, /"end">(.*?)</g).flat();
    expect(new Set(labels.map(numberOf)).size).toBe(labels.length);
    expect(labels.length > 0).toBe(values.some(Number.isFinite));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

const conc = (values) => ({ name: "drug.conc", units: "nanomolar", values });
const period = (values) => ({ name: "period", units: "ms", values });

/** Each cell that is wanted holds its own number. */
function drawCells(count, options, columns = [VOLTAGE]) {
  const plot = plotOf(columns, options);
  const cells = range(count).filter((cell) => plot.draws(cell));
  for (const cell of cells) for (const t of [0, 100]) plot.add(cell, [t, ...columns.map(() => cell)]);
  return { cells, svg: plot.toSvg() };
}

test("an axis names its quantity and units, with the component only where two names would be alike", () => {
  const columns = [
    { name: "membrane.V", units: "millivolt" },
    { name: "d(membrane.V)/d(k.g)", units: "mV/(nanoS)" },
    { name: "a.i", units: "uA_per_uF" },
    { name: "b.i", units: "dimensionless" },
  ];
  expect(textsIn(drawCells(1, {}, columns).svg)).toEqual(
    expect.arrayContaining(["V (mV)", "d(V)/d(g) (mV/nS)", "a.i (µA/µF)", "b.i", "time (ms)"]),
  );
});

test("of cells that were counted ahead, the first and the last are drawn", () => {
  const { cells, svg } = drawCells(311, { cells: 311 });
  expect(cells).toEqual(range(0, 311, 10));
  expect(svg).toContain("32 of 311 cells are drawn.");
});

test("a few swept values have a legend in their lines' colours, and each column has a panel", () => {
  const { svg } = drawCells(3, { swept: [conc([16, 0, 4])] }, [VOLTAGE, { name: "W", units: "mV" }]);
  const legend = matches(svg, /stroke="(#\w+)"[^>]*>\n<text[^>]*>(conc.*?)</g);
  expect(legend.map(([, label]) => label)).toEqual(["conc = 0 nM", "conc = 4 nM", "conc = 16 nM"]);
  const alone = drawCells(3, { swept: [conc([16, 0, 4])] }).svg;
  expect(readBack(alone).map(([[, cell]]) => Math.abs(Math.round(cell)))).toEqual([1, 2, 0]);
  const colours = legend.map(([colour]) => colour);
  expect(panelsIn(svg).map(coloursIn)).toEqual([colours, colours]);
  expect(new Set(colours).size).toBe(3);
});

test("many swept values have a colour bar, and both ends are drawn wherever they stand", () => {
  const values = range(401).map((i) => 10 ** (((i + 77) % 401) / 100 - 1));
  const { cells, svg } = drawCells(401, { swept: [conc(values)] });
  expect(cells).toEqual(expect.arrayContaining([323, 324]));
  expect(textsIn(svg).join("|")).toContain("conc (nM)|0.1|1|10|100|1000|");
});

test("a population has equally many cells of each swept value, in that value's colour", () => {
  const { cells, svg } = drawCells(3000, { swept: [conc(range(3000).map((cell) => cell % 3))] });
  expect(range(3).map((value) => cells.filter((cell) => cell % 3 === value).length)).toEqual([21, 21, 21]);
  expect(new Set(coloursIn(svg)).size).toBe(3);
});

test.each([
  [2, 1, true],
  [4, 4, false],
  [9, 6, false],
])("%d values of a second swept name make %d panels", (count, panels, dashed) => {
  const cells = range(10 * count).filter((cell) => count > 2 || cell % 10 < 5);
  const swept = [period(cells.map((cell) => 100 * Math.floor(1 + cell / 10))), conc(cells.map((cell) => cell % 10))];
  const { svg } = drawCells(cells.length, { swept });
  expect(panelCount(svg)).toBe(panels);
  expect(svg.includes("dasharray")).toBe(dashed);
  expect(textsIn(svg)).toEqual(expect.arrayContaining(["period = 100 ms", `period = ${100 * count} ms`]));
  expect(svg.includes("6 of the 9 settings of period are drawn.")).toBe(count === 9);
});

test("a cell's times count from its origin, and a jump keeps both its ends", () => {
  const plot = plotOf([VOLTAGE], { cells: 2, origin: (cell) => 5000 * cell });
  for (const [t, v] of range(4).map((i) => [[0, 40, 40, 100][i], [0, 30, -70, 0][i]])) plot.add(1, [5000 + t, v]);
  const [line] = readBack(plot.toSvg());
  expect(new Set(line.map((point) => point.map(Math.round).join(" ")))).toEqual(
    new Set(["0 0", "40 30", "40 -70", "100 0"]),
  );
});
