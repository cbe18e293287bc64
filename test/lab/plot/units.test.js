import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { expect, test } from "vitest";
import { sizeOfUnits } from "../../../src/formats/cells/units.js";
import { unitsText } from "../../../src/lab/units.js";

const WRITTEN = Object.entries({
  millisecond: "ms",
  msec: "ms",
  millivolt: "mV",
  microA_per_microF: "µA/µF",
  uA_per_uF: "µA/µF",
  picoA_per_picoF: "pA/pF",
  millimolar: "mM",
  milliS_per_cm2: "mS/cm²",
  "mS/cm^2": "mS/cm²",
  per_millisecond: "ms⁻¹",
  per_millis: "ms⁻¹",
  per_mM2_per_msec: "mM⁻²·ms⁻¹",
  A_per_F: "A/F",
  nanoS: "nS",
  mole_per_litre: "mol/L",
  joule_per_kilomole_kelvin: "J/(kmol·K)",
  microF_per_centimeter_squared: "µF/cm²",
  micro_litre: "µL",
  microLitre: "µL",
  micrometre_3: "µm³",
  megaohm_cm: "MΩ·cm",
  dimensionless: "",
  "1/millisecond": "ms⁻¹",
  "mV/(milliS_per_cm2)": "mV/(mS/cm²)",
  "uA_per_uF/millivolt": "(µA/µF)/mV",
  "uA_per_uF*millisecond": "(µA/µF)·ms",
  "millivolt/(dimensionless)": "mV",
  "dimensionless/(nanoS)": "nS⁻¹",
  "dimensionless/(nanoS_per_picoF)": "1/(nS/pF)",
  "millivolt/(conductance_units)": "mV/conductance_units",
});

test.each(WRITTEN)("%s is written %s", (name, written) => {
  expect(unitsText(name)).toBe(written);
  expect(unitsText(written)).toBe(written);
});

test.each(["voltage_units", "millimolar15", "mV_per", "per", "constructor", "a (b)", "(a) (b)", "mV/", "mV)"])(
  "%s stays as it is",
  (name) => expect(unitsText(name)).toBe(name),
);

test("the reader of tables takes a name and its symbols for the same units", () => {
  const known = WRITTEN.filter(([name, written]) => written && sizeOfUnits(name) && !name.includes("/"));
  expect(known.length).toBeGreaterThan(10);
  for (const [name, written] of known) expect(sizeOfUnits(written) / sizeOfUnits(name), name).toBeCloseTo(1, 12);
});

const packaged = (path) => readFileSync(createRequire(import.meta.url).resolve(path));
await initWasm(packaged("@resvg/resvg-wasm/index_bg.wasm"));

test.each(["400Regular/Arimo_400Regular", "700Bold/Arimo_700Bold"])("%s has every sign of a figure", (face) => {
  const font = { fontBuffers: [packaged(`@expo-google-fonts/arimo/${face}.ttf`)] };
  const outline = (sign) =>
    new Resvg(`<svg xmlns="http://www.w3.org/2000/svg"><text y="20">${sign}</text></svg>`, { font }).toString();
  // The font has no Chinese, so that gives the outline of a missing sign.
  const outlines = [..."心µΩ°·×−…⁻⁰¹²³⁴⁵⁶⁷⁸⁹"].map(outline);
  expect(new Set(outlines).size).toBe(outlines.length);
});
