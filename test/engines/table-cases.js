/** The tables of cells that every host must read, and those that it must refuse. docs/formats.md has the rules. */
import { manifest as line } from "./line-kernel.js";

const settable = (name, units, input) => ({ name, variable: name, units, input, scale: 1, offset: 0 });

/** Only `slope` has an effect. The others are there for their names and units. */
export const manifest = {
  ...line,
  settable: [
    settable("slope", "milliS_per_cm2", 0),
    settable("other.slope", "S_per_m2", 0),
    settable("V", "mV", 1),
    settable("Ko", "millimolar", 2),
    settable("gate", "dimensionless", 3),
    ...["a.g", "G", "Km", "KM", "Id", "m", "I_Na", "plain"].map((name) => settable(name, "", 2)),
    settable("b.g", "furlong", 3),
  ],
  recordable: [...line.recordable, { name: "i_Na", units: "", column: 0 }],
};

const slope = [1.5, -2.25];
const V = [-80, 0.002];
const ONE = { slope };
const TWO = { slope, V };

const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from(`\ufeff${text}`, (sign) => sign.codePointAt(0)).buffer);
const SAVED = '\ufeffMy cells\r\n\r\n"slope" ; V;\r\n1,5;-80;\r\n;;\r\n"-2,25" ; 0,002;\r\n';
const FOREIGN = "slope,Größe_label\n1.5,細胞 🫀\n\u22122.25,µ\n";
const FOREIGN_LABELS = { Größe_label: ["細胞 🫀", "µ"] };
const idle = (name, line = 1) => [line, `${name} is no variable, so its column sets nothing`];
const withUnits = (units) => `slope,V\n${units}\n1.5,-80\n-2.25,0.002\n`;

