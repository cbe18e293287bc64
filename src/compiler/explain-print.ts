/** An explanation as text, and as a graph. */
import { countOf } from "../diagnostics/wording.js";
import type { ExplainedAnnotation, ExplainedBlock, Explanation, VectorView } from "./explain.js";
import type { ExplainedSplit } from "./explain-split.js";
import { methodHeading, runSentence, VIEW_TITLES } from "./explain-wording.js";

function splitLines({ loads, phases, idealSpeedUp, exchanges }: ExplainedSplit): string[] {
  return [
    `\n${countOf(loads.length, "part")} in ${countOf(phases, "phase")}, at best ${idealSpeedUp.toFixed(2)} times as fast as one\n`,
    ...loads.map((load, part) => `[${part}] about ${countOf(load, "addition")}`),
    `\n${countOf(exchanges.length, "value")} exchanged; cheaper ones are computed again where they are read\n`,
    ...exchanges.map(({ name, from, to }) => `${name}: from ${from} to ${to.join(", ")}`),
  ];
}

function headingOf({ kind, unknowns }: ExplainedBlock): string {
  return kind === "assignment"
    ? `assignment of ${unknowns[0]}`
    : `${kind} system in ${countOf(unknowns.length, "unknown")}`;
}

const sharedLines = ({ shared = [] }: ExplainedBlock): string[] => shared.map((equation) => `where ${equation}`);

function titleLine(title: string | undefined, { length }: readonly unknown[]): string {
  return `\n${title ? `${title}: ` : ""}${countOf(length, "block")}, in order of evaluation\n`;
}

function blockLines(title: string | undefined, blocks: readonly ExplainedBlock[], split?: ExplainedSplit): string[] {
  const margin = String(blocks.length).length + (split ? String(split.loads.length).length + 5 : 2);
  const indented = (lines: readonly string[]): string[] => lines.map((line) => `${" ".repeat(margin + 2)}${line}`);
  const linesOf = (block: ExplainedBlock, i: number): string[] => {
    const number = `${i + 1}.${split ? ` [${block.part}]` : ""}`.padEnd(margin);
    const [equation = ""] = block.equations;
    const shared = indented(sharedLines(block));
    if (block.kind === "assignment")
      return [
        number + equation + (equation.startsWith(`${block.unknowns[0]} = `) ? "" : `    (gives ${block.unknowns[0]})`),
        ...shared,
      ];
    const newton = block.tears
      ? [
          `${" ".repeat(margin)}Newton iterates on ${block.tears.join(", ")}${block.reduced ? ", in which the system is" : ""}`,
        ]
      : [];
    return [
      `${number}${headingOf(block)}: ${block.unknowns.join(", ")}`,
      ...indented(block.equations),
      ...shared,
      ...newton,
      ...indented(block.reduced ?? []),
    ];
  };
  return [titleLine(title, blocks), ...blocks.flatMap(linesOf), ...(split ? splitLines(split) : [])];
}

function vectorLines({ blocks, modelBlocks }: VectorView): string[] {
  const margin = String(blocks.length).length + 2;
  return [
    titleLine(VIEW_TITLES.vector, blocks),
    ...blocks.flatMap((block, i) => [
      `${i + 1}.`.padEnd(margin) + methodHeading(block),
      ...block.equations.map((equation) => " ".repeat(margin + 2) + equation),
    ]),
    ...blockLines(VIEW_TITLES.call, modelBlocks),
  ];
}

