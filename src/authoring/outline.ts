/** What one model file holds, with lines to go to, and its equations in TeX. */
import { recovering } from "../check/report.js";
import type { Place, Source } from "../diagnostics/diagnostic.js";
import { present } from "../diagnostics/error.js";
import { spell } from "../formats/convert/formula.js";
import { Losses } from "../formats/convert/losses.js";
import { named, outlineOf, type Part, valueIn } from "../formats/convert/outline.js";
import { formatOf } from "../formats/registry.js";
import type { Model } from "../model/model.js";
import { environmentFor, sourceIn, type Texts } from "./project.js";
import { equationTex, expressionTypesetter, TEX } from "./tex.js";

export interface Entry {
  readonly name: string;
  /** Its units, or what else is worth a glance. */
  readonly detail: string;
  readonly line: number;
}

export interface OutlinedComponent extends Entry {
  readonly variables: readonly Entry[];
  readonly equations: readonly { readonly tex: string; readonly line: number }[];
}

export interface Outline {
  readonly units: readonly Entry[];
  readonly components: readonly OutlinedComponent[];
}

type LineOf = (place: Place | undefined) => number;

function lineFinder({ text }: Source): LineOf {
  const ends = [...text.matchAll(/\r\n?|\n/g)].map(({ index }) => index);
  return (place) => {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (present(ends[middle]) < (place?.offset ?? 0)) low = middle + 1;
      else high = middle;
    }
    return low + 1;
  };
}

function definitionOf(units: Part): string {
  const factors = named(units, "unit").map(({ attributes }) => {
    const [multiplier, prefix = "", name, exponent] = ["multiplier", "prefix", "units", "exponent"].map((key) =>
      attributes.get(key),
    );
    const scale = [multiplier, /\d/.test(prefix) && `1e${prefix}`].filter(Boolean).map((factor) => `${factor} `);
    return `${scale.join("")}${/\d/.test(prefix) ? "" : prefix}${name}${exponent ? `^${exponent}` : ""}`;
  });
  return factors.join(" · ");
}

function cellmlOutline(source: Source, lineOf: LineOf): Outline {
  const losses = new Losses();
  const { model } = outlineOf(source, losses);
  const entry = (part: Part, detail = ""): Entry => ({ name: valueIn(part, "name"), detail, line: lineOf(part.place) });
  const imported = (kind: string): Entry[] =>
    named(model, "import").flatMap((holder) => named(holder, kind).map((item) => entry(item, valueIn(holder, "href"))));
  const equation = ({ sides = [], place }: Part) => {
    const typeset = () => equationTex(sides.map((side) => spell(side, TEX, losses)));
    // One that is half typed is left out. Its fault is among the diagnostics.
    const tex = recovering(typeset);
    return tex === undefined ? [] : { tex, line: lineOf(place) };
  };
  return {
    units: [...imported("units"), ...named(model, "units").map((units) => entry(units, definitionOf(units)))],
    components: [
      ...imported("component").map((component) => ({ ...component, variables: [], equations: [] })),
      ...named(model, "component").map((component) => ({
        ...entry(component),
        variables: named(component, "variable").map((variable) => entry(variable, variable.attributes.get("units"))),
        equations: named(component, "math").flatMap(({ children }) => children.flatMap(equation)),
      })),
    ],
  };
}

/** Of a format without components. */
function flatOutline({ name, variables, equations }: Model, lineOf: LineOf): Outline {
  const shared: string[] = [];
  const typeset = expressionTypesetter(
    equations.flatMap(({ left, right }) => [left, right]),
    (tex) => shared.push(tex),
  );
  const whole = {
    name,
    detail: "",
    line: 1,
    variables: variables.map(({ symbol, units, place }) => ({ name: symbol.name, detail: units, line: lineOf(place) })),
    equations: equations.flatMap(({ left, right, place }) =>
      [equationTex([typeset(left), typeset(right)]), ...shared.splice(0)].map((tex) => ({ tex, line: lineOf(place) })),
    ),
  };
  return { units: [], components: [whole] };
}

/** Undefined where the file is no model, or cannot be parsed. */
export function outlineFile(files: Texts, path: string): Outline | undefined {
  const outline = (): Outline | undefined => {
    const source = sourceIn(files, path);
    const format = formatOf(source);
    if (format.kind !== "model") return undefined;
    if (format.cellml) return cellmlOutline(source, lineFinder(source));
    const environment = environmentFor(files);
    return flatOutline(format.read(source, environment.files, environment.warn), lineFinder(source));
  };
  return recovering(outline);
}