/** By topic: the table, its columns, and perhaps its labels and its warnings. */
export const READ = {
  dialects: [
    [SAVED, TWO],
    ["# slope\tV\r1.5\t-80\r-2.25\t2e-3", TWO],
    ["slope\n1,5\n-2,25\n", ONE],
    ["sep=|\nslope|V\n+1.5|\u221280.\n-2.25|2E\u221203", TWO],
    ['"slope","V"\r\n"1,5","-80"\r\n"-2,25","0,002"', TWO],
    [' slope ,\t"V" \n\n\u00a01.5\u2009, -80\u3000\n,\n-2.25, .002', TWO],
    ['slope," ""V"""\n1.5,-80\n-2.25,0.002', TWO],
    ["slope\n1,234\n0,5", { slope: [1.234, 0.5] }],
    ["slope;V\n1.234;1234.567", { slope: [1.234], V: [1234.567] }],
    [`slope\n0.${"0".repeat(99)}1`, { slope: [1e-100] }],
  ],
  titles: [
    ["2024\nRun 3, second try\nConductances,,\n\nslope,V\n1.5,-80\n-2.25,0.002", TWO],
    ["Fixed: Ko, gate, V\nslope\n1.5\n-2.25", ONE],
    ["Varied here,slope\nCells,2\n\nslope,V\n1.5,-80\n-2.25,0.002", TWO],
    ["slope\nslope,V\n1.5,-80\n-2.25,0.002", TWO],
    ["Ko,5.4 mM\nslope\n1.5\n-2.25", ONE],
    ["slope\nslope\n1.5\n-2.25", ONE],
    ['"An open quote\nKo,5.4\nslope\n1.5\n-2.25', ONE],
    [
      "Cells of 3 May\ncell type,slope\nendo,1.5\nepi,-2.25",
      ONE,
      { "cell type": ["endo", "epi"] },
      [idle("cell type", 2)],
    ],
  ],
  "letter case": [
    ["SLOPE,v\n1.5,-80\n-2.25,0.002", TWO],
    ["slope,KM,B.G\n1,2,3", { slope: [1], KM: [2], "b.g": [3] }],
    ["slope,M\n1,2", { slope: [1], m: [2] }],
    ["slope,Id\n1,2", { slope: [1], Id: [2] }],
  ],
  units: [
    [withUnits("mS/cm2,mV"), TWO],
    [withUnits("[mS cm⁻²],(millivolts)"), TWO],
    [withUnits("µA / (mV·cm^2),"), TWO],
    [withUnits("milliS_per_cm2,mV"), TWO],
    ["slope\nmS*cm^-2\n1.5\n-2.25", ONE],
    ["slope,Ko,gate\n,mmol/L,1\n1,2,3", { slope: [1], Ko: [2], gate: [3] }],
    ["slope,Ko,gate\n,mol/m³,-\n1,2,3", { slope: [1], Ko: [2], gate: [3] }],
    ["slope,b.g\n,furlong\n1,2", { slope: [1], "b.g": [2] }],
    ["name,slope\ntext,mS/cm2\na,1.5\nb,-2.25", ONE, { name: ["a", "b"] }],
    [withUnits("mmho/cm2,mV"), TWO, {}, [[2, "cannot tell whether slope is in mmho/cm2"]]],
    ["slope,plain\n,1/ms\n1,2", { slope: [1], plain: [2] }, {}, [[2, "cannot tell whether plain is in 1/ms"]]],
  ],
  "empty columns": [
    [",slope,,V,\n,1.5,,-80,\n,-2.25,,0.002,,,", TWO],
    ["slope,name,V,remarks\n1.5,,-80\n-2.25,,0.002,", TWO, {}, [idle("remarks")]],
  ],
  indices: [
    [",slope,V\n0,1.5,-80\n1,-2.25,0.002", TWO, { index: ["0", "1"] }],
    [
      ",Unnamed: 0,index,slope\n0,7,3,1.5\n1,8,4,-2.25",
      ONE,
      { level_0: ["0", "1"], "Unnamed: 0": ["7", "8"], index: ["3", "4"] },
    ],
    ['"","slope"\n"a",1.5\n"b",-2.25', ONE, { index: ["a", "b"] }],
  ],
  labels: [
    [
      "drug,slope,Sample 2\nnone,1.5,NA\nE-4031,-2.25",
      ONE,
      { drug: ["none", "E-4031"], "Sample 2": ["NA", ""] },
      [idle("drug"), idle("Sample 2")],
    ],
    [
      "Cell;slope;cell_ID;dose label\n007;1,5;1.5;10 uM\n8;-2,25;2;3",
      ONE,
      { Cell: ["007", "8"], cell_ID: ["1.5", "2"], "dose label": ["10 uM", "3"] },
    ],
    ['slope,label\n1.5, "a, ""b""; c" \n-2.25," x\nV\n5\n"', ONE, { label: ['a, "b"; c', "x\nV\n5"] }],
    ['name,slope\n5" dish,1.5\nx,-2.25', ONE, { name: ['5" dish', "x"] }],
    ["name,slope\nV,1.5\nKo,-2.25", ONE, { name: ["V", "Ko"] }],
  ],
  encodings: [
    [utf16(SAVED), TWO],
    [FOREIGN, ONE, FOREIGN_LABELS],
    [utf16(FOREIGN), ONE, FOREIGN_LABELS],
    [utf16(FOREIGN).swap16(), ONE, FOREIGN_LABELS],
    [utf16(`\ufeff${FOREIGN}`).swap16(), ONE, FOREIGN_LABELS],
    [utf32(FOREIGN), ONE, FOREIGN_LABELS],
    [utf32(FOREIGN).swap32(), ONE, FOREIGN_LABELS],
    [Buffer.from("slope,name\n1.5\xa0,\x80 \x9f\n-2.25,\xe9", "latin1"), ONE, { name: ["€ Ÿ", "é"] }],
  ],
};

const notValue = (text, name) => `"${text}" is not a value for ${name}`;
const unknown = (name) => `the model has no variable ${name}`;
const nameless = (text) => `"${text}" is in a column without a name`;

