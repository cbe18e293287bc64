/** An outline of CellML 1.x, as CellML Text. */
import type { Place } from "../../diagnostics/diagnostic.js";
import { fail, present } from "../../diagnostics/error.js";
import { CONSTANTS, PROPERTIES, RESERVED } from "../cellml-text/vocabulary.js";
import { parseDecimal } from "../decimal.js";
import { RDF_MARK } from "../rdf/comment.js";
import type { Remark } from "../xml/write.js";
import { spell } from "./formula.js";
import type { Losses } from "./losses.js";
import { named, type Part, valueIn } from "./outline.js";
import type { KeptRdf } from "./rdf.js";
import { BEYOND_OPENCOR, labelOf, type Printed, textNotation } from "./text-maths.js";

const indented = (lines: readonly string[]): string[] => lines.map((line) => line && `    ${line}`);
const commented = (remarks: readonly Remark[]): string[] =>
  remarks.flatMap(({ lines }) => lines.map((line) => `// ${line}`.trimEnd()));

/** These are written in the first line of their parent. */
const isHeading = ({ name }: Part): boolean => name === "relationship_ref" || name === "map_components";

function quoted(text: string, place: Place): string {
  if (/[\r\n]/.test(text)) fail("CellML Text cannot hold a line break in a name", { place, remedy: "Remove it." });
  return `"${text.replaceAll('"', '""')}"`;
}

class TextWriter {
  constructor(private readonly losses: Losses) {}

  lines(element: Part, parent?: Part): string[] {
    const headings = element.children.filter(isHeading).flatMap(({ above, closing }) => [...above, ...closing]);
    const above = commented([...element.above, ...headings]);
    if (element.name === "math") {
      if (element.id)
        this.losses.note("the id of a <math> is not kept", element.place, "CellML Text has no such element");
      return [...above, ...this.body(element)];
    }
    if (element.name === "formula") return [...above, ...this.equation(element)];
    const [first, last] = this.frame(element, parent?.name === "import");
    return last
      ? [...above, first, ...indented(this.body(element)), last]
      : [...above, ...commented(element.closing), first];
  }

  /** A blank line stands around each definition, and between statements of different kinds. */
  private body(element: Part): string[] {
    const children = element.children.filter((child) => !isHeading(child));
    const isApart = (child: Part): boolean =>
      element.name === "model" || (element.name === "component" && child.name === "units");
    const lines = children.flatMap((child, i) => {
      const gap = i > 0 && (isApart(child) || child.name !== children[i - 1]?.name) ? [""] : [];
      return [...gap, ...this.lines(child, element)];
    });
    return [...lines, ...commented(element.closing)];
  }

  /** The first line, and the last where it has a body. */
  private frame(element: Part, isImported: boolean): [string, string?] {
    const id = this.id(element);
    const name = (key = "name", of = element): string => this.name(valueIn(of, key), of.place);
    const keyword = element.name === "units" ? "unit" : "comp";
    if (isImported) return [`${keyword}${id} ${name()} using ${keyword} ${name(`${element.name}_ref`)};`];
    switch (element.name) {
      case "model":
        return [`def model${id} ${name()} as`, "enddef;"];
      case "import":
        return [`def import${id} using ${quoted(valueIn(element, "href"), element.place)} for`, "enddef;"];
      case "units":
        if (element.attributes.get("base_units") !== "yes" || element.children.length > 0) break;
        return [`def unit${id} ${name()} as base unit;`];
      case "unit":
        return [`unit${id} ${name("units")}${this.properties(element, PROPERTIES.unit)};`];
      case "variable":
        return [`var${id} ${this.declared(element)}${this.properties(element, PROPERTIES.variable)};`];
      case "group":
        return [
          `def group${id} as ${named(element, "relationship_ref").map(this.relationship).join(" and ")} for`,
          "enddef;",
        ];
      case "component_ref":
        if (element.children.length === 0) return [`comp${id} ${name("component")};`];
        return [`comp${id} ${name("component")} incl`, "endcomp;"];
      case "connection": {
        const ends = present(element.children[0]);
        const pair = `${name("component_1", ends)} and ${name("component_2", ends)}`;
        return [`def map${id} between${this.id(ends)} ${pair} for`, "enddef;"];
      }
      case "map_variables":
        return [`vars${id} ${name("variable_1")} and ${name("variable_2")};`];
    }
    return [`def ${keyword}${id} ${name()} as`, "enddef;"];
  }

  private declared(variable: Part): string {
    const { place } = variable;
    const name = valueIn(variable, "name");
    const units = variable.attributes.get("units");
    if (!units) this.losses.note("a variable without units becomes dimensionless", place);
    return `${this.name(name, place, CONSTANTS.has(name))}: ${this.name(units ?? "dimensionless", place)}`;
  }

  private readonly relationship = (reference: Part): string => {
    const { place, attributes } = reference;
    const [type, name] = [valueIn(reference, "relationship"), attributes.get("name")];
    const isNamed = name !== undefined && type === "containment";
    if (name && !isNamed) this.losses.note("the name of an encapsulation is not kept", place);
    return `${type}${this.id(reference)}${isNamed ? ` ${this.name(name, place, name === "for")}` : ""}`;
  };

  private properties({ attributes, place }: Part, known: ReadonlyMap<string, string>): string {
    const given = [...known].flatMap(([key, attribute]) => {
      const value = attributes.get(attribute);
      if (value === undefined) return [];
      return `${key}: ${parseDecimal(value) === undefined ? this.name(value, place) : value.replaceAll("\u2212", "-")}`;
    });
    return given.length > 0 ? ` {${given.join(", ")}}` : "";
  }

  private equation(element: Part): string[] {
    const notation = textNotation((name, place) => this.name(name, place), this.losses);
    const [left, right] = present(element.sides).map((side) => spell(side, notation, this.losses)) as [
      Printed,
      Printed,
    ];
    if (!/^(?:\w+|"[^"]*"|ode\([^()]*\))$/.test(left.text)) {
      this.losses.note("an equation has an expression on its left", element.place, BEYOND_OPENCOR);
    }
    const start = `${left.text} =${this.id(element)}`;
    if (!right.branches?.length) return [`${start} ${right.text};`];
    const branches = right.branches.flatMap((branch) => [labelOf(branch), `    ${branch.value.text};`]);
    return [`${start} sel`, ...indented(branches), "endsel;"];
  }

  private id({ id, place }: Part): string {
    if (id === undefined) return "";
    return `{${/^[\w.-]+$/.test(id) ? id : this.name(id, place)}}`;
  }

  private name(name: string, place: Place, isTaken = false): string {
    if (/^[A-Za-z_]\w*$/.test(name) && !isTaken && !RESERVED.includes(name)) return name;
    this.losses.note("a name that is reserved or no identifier is written in quotes", place, BEYOND_OPENCOR);
    return quoted(name, place);
  }
}

/** The RDF goes below the model, where it is out of a reader's way. Spaces at the ends of its lines may be part of a text. */
export function writeCellmlText(model: Part, losses: Losses, rdf: readonly KeptRdf[] = []): string {
  const below = [RDF_MARK, ...rdf.flatMap(({ xml }) => xml.split("\n"))].map((line) => (line ? `// ${line}` : "//"));
  return `${[...new TextWriter(losses).lines(model), ...(rdf.length > 0 ? ["", ...below] : [])].join("\n")}\n`;
}
