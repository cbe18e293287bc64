import type { Formula, Program, Routine, Table, Traits } from "../../kernel/ir.js";
import { WIDEST } from "../../kernel/passes/wide.js";
import { wrapped } from "../curly.js";
import { literal, OneCellC, type ScalarC, VectorC, WideC } from "./dialect.js";
import { prelude } from "./prelude.js";
import { printTeam, RANK_HOOKS, teamsIn } from "./team.js";

export function cTraits(manyLanes: boolean): Traits {
  // Sixteen entries fit in two AVX-512 registers.
  return {
    manyLanes,
    expTable: 16,
    alsoUntabled: true,
    fusedMultiplyAdd: true,
    batches: true,
    interleaves: manyLanes,
    slowScale: true,
    readable: true,
    routineSize: 4000,
  };
}

/** The kernel says itself where to fuse, and relies on IEEE arithmetic: never add -ffast-math. */
export const KERNEL_CFLAGS: readonly string[] = ["-O2", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math"];

/** A longer table is written as its little-endian bytes, which compilers read many times faster. */
const LONGEST_LIST = 4096;
const ESCAPES = Array.from({ length: 256 }, (_, byte) => `\\${byte.toString(8)}`);

export function printTable({ name, type, values }: Table, storage = "static const"): string {
  const attributes = "__attribute__((aligned(64), unused))";
  if (type === "int")
    return `${storage} int ${name}[] ${attributes} = {\n${wrapped([...values, 0].map(String), 16, "  ")}\n};\n`;
  if (values.length > LONGEST_LIST) {
    const bytes = new Uint8Array(new Float64Array(values).buffer);
    const lines = Array.from({ length: Math.ceil(bytes.length / 1024) }, (_, n) =>
      bytes.subarray(1024 * n, 1024 * (n + 1)).reduce((line, byte) => line + ESCAPES[byte], ""),
    );
    const type = `union { unsigned char cs_bytes[${bytes.length + 1}]; double cs_values[${values.length}]; }`;
    return `${storage} ${type} cs_${name} ${attributes} = {\n"${lines.join('"\n"')}"};\n#define ${name} cs_${name}.cs_values\n`;
  }
  const entries = values.map((value) => literal(value).text);
  return `${storage} double ${name}[] ${attributes} = {\n${wrapped(entries, 4, "  ")}\n};\n`;
}

function printFormula(formula: Formula, printer: ScalarC): string {
  const { name, parameters, untabled = formula } = formula;
  const { real } = printer;
  const header = `CS_INLINE ${real} ${printer.formulaName(name)}(${parameters.map((parameter) => `${real} ${parameter.name}`).join(", ")})`;
  const [tabled, plain] = [formula, untabled].map(
    ({ body, result }) => `${printer.block(body, "  ")}  return ${printer.value(result).text};\n`,
  );
  return `${header} {\n#if CS_TABLED\n${tabled}#else\n${plain}#endif\n}\n`;
}

function printRoutine({ name, purpose, parameters, body }: Routine, printer: ScalarC): string {
  const declared = ["Workspace *w", ...parameters.map((parameter) => `real *${parameter.name}`)];
  const used = ["w", ...parameters.map((parameter) => parameter.name)].map((parameter) => `(void)${parameter};`);
  return `// ${purpose}\nstatic void ${name}(${declared.join(", ")}) {\n  ${used.join(" ")}\n${printer.block(body, "  ")}}\n`;
}

/** A translation unit that exports `lanes`, `members`, `workspace_size` and `advance`, each after `prefix`. */
export function printC({ traits, members, regions, tables, formulas, routines }: Program, prefix = "cs_"): string {
  const teams = teamsIn(routines);
  const printer = traits.manyLanes ? new VectorC(teams) : new OneCellC(teams);
  const [beforeRoutines, afterRoutines] = members > 1 ? printTeam(teams, members) : [];
  const entry = routines.at(-1)?.name;
  const advance = members > 1 ? `cs_lead((Workspace *)workspace, ${entry})` : `${entry}((Workspace *)workspace)`;
  return [
    prelude(traits.manyLanes),
    `typedef struct {\n${regions.map(({ name, length }) => `  real ${name}[${length}];\n`).join("")}  real cs_overrun[${WIDEST}];\n} Workspace;\n`,
    ...tables.map((table) => printTable(table)),
    ...formulas.map((formula) => printFormula(formula, printer)),
    ...(traits.manyLanes ? [] : formulas.map((formula) => printFormula(formula, new WideC()))),
    prefix === "cs_" ? RANK_HOOKS : "",
    beforeRoutines ?? "",
    ...routines.map((routine) => printRoutine(routine, printer)),
    afterRoutines ?? "",
    `const int ${prefix}lanes = LANES, ${prefix}members = ${members};`,
    `const size_t ${prefix}workspace_size = sizeof(Workspace) / sizeof(double);`,
    `void ${prefix}advance(double *workspace) { ${advance}; }\n`,
  ].join("\n");
}