/** By topic: the table, the line, the message, and perhaps a pattern for what else the error says. */
export const REFUSED = {
  shapes: [
    ["", 1, "cells.csv has no header"],
    ["\n1,2\n3,4", 1, "cells.csv has no header"],
    ["Title\nslope\n", 2, "cells.csv has no row of numbers"],
    ["slope\nmS/cm2\n", 1, "cells.csv has no row of numbers"],
    ["cell\n1\n2", 1, "cells.csv names no variable"],
    ["slope,V\n1,2,3", 2, nameless(3), /semicolons/],
    ["slope,\n1,5", 2, nameless(5)],
    ["slope,Unnamed: 1\n1,5", 1, unknown("Unnamed: 1")],
    [",slope\n1.5,2", 2, nameless(1.5)],
    ['name,slope\n"a",1,5', 2, nameless(5)],
    ['"slope","V"\n"1","2","3"', 2, nameless(3)],
    ['slope,V\n1,2\n"3,4\n5,6', 3, "a quote in this row is not closed where its field ends"],
    ['slope,note\n1,"a" b', 2, "a quote in this row is not closed where its field ends"],
    ["slope\n1\0", undefined, "cells.csv is not a text file"],
    [utf16("\ufeffslope,note\n1,\ud800"), undefined, "cells.csv is not a text file"],
  ],
  "two headers": [
    ["slope,V\nKo,gate\n1,2", 2, notValue("Ko", "slope")],
    ["slope,gate\nslope,gate\n1,2", 2, notValue("slope", "slope")],
    ["sodium,leak\nslope,gate\n1,2", 1, unknown("sodium")],
    ["slope\ngate\n1", 2, notValue("gate", "slope")],
    ["cell type,slope\ncell type,gate\na,1", 2, notValue("gate", "slope")],
    ["plain\nV\n1", 2, notValue("V", "plain")],
    ["name,slope\na,1\nname,slope,V\nb,2,3", 3, notValue("slope", "slope")],
    [",slope\na,1\n,slope\nb,2", 3, notValue("slope", "slope")],
  ],
  names: [
    ["slop\n1", 1, unknown("slop")],
    ["Title\nV,slop\n1,NA\n2,3", 2, unknown("slop")],
    ["V,slpoe\n1,NA\n2,x\n3,4", 1, unknown("slpoe"), /end its name with _label/],
    ["V,slopes\n1,-.2 mS", 1, unknown("slopes")],
    ["V,K_id\n1,2", 1, unknown("K_id")],
    ["slope,dose\n1,control\n2,10", 1, unknown("dose")],
    ["slope,slope\n1,2", 1, "there are two columns named slope"],
    ["slope,Slope\n1,2", 1, "there are two columns named slope"],
    ["km\n1", 1, "the name km is ambiguous"],
    ["g\n1", 1, "the name g is ambiguous"],
    ["ID,slope\n1,2", 1, "the name ID is ambiguous"],
    ["Kout\nM\n1", 2, "the name M is ambiguous"],
    ["I_NA\n1", 1, "the name I_NA is ambiguous"],
  ],
  values: [
    ["slope\n1,234", 2, "1,234 is ambiguous"],
    ["slope;V\n1;2\n\u22121.234;2", 3, "-1.234 is ambiguous"],
    ["slope\n1.5\n2,5", 3, "the table has both 1.5 and 2,5"],
    ["slope,V\n1", 2, "a value for V is missing"],
    ["slope,V\r\n\r\n1,\r\n2,", 3, "a value for V is missing"],
    ["slope\n1\nNaN\n2", 3, notValue("NaN", "slope")],
    ["slope\n0x10", 2, notValue("0x10", "slope")],
    ["slope\n1e999", 2, notValue("1e999", "slope")],
    ["slope\n1d", 2, notValue("1d", "slope")],
    ["slope,GATE\n1,open", 2, notValue("open", "gate")],
    ['note,slope\n"a\r\nb",1\n"c\rd",x', 5, notValue("x", "slope")],
  ],
  units: [
    [withUnits("mS/cm2,V"), 2, "V is in mV in the model, not in V"],
    [withUnits("mS/mm2,mV"), 2, "slope is in milliS_per_cm2 in the model, not in mS/mm2"],
    [withUnits("mS,mV"), 2, "slope is in milliS_per_cm2 in the model, not in mS"],
    ["Ko\nV\n1", 2, "Ko is in millimolar in the model, not in V"],
    ["V\nV\n1", 2, "V is in mV in the model, not in V"],
    ["gate\n%\n50", 2, "gate is in dimensionless in the model, not in %"],
    // A first cell with bad values must not pass for units.
    [withUnits("NA,NA"), 2, notValue("NA", "slope")],
    [withUnits("-,-"), 2, notValue("-", "slope")],
    [withUnits("2,mV"), 2, notValue("mV", "V")],
    ["V\n1 mV\n2", 2, notValue("1 mV", "V")],
    ["name,slope\na,\nb,1", 2, "a value for slope is missing"],
  ],
};

/** These are read, but the program cannot set what they name. */
export const UNSETTABLE = [
  ["slope,other.slope\n1,2", "slope and other.slope are the same variable"],
  ["i_Na\n1", "there is no i_Na to set"],
];
