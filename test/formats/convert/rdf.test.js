import { expect, test } from "vitest";
import { renotate } from "../../../src/authoring/notation.js";
import { BQBIOL, described, marked, OXFORD, RDF, rdf } from "../cellml/annotate.js";
import { component, math, model, read } from "../cellml/build.js";
import { converted } from "./support.js";

const cell = (...parts) => model("1.0", component("c", marked("x")), ...parts);
const through = (xml, formats) => formats.reduce((text, format) => converted(text, format).text, xml);
const termsIn = (text) => Object.fromEntries(read(text).annotations ?? []);
const ROUTES = [[[]], [["text"]], [["cellml-2"]], [["text", "text", "cellml-2", "cellml-2", "text"]]];

test.each(ROUTES)("RDF comes back letter for letter by way of %j", (route) => {
  const note = `<n:note xmlns:n="urn:n" n:a--b='"--"'>one --- two -->  \n\n\t*/ enddef; &lt;é&#13;\ncellstep:rdf\n</n:note>`;
  const block = rdf("\n  ", described("x", "term"), `\n  <rdf:Description rdf:about="">${note}</rdf:Description>\n`);
  const between = through(cell(block), route);
  expect(termsIn(between)).toEqual({ term: ["c.x"] });
  const { text, warnings } = converted(between, "cellml-1");
  expect(text.split(block)).toHaveLength(2);
  expect(text).toContain('cmeta:id="x"');
  expect(warnings).toBe("");
});

test.each(ROUTES)("RDF takes along what it needs of its file by way of %j", (route) => {
  const block = `<r:RDF><r:Description r:about="main.cellml#x"><!-- why --><q:is r:resource="&ox;term"/>
<u:title><![CDATA[a<b]]>&nbsp;\u2028</u:title></r:Description></r:RDF>`;
  const xml = cell(block).replace(
    "<model",
    `<!DOCTYPE model [<!ENTITY ox "${OXFORD}">]><model xmlns:r="${RDF}" xmlns:q="${BQBIOL}"`,
  );
  const text = through(xml, [...route, "cellml-1"]);
  expect(text).toContain(`<r:RDF xmlns:r="${RDF}" xmlns:q="${BQBIOL}" xmlns:u="u:"><r:Description r:about="#x">`);
  expect(text).toContain("<u:title>a&lt;b&amp;nbsp;&#8232;</u:title>");
  expect(text.split("<!-- why -->")).toHaveLength(2);
  expect(termsIn(text)).toEqual({ term: ["c.x"] });
});

test("RDF stays in its element, or else goes to the model", () => {
  const [first, second] = ["first", "second"].map((term) => rdf(described("x", term)));
  const xml = model("1.0", component("c", marked("x").replace("/>", `>${first}</variable>`), math(second)));
  const { text, warnings } = converted(xml, "cellml-1");
  expect(text.replace(/>\s+</g, "><")).toContain(`${first}</variable>`);
  expect(text.replace(/>\s+</g, "><")).toContain(`${second}</model>`);
  expect(warnings).toBe("");
});

test("a warning says that CellML 2.0 has the RDF in a comment", () => {
  const { text, warnings } = converted(cell(rdf(described("x", "term"))), "cellml-2");
  expect(text.replace(/<!--.*?-->/s, "")).not.toContain("RDF");
  expect(warnings).toMatch(/the RDF is kept in a comment/);
});

test("a remark above the mark, and RDF that is broken, stay comments", () => {
  const text = through(cell(rdf(described("x", "term"))), ["text"]).replace("// cellstep", "// Mine.\n// cellstep");
  expect(through(text, ["cellml-1"])).toMatch(/<!-- Mine. -->\s*<rdf:RDF/);
  const broken = converted(text.replace("</rdf:RDF>", ""), "cellml-1");
  expect(broken.text).toMatch(/<!--.*oxford-metadata#term.*-->/s);
  expect(broken.warnings).toMatch(/RDF that cannot be read stays a comment/);
});

test("the studio's text view keeps RDF", () => {
  const block = rdf(described("x", "term"));
  const refuse = ({ message }) => expect.fail(message);
  const text = renotate({ files: { "m.cellml": cell(block) }, model: "m.cellml" }, "text", refuse);
  expect(renotate(text, "xml", refuse).files["m.cellml"]).toContain(block);
});
