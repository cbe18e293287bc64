import { expect, test } from "vitest";
import { readCellTable } from "../../../src/formats/cells/read.js";
import { faultOf, source } from "../reading.js";

const VARIABLES = ["a.g", "g", "V", "a", "b"].map((name) => ({ name, units: "" }));
const read = (text) => readCellTable(source(text, "cells.csv"), VARIABLES, expect.unreachable);

test.each([
  "a.g,V\n1.5,-80\n2e-3,1\n",
  "a.g;V\r\n1,5;-80\r\n2E-03;1",
  "sep=;\na.g;V\r1.5;−80\n0.002;1",
  "a.g\tV\n1,5\t-80\n0,002\t1",
  '"a.g","V"\r\n"1,5","-80"\r\n"0,002","1"\r\n',
  ' a.g , "V" ,\n\n 1.5, -80,\n,,\n.002, +1,\n',
  "Run 3, second try\nConductances\n\n,a.g,V\n,1.5,-80\n,0.002,1",
  "# a.g,V\n1.5,-80\n0.002,1",
])("reads %j", (text) => {
  const { names, count, values } = read(text);
  expect([names, count, [...values]]).toEqual([["a.g", "V"], 2, [1.5, -80, 0.002, 1]]);
});

test("locates the names", () => {
  const text = 'Title\r\n"a.g",V\r\n1,2';
  expect(read(text).places.map(({ offset }) => offset)).toEqual([text.indexOf('"a.g'), text.indexOf("V")]);
});

test("one number settles what a comma means for the others", () => {
  expect([...read("g\n1,234\n0,5").values]).toEqual([1.234, 0.5]);
});

test.each([
  ["a,b\n1,2\n3,x", 3, /"x" is not a value for b/],
  ["a,b\n1,x\n3,4", 2, /"x" is not a value for b/],
  ["a,b\nx,y\n3,4", 2, /"x" is not a value for a/],
  ["a,b\r\n\r\n1,2\r\n3", 4, /value for b is missing/],
  ["a,b\n1,5,2,5", 2, /without a name/],
  ["a,a\n1,2", 1, /two columns named a/],
  ['a,b\n1,2\n"1,234",2', 3, /ambiguous/],
  ["a;b\n1.234;2", 2, /ambiguous/],
  ["a;b\n0,5;2\n1.234;2", 3, /both 0,5 and 1.234/],
  ["a\n1\n1e999", 3, /not a value/],
  ['a,b\n1,2\n"3,4', 3, /quote/],
  ["a,b\n", 1, /no row of numbers/],
  ["1,2\n3,4", 1, /no header/],
  ["", 1, /no header/],
])("refuses %j at line %d", (text, line, message) => {
  expect(faultOf(() => read(text))).toMatchObject({ message: expect.stringMatching(message), location: { line } });
});

test("reads 200,000 rows", () => {
  const { count, values } = read(`a,b\n${Array.from({ length: 200000 }, (_, i) => `"${i}",0.5`).join("\n")}`);
  expect([count, values.at(-2)]).toEqual([200000, 199999]);
});
