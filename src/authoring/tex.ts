/** Equations in TeX. Whatever comes from a model is escaped. */
import { present } from "../diagnostics/error.js";
import type { Branch, Notation } from "../formats/convert/formula.js";
import { words } from "../formats/words.js";
import type { Expr } from "../math/graph.js";
import { SPELLINGS } from "../math/operators.js";
import { abbreviating } from "../math/print.js";

/** Higher binds tighter. A fraction needs brackets only as the base of a power. */
const LEVEL = { logic: 1, relation: 2, sum: 3, product: 4, fraction: 5, atom: 6 };

export interface Tex {
  readonly text: string;
  readonly level: number;
}

const INFIXES = new Map<string, readonly [sign: string, level: number]>([
  ["or", ["\\text{ or }", LEVEL.logic]],
  ["and", ["\\text{ and }", LEVEL.logic]],
  ["xor", ["\\text{ xor }", LEVEL.logic]],
  ["eq", ["=", LEVEL.relation]],
  ["neq", ["\\ne", LEVEL.relation]],
  ["lt", ["<", LEVEL.relation]],
  ["gt", [">", LEVEL.relation]],
  ["leq", ["\\le", LEVEL.relation]],
  ["geq", ["\\ge", LEVEL.relation]],
  ["plus", ["+", LEVEL.sum]],
  ["minus", ["-", LEVEL.sum]],
  ["times", ["\\,", LEVEL.product]],
]);
const FENCES = new Map([
  ["abs", ["|", "|"]],
  ["floor", ["\\lfloor", "\\rfloor"]],
  ["ceiling", ["\\lceil", "\\rceil"]],
]);
const CONSTANTS = new Map(Object.entries({ pi: "\\pi", exponentiale: "\\mathrm{e}", infinity: "\\infty" }));
const GREEK = new Set(
  words(
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu rho sigma tau phi chi psi omega Gamma Delta Theta Lambda Sigma Phi Psi Omega",
  ),
);

