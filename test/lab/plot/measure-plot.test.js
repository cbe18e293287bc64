import { range } from "d3-array";
import fc from "fast-check";
import { XMLValidator } from "fast-xml-parser";
import { expect, test } from "vitest";
import { plotMeasures } from "../../../src/lab/plot/measure-plot.js";
import { suitsLog } from "../../../src/lab/plot/value-axis.js";
import { coloursIn, markersIn, matches, panelsIn, readBack, textsIn } from "./reading.js";

const named = (name, values) => ({ name, units: "millisecond", values });
const draw = (x, y, series) =>
  plotMeasures({ title: "test", x: named("x", x), y: [named("y", y)], series: series && [named("s", series)] });
const rounded = (points) => points.map((point) => point.map(Math.round).join(" ")).join(", ");
const linesIn = (svg) => readBack(svg).map(rounded);

test("each series is joined in the order of x, and a missing value breaks its line", () => {
  const svg = draw([3, 1, 2, 1, 2, 3, 4, 5], [30, 10, 20, 50, 60, Number.NaN, 70, 80], [1, 1, 1, 2, 2, 2, 2, 2]);
  expect(linesIn(svg)).toEqual(["1 10, 2 20, 3 30", "1 50, 2 60", "4 70, 5 80"]);
  expect(new Set(coloursIn(svg)).size).toBe(2);
  expect(textsIn(svg)).toEqual(expect.arrayContaining(["s = 2 ms", "x (ms)", "y (ms)", "Some points have no y."]));
});

test("alternans has both its markers, and the line begins where the beats agree", () => {
  const svg = draw([1, 1, 2, 2, 3, 3, 4, 4], [10, 50, 30, 50, 60, 60.01, 70, 70]);
  expect(linesIn(svg)).toEqual(["3 60, 4 70"]);
  expect(rounded(markersIn(svg))).toBe("1 10, 1 50, 2 30, 2 50, 3 60, 4 70");
});

test.each([
  [[0, 0.1, 1, 10, 100], true],
  [[1, 3, 10], true],
  [[0, 1, 100], true],
  [[0, 2, 4, 8, 16], false],
  [range(0, 1000, 10), false],
  [[-1, 1, 10, 100], false],
  [[1, 1000], false],
])("whether %j suit a logarithmic axis", (levels, log) => expect(suitsLog(levels)).toBe(log));

test("a zero dose stands apart from a logarithmic axis, with a marker and no line", () => {
  const x = { name: "dose", units: "nM", values: [0, 1, 10, 100, 1000] };
  expect([suitsLog(x.values, x.units), suitsLog(x.values, "millisecond")]).toEqual([true, false]);
  const svg = plotMeasures({ title: "test", x, y: [named("y", [1, 2, 3, 4, 5])] });
  const at = (label) => Number(matches(svg, new RegExp(`x="([\\d.]+)"[^>]*"middle">${label}<`, "g"))[0]);
  expect(at(0)).toBeLessThan(at(1) - 30);
  expect(at(10) - at(1)).toBeCloseTo(at(1000) - at(100), 0);
  expect([markersIn(svg).length, readBack(svg)[0].length]).toEqual([5, 4]);
});

test("a cloud of 100,000 points has no line, makes a small file, and keeps its outlier", () => {
  const x = range(100_000);
  const svg = draw(
    x,
    x.map((i) => (i === 54_321 ? 200 : (7919 * i * i) % 101)),
  );
  expect(svg.length).toBeLessThan(1e6);
  expect(readBack(svg)).toEqual([]);
  expect(markersIn(svg).filter(([, y]) => y > 150)).toHaveLength(1);
});

test("many series have a colour bar, and the figure says how many are joined", () => {
  const points = range(2000);
  const svg = draw(
    points.map((i) => i % 2),
    points,
    points.map((i) => i >> 1),
  );
  expect(textsIn(svg)).toEqual(expect.arrayContaining(["s (ms)", "Lines join 40 of the 1,000 series."]));
});

test("names stay text, and each measure has a panel even without points", () => {
  const odd = (values) => ({ name: "<b>&", units: "</svg>", values });
  for (const values of [[], [1, 2]]) {
    const svg = plotMeasures({ title: "<b>", x: odd(values), series: [odd(values)], y: [odd(values), odd(values)] });
    expect(XMLValidator.validate(svg)).toBe(true);
    expect(svg).not.toContain("<b>");
    expect(panelsIn(svg)).toHaveLength(2);
  }
});

test("any doubles give finite coordinates", () => {
  const value = fc.oneof(fc.double(), fc.nat(3));
  const property = fc.property(fc.array(fc.tuple(value, value, value), { maxLength: 12 }), (points) => {
    const svg = draw(...range(3).map((k) => points.map((point) => point[k])));
    expect(svg).not.toMatch(/NaN|Infinity|undefined/);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
