/** Analyses as text for a terminal. */
import { countOf, listOf } from "../../diagnostics/wording.js";
import { brief, columns, page, type Row } from "../text.js";
import { numeral } from "./formula.js";
import type { ImplicitBlock, SchemeAnalysis, Stability } from "./result.js";

const FORMS = { "runge-kutta": "Runge-Kutta", "linear-multistep": "linear multistep", other: "other" };
const EVIDENCE = { conditions: "by order conditions", measurement: "by measured convergence" };
const INNER = { indent: "    " };

const limit = (value: number | null | undefined, digits: number): string =>
  value === undefined ? "" : value === null ? "∞" : brief(value, digits);

function verdict({ zeroStable, aStable, lStable, alphaDegrees }: Partial<Stability>): string {
  if (zeroStable === undefined) return "unknown";
  if (!zeroStable) return "not zero-stable";
  if (aStable) return lStable ? "L-stable" : "A-stable";
  return alphaDegrees ? `A(${alphaDegrees.toFixed(2)}°)` : "conditional";
}

function solving({ implicit, implicitBlocks }: SchemeAnalysis): string {
  if (!implicit) return "explicit";
  return implicitBlocks.every(({ kind }) => kind === "linear") ? "linearly implicit" : "implicit";
}

function blocksText(blocks: readonly ImplicitBlock[]): string {
  const kinds = blocks.map(({ kind, size }) => `${kind}${size > 1 ? ` in ${size} vectors` : ""}`);
  return (
    listOf([...new Set(kinds)].map((kind) => `${kinds.filter((other) => other === kind).length} ${kind}`)) || "none"
  );
}

function evaluationsText({ evaluations, implicitBlocks }: SchemeAnalysis): string {
  const iterated = implicitBlocks.reduce((sum, block) => sum + block.evaluations, 0);
  return iterated === 0
    ? `${evaluations}`
    : `${evaluations > 0 ? `${evaluations} + ` : ""}${iterated > 1 ? iterated : ""}N`;
}

/** The rows that have a value. */
const filled = (rows: readonly (readonly [string, string | false | undefined])[]): Row[] =>
  rows.flatMap(([label, value]) => (value ? [[label, value]] : []));

function stabilityRows(stability: Partial<Stability>): Row[] {
  if (stability.zeroStable === undefined) return [];
  const answer = (holds: boolean | undefined): string => (holds ? "yes" : "no");
  return filled([
    ["error constant", stability.errorConstant !== undefined && numeral(stability.errorConstant)],
    ["zero-stable", answer(stability.zeroStable)],
    ["A-stable", answer(stability.aStable)],
    ["L-stable", answer(stability.lStable)],
    ["A(α) angle", stability.alphaDegrees ? `${stability.alphaDegrees.toFixed(2)}°` : "none"],
    ["real limit", limit(stability.realStabilityLimit, 6)],
    ["imaginary limit", limit(stability.imaginaryStabilityLimit, 6)],
    ["stability function", stability.stabilityFunction && `R(z) = ${stability.stabilityFunction}`],
    ["characteristic polynomial", stability.characteristicPolynomial],
  ]);
}

function orderText({ order, orderBy, measuredOrder, declaredOrder = order }: SchemeAnalysis): string {
  const slope = measuredOrder === undefined ? "" : ` (${measuredOrder.toFixed(2)})`;
  return `${order}, ${EVIDENCE[orderBy]}${slope}${declaredOrder === order ? "" : `, NOT the declared ${declaredOrder}`}`;
}

function coefficientLines({ tableau, multistep }: SchemeAnalysis): string[] {
  if (multistep) {
    const rows = [
      ["α", ...multistep.alpha.map(numeral)],
      ["β", ...multistep.beta.map(numeral)],
    ];
    return ["", "  Σ α[j]·x(n + j) = h·Σ β[j]·f(n + j), from j = 0", ...columns(rows, INNER)];
  }
  if (!tableau) return [];
  const entries = (row: readonly number[]): string[] =>
    row.slice(0, 1 + row.findLastIndex((a) => a !== 0)).map(numeral);
  const stages = tableau.a.map((row, i) => [numeral(tableau.c[i] ?? 0), "|", ...entries(row)]);
  return ["", "  tableau", ...columns([...stages, ["", "|", ...tableau.b.map(numeral)]], INNER)];
}

function tableLines(analyses: readonly SchemeAnalysis[], indent = ""): string[] {
  const header = [
    "scheme",
    "order",
    "form",
    "solving",
    "stages",
    "evaluations",
    "stability",
    "real limit",
    "imaginary",
  ];
  const rows = analyses.map((analysis) => [
    analysis.name,
    `${analysis.members ? `${analysis.members[0]?.order}-` : ""}${analysis.order}${analysis.embeddedOrder === undefined || analysis.members ? "" : `(${analysis.embeddedOrder})`}`,
    FORMS[analysis.form],
    solving(analysis),
    `${analysis.stages}`,
    evaluationsText(analysis),
    verdict(analysis),
    limit(analysis.realStabilityLimit, 4),
    limit(analysis.imaginaryStabilityLimit, 4),
  ]);
  return columns([header, ...rows], { indent });
}

export function schemesTable(analyses: readonly SchemeAnalysis[]): string {
  return page([
    ...tableLines(analyses),
    "",
    "An embedded order is in brackets. N is the number of Newton's iterations.",
  ]);
}

export function analysisText(analysis: SchemeAnalysis): string {
  const evaluations = evaluationsText(analysis);
  const rows = filled([
    [
      "form",
      `${analysis.form === "other" ? "" : `${FORMS[analysis.form]}, `}${solving(analysis)}, ${countOf(analysis.steps, "step")}`,
    ],
    ["order", orderText(analysis)],
    ["first broken condition", analysis.brokenCondition],
    ["embedded order", analysis.embeddedOrderBy && `${analysis.embeddedOrder}, ${EVIDENCE[analysis.embeddedOrderBy]}`],
    ["stages", `${analysis.stages}`],
    ["implicit blocks", blocksText(analysis.implicitBlocks)],
    ["evaluations", `${evaluations}${evaluations.endsWith("N") ? ", with N Newton iterations for each block" : ""}`],
    ["factorisations", `${analysis.factorisations}`],
    ["matrix exponentials", analysis.matrixExponentials > 0 && `${analysis.matrixExponentials}`],
    ["principal error norm", analysis.errorNorm !== undefined && brief(analysis.errorNorm, 6)],
  ]);
  return page([
    analysis.name,
    ...(analysis.description?.replace(/\s+/g, " ").match(/\S.{0,100}(?= |$)|\S+/g) ?? []).map((line) => `  ${line}`),
    "",
    ...columns([...rows, ...stabilityRows(analysis)], { indent: "  " }),
    ...(analysis.groups ?? []).flatMap((part) => [
      "",
      `  ${part.group === null ? "in no group" : `in the group ${part.group}`}`,
      ...columns(stabilityRows(part), INNER),
    ]),
    ...(analysis.members ? ["", ...tableLines(analysis.members, "  ")] : coefficientLines(analysis)),
    ...(analysis.notes.length > 0 ? ["", ...analysis.notes.map((note) => `  ${note}`)] : []),
  ]);
}
