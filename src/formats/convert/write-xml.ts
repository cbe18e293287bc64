/** An outline as CellML's XML, with its maths in MathML. */

import type { Place } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import { append } from "../append.js";
import { CMETA, namespaceOf, type Version, XLINK } from "../cellml/namespaces.js";
import { MODERN_SUBSET } from "../mathml/names.js";
import { MATHML } from "../mathml/vocabulary.js";
import { RDF_MARK } from "../rdf/comment.js";
import { DOUBLE_HYPHEN, type Markup, type Tag, writeXml } from "../xml/write.js";
import { type Notation, spell } from "./formula.js";
import type { Losses } from "./losses.js";
import { allOf, named, type Part } from "./outline.js";
import type { KeptRdf } from "./rdf.js";

const tag = (name: string, children: readonly (Tag | string)[] = []): Tag => ({ name, children });
const around = (name: string, inner: Tag | undefined): Tag[] => (inner ? [tag(name, [inner])] : []);

function mathmlNotation(version: Version, renamed: Part["renamed"]): Notation<Tag> {
  return {
    name: (name) => tag("ci", [name]),
    number: ({ mantissa, exponent, units }) => ({
      ...tag("cn", exponent ? [mantissa, tag("sep"), exponent] : [mantissa]),
      attributes: { "cellml:units": units && (renamed?.get(units) ?? units), type: exponent && "e-notation" },
    }),
    constant: (name) => tag(name),
    apply(operator, operands, qualifier, place) {
      if (version === "2.0" && !MODERN_SUBSET.has(operator)) {
        fail(`CellML 2.0 has no <${operator}>`, {
          place,
          remedy: "Write it with other operators, or use --to cellml-1.",
        });
      }
      return tag("apply", [
        tag(operator),
        ...around(operator === "log" ? "logbase" : "degree", qualifier),
        ...operands,
      ]);
    },
    derivative: (operand, by, degree) =>
      tag("apply", [tag("diff"), tag("bvar", [by, ...around("degree", degree)]), operand]),
    piecewise: (branches) =>
      tag(
        "piecewise",
        // MathML wants the <otherwise> last.
        branches
          .toSorted((a, b) => Number(!a.condition) - Number(!b.condition))
          .map(({ value, condition }) => (condition ? tag("piece", [value, condition]) : tag("otherwise", [value]))),
      ),
  };
}

/** The RDF of each part. What stood in the maths, in a comment or in a part that is left out goes to the model's end. */
function homesOf(model: Part, rdf: readonly KeptRdf[]): Map<Part, KeptRdf[]> {
  const parts = allOf(model).filter(({ name, sides }) => name !== "math" && !sides);
  // A part that a conversion adds has the place of an outer one.
  const byPlace = new Map<Place, Part>(parts.reverse().map((part) => [part.place, part]));
  const homes = new Map<Part, KeptRdf[]>();
  for (const block of rdf) {
    const home = byPlace.get(block.owner);
    append(homes, home ?? model, home ? block : { ...block, leads: false });
  }
  return homes;
}

/** CellML 2.0 allows no foreign element. */
function rdfComment(rdf: readonly KeptRdf[]): Markup {
  return { xml: [`<!-- ${RDF_MARK}`, ...rdf.map(({ xml }) => xml.replaceAll("--", DOUBLE_HYPHEN)), "-->"].join("\n") };
}

export function writeCellml(model: Part, version: Version, losses: Losses, rdf: readonly KeptRdf[]): string {
  const homes = homesOf(model, version === "2.0" ? [] : rdf);
  const namespace = namespaceOf(version);
  const idKey = version === "2.0" ? "id" : "cmeta:id";
  const namespaces = {
    xmlns: namespace,
    "xmlns:cellml": namespace,
    "xmlns:cmeta": version !== "2.0" && allOf(model).some(({ id }) => id) ? CMETA : undefined,
    "xmlns:xlink": named(model, "import").length > 0 ? XLINK : undefined,
  };

  function nodesOf(element: Part, outer: Notation<Tag>): Markup[] {
    const { name, id, above, closing } = element;
    if (element.sides) {
      const sides = element.sides.map((side) => spell(side, outer, losses));
      const formula = sides.length > 1 ? { ...tag("apply", [tag("eq"), ...sides]), attributes: { id } } : sides[0];
      return [...above, present(formula)];
    }
    const notation = element.renamed ? mathmlNotation(version, element.renamed) : outer;
    const attributes = {
      ...(name === "math" && { xmlns: MATHML }),
      ...Object.fromEntries(
        [...element.attributes].map(([key, value]) => [key === "href" ? "xlink:href" : key, value]),
      ),
      [name === "math" ? "id" : idKey]: id,
      ...(element === model && namespaces),
    };
    const own = homes.get(element) ?? [];
    const children = [
      ...own.filter(({ leads }) => leads),
      ...element.children.flatMap((child) => nodesOf(child, notation)),
      ...closing,
      ...own.filter(({ leads }) => !leads),
    ];
    return [...above, { name, attributes, children }];
  }
  const below = version === "2.0" && rdf.length > 0 ? [rdfComment(rdf)] : [];
  return writeXml([...nodesOf(model, mathmlNotation(version, undefined)), ...below]);
}
