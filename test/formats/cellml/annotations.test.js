import { expect, test } from "vitest";
import { Directory } from "../../../src/model/lookup.js";
import { faultOf } from "../reading.js";
import { BQBIOL, described, is, marked, OXFORD, RDF, rdf } from "./annotate.js";
import { component, connect, input, math, milli, model, output, read, variable } from "./build.js";

const cell = (...parts) => model("1.0", component("c", marked("x"), marked("y")), ...parts);
const directoryOf = (...given) => new Directory(read(...given));
const TERM = `${OXFORD}term`;
const about = (content, subject = 'rdf:about="#x"') => rdf(`<rdf:Description ${subject}>${content}</rdf:Description>`);

test.each([
  ["an attribute", about(is("term"))],
  [
    "other prefixes",
    `<RDF xmlns="${RDF}"><Description about="#x"><_4:is xmlns:_4="${BQBIOL}" resource="${TERM}"/></Description></RDF>`,
  ],
  ["undeclared prefixes", `<rdf:RDF>${described("x", "term")}</rdf:RDF>`],
  [
    "a bag",
    about(`<bqbiol:is><rdf:Bag><rdf:li rdf:resource="urn:a"/><rdf:li rdf:resource="${TERM}"/></rdf:Bag></bqbiol:is>`),
  ],
  ["a description of the term", about(`<bqbiol:is><rdf:Description rdf:about="${TERM}"/></bqbiol:is>`)],
  ["text", about(`<bqbiol:is> ${TERM} </bqbiol:is>`)],
  ["a property as an attribute", about("", `rdf:about="#x" bqbiol:is="${TERM}"`)],
  ["rdf:ID", about(is("term"), 'rdf:ID="x"')],
  ["the file's own name", about(is("term"), 'rdf:about="./main.cellml#x"')],
  ["no #", about(is("term"), 'rdf:about="x"')],
  ["a nested description", about(`<bqbiol:hasPart>${described("x", "term")}</bqbiol:hasPart>`, 'rdf:about=""')],
  ["RDF in the maths", component("d", math(about(is("term"))))],
  ["RDF in an extension", `<notes xmlns="urn:notes">${about(is("term"))}</notes>`],
  ["a marked comment", `<!-- cellstep:rdf\n${about(is("term"))} -->`],
  ["a statement made twice", about(is("term")).repeat(2)],
])("a term is read from %s", (_, metadata) => {
  const flat = read(cell(metadata));
  expect([...flat.annotations]).toEqual([["term", ["c.x"]]]);
  expect(flat.warnings).toEqual([]);
});

test.each([
  ["another qualifier", about(`<bqbiol:isVersionOf rdf:resource="${TERM}"/>`)],
  ["another vocabulary's is", about(`<is xmlns="urn:other" rdf:resource="${TERM}"/>`)],
  ["another ontology", about('<bqbiol:is rdf:resource="https://example.org/oxford-metadata#term"/>')],
  ["another file", about(is("term"), 'rdf:about="old/main.cellml#x"')],
  ["an unknown id", rdf(described("z", "term"))],
  ["no subject", about(is("term"), "") + rdf(is("term"), "text")],
  ["a term that is no name", rdf(described("x", "=1+1"), described("x", "c.y"))],
  ["RDF that is commented out", `<!--\n${about(is("term"))} -->`],
])("%s gives no name", (_, metadata) => {
  expect(read(cell(metadata))).toMatchObject({ annotations: undefined, warnings: [] });
});

test("a broken comment of RDF is skipped with a warning", () => {
  const flat = read(`def model m as def comp c as var{x} x: volt {init: 1}; enddef; enddef;
// cellstep:rdf
// ${about(is("term")).slice(0, -3)}`);
  expect(flat.valueIn("c.x")).toBe(1);
  expect(flat.warnings).toEqual(["the RDF in a comment of main.cellml is skipped"]);
});

test("a term has the units of its declaration, and is ambiguous where its bearers differ in value", () => {
  const directory = directoryOf(
    model(
      "1.0",
      milli("mV", "volt"),
      component("a", output("v", "volt", 1).replace("/>", ' id="a"/>')),
      component("b", input("v", "mV", 'id="b"')),
      component("c", input("v", "mV", 'id="c"')),
      connect("a", "b", "v"),
      connect("a", "c", "v"),
      rdf(described("b", "alike", "unlike"), described("c", "alike"), described("a", "unlike")),
    ),
  );
  expect(directory.get("alike")).toMatchObject({ units: "mV", scale: 1000 });
  expect(directory.find("unlike")).toBeUndefined();
});

test("a term on two variables is an error only when it is used", () => {
  const directory = directoryOf(cell(rdf(described("x", "term"), described("y", "term"))));
  expect(directory.annotated("term")).toBeUndefined();
  expect(new Map(directory.entries()).has("term")).toBe(false);
  expect(faultOf(() => directory.get("term"))).toMatchObject({
    message: "the name term is ambiguous",
    cause: "the model's metadata gives it to c.x and c.y",
  });
});

test("a term takes no name that has a meaning, in any letter case", () => {
  const plain = [...directoryOf(cell()).quantities()];
  const directory = directoryOf(cell(rdf(described("x", "y", "Y", "pi"))));
  expect([...directory.quantities()]).toEqual(plain);
  expect(["y", "Y", "pi"].map((name) => directory.find(name)?.name)).toEqual(["c.y", undefined, undefined]);
  expect(directory.annotated("y").name).toBe("c.x");
});

test("a misspelt term is suggested", () => {
  const directory = directoryOf(cell(rdf(described("x", "membrane_voltage"))));
  expect(faultOf(() => directory.get("membrane_votlage")).remedy).toBe("Did you mean membrane_voltage?");
});

const importing = (...names) =>
  `<import l:href="part.cellml">${names.map((name) => `<component name="${name}" component_ref="c"/>`).join("")}</import>`;

test("an imported file's terms go to each instance, and ids belong to their own file", () => {
  const files = { "part.cellml": cell(rdf(described("x", "inner"))) };
  const own = [component("own", marked("x")), rdf(described("x", "outer"))];
  const annotations = (...names) =>
    Object.fromEntries(read(model("1.1", importing(...names), ...own), files).annotations);
  expect(annotations("one")).toEqual({ inner: ["one.x"], outer: ["own.x"] });
  expect(annotations("one", "two").inner).toEqual(["one.x", "two.x"]);
});

test("a model with too many annotations runs without any", () => {
  const many = (stem, length) => Array.from({ length }, (_, i) => stem + i);
  const part = model("1.0", component("c", variable("x", "volt", 'id="x"')), rdf(described("x", ...many("t", 400))));
  const flat = read(model("1.1", importing(...many("c", 251))), { "part.cellml": part });
  expect(flat.annotations).toBeUndefined();
  expect(flat.warnings).toEqual([expect.stringMatching(/more than 100000 annotations/)]);
});
