import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { assemble } from "../../src/compiler/kernel.js";
import { load } from "../../src/compiler/load.js";
import { CellstepError } from "../../src/diagnostics/error.js";
import { readCellTable } from "../../src/formats/cells/read.js";
import { environmentOf } from "../../src/library/environment.js";
import { jsTraits } from "../../src/targets/js/print.js";
import { seeded } from "../support/kernels.js";

const ROUNDS = Number(process.env.MUTATIONS ?? 120);
const ODD = ["", "0", "-1", "1e999", "NaN", "constructor", "__proto__", "<", '"', "&", "(", ";", "\n", "é"];

/** Most changes keep the syntax, so that they reach the later stages: a word, a number or a line takes another's place. */
function mutated(text, random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const pieces = [
    ...text.matchAll(pick([/[A-Za-z_]\w*/g, /(?<=[">])[\w.-]+(?=["<])|\d+/g, /.*\n/g, /<[^<>]*\/>|[^;\n]*;/g, /./g])),
  ];
  const [place, other] = [pick(pieces), pick(pieces)];
  if (!place) return text;
  const replacement = pick([other[0], other[0], other[0], "", place[0] + other[0], pick(ODD)]);
  return text.slice(0, place.index) + replacement + text.slice(place.index + place[0].length);
}

const inFolder = (folder) => new URL(`../../${folder}/`, import.meta.url);
const samplesIn = (folder) =>
  readdirSync(inFolder(folder))
    .map((name) => readFileSync(new URL(name, inFolder(folder)), "utf8"))
    .filter((text) => text.length < 12_000);

const disk = environmentOf({ onWarning() {} });
const compiled = (inputs) => (text) => {
  const files = { read: (path) => (path === "mutant" ? Buffer.from(text) : disk.files.read(path)) };
  assemble(load(inputs, { ...disk, files }), jsTraits(false), { vary: "all", record: "all" });
};

test.each([
  ["models", samplesIn("models"), compiled({ input: "mutant", scheme: "backward-euler" })],
  ["schemes", samplesIn("schemes"), compiled({ input: "fitzhugh-nagumo", scheme: "mutant" })],
  ["relations", samplesIn("relations"), compiled({ input: "mutant" })],
  [
    "tables",
    ['Cells\ng;"c.V"\n1,5;-60\n2;1e3\n', "a,b\n1,2\n3.5,4\n"],
    (text) =>
      readCellTable(
        { file: "mutant", text },
        ["g", "c.V", "a", "b"].map((name) => ({ name, units: "" })),
        () => {},
      ),
  ],
])("mutated %s end in a result or a diagnostic", (_, samples, use) => {
  const random = seeded(7);
  const outcomes = new Set();
  for (let round = 0; round < ROUNDS; round++) {
    const text = mutated(samples[round % samples.length], random);
    try {
      use(round % 3 === 0 ? mutated(text, random) : text);
      outcomes.add("result");
    } catch (error) {
      outcomes.add(error instanceof CellstepError ? "diagnostic" : `round ${round}: ${error.stack}`);
    }
  }
  expect([...outcomes].sort()).toEqual(["diagnostic", "result"]);
});