/** Without a dot before it, 2·10³ would read as 210³, and 2·(1/3) as a mixed number. */
const STARTS_WITH_NUMBER = /^(\{|\\frac)*[\d.]/;

const atom = (text: string): Tex => ({ text, level: LEVEL.atom });
const atLeast = (least: number, { text, level }: Tex): string => (level < least ? `\\left(${text}\\right)` : text);
const escaped = (text: string): string => text.replace(/[^A-Za-z0-9.,]/gu, (c) => `\\char${c.codePointAt(0)}{}`);

function word(text: string, font: string): string {
  if (GREEK.has(text)) return `\\${text}`;
  return text === "inf" || text === "infinity" ? "\\infty" : `\\${font}{${escaped(text)}}`;
}

/** `alpha_m` is α with the subscript m. */
function name(text: string): Tex {
  const [base = "", ...below] = /^[^_]+(_[^_]+)+$/.test(text) ? text.split("_") : [text];
  const subscript = below.map((part) => word(part, "mathrm")).join(",");
  return atom(
    (/^inf(inity)?$/.test(base) ? `\\mathit{${base}}` : word(base, "mathit")) + (subscript && `_{${subscript}}`),
  );
}

function number(mantissa: string, exponent: string | undefined): Tex {
  const level = mantissa.startsWith("-") ? LEVEL.sum : exponent ? LEVEL.product : LEVEL.atom;
  return { text: exponent ? `${mantissa}\\times10^{${Number(exponent)}}` : mantissa, level };
}

function infix([sign, level]: readonly [string, number], [first, ...rest]: readonly Tex[]): Tex {
  if (rest.length === 0) return { text: sign + atLeast(LEVEL.product, present(first)), level };
  // -a·b needs no brackets, but is a sum to what surrounds it.
  const isNegated = level === LEVEL.product && /^-/.test(first?.text ?? "") && !/.[+-]/.test(first?.text ?? "");
  let text = atLeast(isNegated ? LEVEL.sum : level <= LEVEL.relation ? level + 1 : level, present(first));
  for (const operand of rest) {
    const right = atLeast(level === LEVEL.product ? level : level + 1, operand);
    text += ` ${level === LEVEL.product && STARTS_WITH_NUMBER.test(right) ? "\\cdot" : sign} ${right}`;
  }
  return { text, level: isNegated ? LEVEL.sum : level };
}

function apply(operator: string, operands: readonly Tex[], qualifier?: Tex): Tex {
  const [first, second] = operands as [Tex, Tex];
  const [sign, fence] = [INFIXES.get(operator), FENCES.get(operator)];
  if (sign) return infix(sign, operands);
  if (fence) return atom(`\\left${fence[0]} ${first.text}\\right${fence[1]}`);
  if (operator === "divide") return { text: `\\frac{${first.text}}{${second.text}}`, level: LEVEL.fraction };
  if (operator === "power") return { text: `{${atLeast(LEVEL.atom, first)}}^{${second.text}}`, level: LEVEL.fraction };
  if (operator === "root")
    return atom(`\\sqrt${qualifier && qualifier.text !== "2" ? `[{${qualifier.text}}]` : ""}{${first.text}}`);
  const head = `\\operatorname{${escaped(operator)}}${operator === "log" ? `_{${qualifier?.text ?? 10}}` : ""}`;
  return { text: `${head}\\left(${operands.map(({ text }) => text).join(", ")}\\right)`, level: LEVEL.fraction };
}

/** A side that is itself a comparison gets brackets. */
export const equationTex = (sides: readonly Tex[]): string =>
  sides.map((side) => (side.level === LEVEL.relation ? atLeast(LEVEL.sum, side) : side.text)).join(" = ");

function piecewise(branches: readonly Branch<Tex>[]): Tex {
  const rows = branches.map(
    ({ value, condition }) => `${value.text} & ${condition ? `\\text{if } ${condition.text}` : "\\text{otherwise}"}`,
  );
  return { text: `\\begin{dcases}${rows.join(" \\\\ ")}\\end{dcases}`, level: LEVEL.logic };
}

/** For MathML as it is written. The units of numbers are left out. */
export const TEX: Notation<Tex> = {
  name,
  number: ({ mantissa, exponent }) => number(mantissa, exponent),
  constant: (spelling) => atom(CONSTANTS.get(spelling) ?? word(spelling, "mathrm")),
  apply,
  derivative(operand, by, degree) {
    const power = degree && degree.text !== "1" ? `^{${degree.text}}` : "";
    const text = `\\frac{\\mathrm{d}${power}${atLeast(LEVEL.atom, operand)}}{\\mathrm{d}{${by.text}}${power}}`;
    return { text, level: LEVEL.fraction };
  },
  piecewise,
};

/** For a model that has been read. `define` is given an equation for each name of a shared part. */
export function expressionTypesetter(roots: readonly Expr[], define: (equation: string) => void): (expr: Expr) => Tex {
  const rows = new Map(SPELLINGS.map((row) => [row.op, row]));
  const spell = (node: Expr, args: readonly Tex[]): Tex => {
    if (node.kind === "constant") {
      const [mantissa = "", exponent] = String(node.value).split("e");
      return Number.isFinite(node.value) ? number(mantissa, exponent) : atom(word(String(node.value), "mathrm"));
    }
    if (node.kind === "symbol") {
      const [, operand, by] = /^d\((.*)\)\/d\((.*)\)$/.exec(node.name) ?? [];
      return operand && by ? TEX.derivative(name(operand), name(by), undefined) : name(node.name);
    }
    const row = rows.get(node.op);
    const [first, second, third] = args as [Tex, Tex, Tex];
    if (row?.units === "choice") return piecewise([{ condition: first, value: second }, { value: third }]);
    if (row?.qualifier) return apply(row.mathml ?? row.name, [first], second);
    if (node.op.infix?.sign === "-") return apply("minus", args);
    return apply(row?.mathml ?? node.op.name, args);
  };
  return abbreviating(roots, spell, (...sides) => define(equationTex(sides)));
}