/** The last column is not padded. */
function tableLines(table: readonly (readonly string[])[]): string[] {
  const widths = [0, 1, 2].map((column) =>
    table.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  return table.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}

const UNUSABLE = { ambiguous: "ambiguous", taken: "the name has another meaning" } as const;

function annotationLines(annotations: readonly ExplainedAnnotation[]): string[] {
  const rows = annotations.map(({ term, name, units, unusable }) => [
    term,
    name,
    units,
    unusable ? UNUSABLE[unusable] : "",
  ]);
  return ["", ...tableLines([["annotated name", "declaration", "units"], ...rows])];
}

export function explanationText(explanation: Explanation): string {
  const { model, scheme, variables, annotations, blocks, split, runs, vector } = explanation;
  const table = [
    ["variable", "role", "units", "value"],
    ...variables.map((v) => [v.name, [v.role, ...(v.groups ?? [])].join(", "), v.units, v.value ?? ""]),
  ];
  const views = [blockLines(runs && VIEW_TITLES.scalar, blocks, split), vector ? vectorLines(vector) : []];
  return [
    `${model}${scheme ? ` with ${scheme}` : ""}\n`,
    ...tableLines(table),
    ...(annotations ? annotationLines(annotations) : []),
    ...(runs ? ["", ...runs.map(runSentence)] : []),
    // What a plain run solves comes first.
    ...(runs?.[0]?.view === "vector" ? views.reverse() : views).flat(),
    "",
  ].join("\n");
}

const FILLS = { assignment: "white", linear: "#d6ebf7", nonlinear: "#fbe3c2" } as const;
const PART_FILLS = ["#cfe8f8", "#f9dfae", "#b9e6d8", "#f0d5e4", "#faf6c0", "#f4cdb3", "#b5d4e8", "#dddddd"];
const [MOST_LINES, WIDEST_LINE] = [16, 90];

const escaped = (text: string): string =>
  text
    .replace(/\p{Cc}/gu, " ")
    .replace(/["\\]/g, "\\$&")
    .replaceAll("&", "&amp;");

/** The nodes are named by `prefix` and their numbers. */
function graphLines<B extends ExplainedBlock>(
  prefix: string,
  blocks: readonly B[],
  heading: (block: B) => string,
): string[] {
  const nodes = blocks.map((block, i) => {
    const equations = [...block.equations, ...sharedLines(block)];
    const more = equations.length - MOST_LINES;
    const lines = [
      `${i + 1}. ${heading(block)}${block.part === undefined ? "" : `, in part ${block.part}`}`,
      ...equations.slice(0, MOST_LINES),
      ...(more > 0 ? [`and ${more} more`] : []),
    ];
    const label = lines
      .map((line) => `${escaped(line.length > WIDEST_LINE ? `${line.slice(0, WIDEST_LINE)}…` : line)}\\l`)
      .join("");
    const fill = block.part === undefined ? FILLS[block.kind] : PART_FILLS[block.part % PART_FILLS.length];
    return `  ${prefix}${i + 1} [label="${label}", fillcolor="${fill}"];`;
  });
  const edges = blocks.flatMap(({ needs, part }, i) =>
    needs.map(
      (need) => `  ${prefix}${need + 1} -> ${prefix}${i + 1}${blocks[need]?.part === part ? "" : " [style=dashed]"};`,
    ),
  );
  return [...nodes, ...edges];
}

function cluster(view: keyof typeof VIEW_TITLES, lines: readonly string[]): string[] {
  return [
    `  subgraph cluster_${view} {`,
    `    label="${VIEW_TITLES[view]}";`,
    ...lines.map((line) => `  ${line}`),
    "  }",
  ];
}

/** The blocks and what they read from one another, for Graphviz. With a scheme, each view has a frame. */
export function explanationDot({ model, blocks, runs, vector }: Explanation): string {
  const main = graphLines("b", blocks, headingOf);
  const caption = runs?.map(runSentence).join(" ");
  return [
    `digraph "${escaped(model)}" {`,
    '  node [shape=box, style="rounded,filled", fontname="Helvetica", fontsize=11];',
    ...(caption
      ? [`  graph [label="${caption}", labelloc=t, fontname="Helvetica"];`, ...cluster("scalar", main)]
      : main),
    ...(vector ? cluster("vector", graphLines("v", vector.blocks, methodHeading)) : []),
    ...(vector ? cluster("call", graphLines("m", vector.modelBlocks, headingOf)) : []),
    "}\n",
  ].join("\n");
}
