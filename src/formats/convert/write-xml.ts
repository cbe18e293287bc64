/** An outline as CellML's XML, with its maths in MathML. */
import { fail, present } from "../../diagnostics/error.js";
import { CMETA, namespaceOf, type Version, XLINK } from "../cellml/namespaces.js";
import { MODERN_SUBSET } from "../mathml/names.js";
import { MATHML } from "../mathml/vocabulary.js";
import { type Remark, type Tag, writeXml } from "../xml/write.js";
import { type Notation, spell } from "./formula.js";
import type { Losses } from "./losses.js";
import { allOf, named, type Part } from "./outline.js";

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

export function writeCellml(model: Part, version: Version, losses: Losses): string {
  const namespace = namespaceOf(version);
  const idKey = version === "2.0" ? "id" : "cmeta:id";
  const namespaces = {
    xmlns: namespace,
    "xmlns:cellml": namespace,
    "xmlns:cmeta": version !== "2.0" && allOf(model).some(({ id }) => id) ? CMETA : undefined,
    "xmlns:xlink": named(model, "import").length > 0 ? XLINK : undefined,
  };

  function nodesOf(element: Part, outer: Notation<Tag>): (Tag | Remark)[] {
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
    const children = [...element.children.flatMap((child) => nodesOf(child, notation)), ...closing];
    return [...above, { name, attributes, children }];
  }
  return writeXml(nodesOf(model, mathmlNotation(version, undefined)));
}
