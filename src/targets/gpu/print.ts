/**
 * The part of a kernel's source that is the same in CUDA and OpenCL. Each first defines CS_TILE, CS_GLOBAL (the address
 * space), CS_INLINE, CS_APART (a function that is never inlined) and CS_LIBRARY.
 */

import { isBinary, type Kernel, LIBRARY, type Region, type Routine, type Traits } from "../../kernel/ir.js";
import { FIELD, STATUS } from "../../kernel/protocol.js";
import type { Team } from "../c/team.js";
import { DeviceC } from "./dialect.js";

export function deviceTraits(): Traits {
  return {
    manyLanes: false,
    expTable: 0,
    alsoUntabled: false,
    fusedMultiplyAdd: true,
    batches: false,
    slowScale: false,
    readable: true,
    routineSize: 1500,
    sharesScratch: true,
    // A device holds a hundred thousand lanes, each with its own rows.
    rowSpace: 512,
  };
}

/** A routine with more lines is compiled once, and not at each call. */
const LONGEST_INLINED = 24;
const C_NAMES: Readonly<Record<string, string>> = { ln: "log", rem: "fmod" };

function libraryFunction(name: string): string {
  const [declared, given] = isBinary(name) ? ["real x, real y", "x, y"] : ["real x", "x"];
  return `CS_LIBRARY real cs_${name}(${declared}) { return ${C_NAMES[name] ?? name}(${given}); }\n`;
}

const PRELUDE = `typedef double real;
typedef int mask;
// Cells lie side by side in tiles, so that neighbouring threads read neighbouring addresses.
#define AT(element) ((element) * CS_TILE)

CS_INLINE real cs_if(mask m, real a, real b) { return m ? a : b; }
CS_INLINE real cs_min(real a, real b) { return a < b ? a : b; }
CS_INLINE real cs_max(real a, real b) { return a > b ? a : b; }
${LIBRARY.filter((name) => name !== "factorial")
  .map(libraryFunction)
  .join("")}CS_LIBRARY real cs_factorial(real n) {
  real product = n >= 0 && n == floor(n) ? 1.0 : (double)NAN;
  for (int i = 2; i <= n && i < 200; i++) product *= i;
  return product;
}
CS_INLINE void cs_interpolate(CS_GLOBAL real *target, CS_GLOBAL const real *table, int columns, int terms, real row, real fraction) {
  table += (int)row * terms * columns;
  for (int c = 0; c < columns; c++) {
    real value = table[(terms - 1) * columns + c];
    for (int n = terms - 2; n >= 0; n--) value = fma(value, fraction, table[n * columns + c]);
    target[AT(c)] = value;
  }
}
`;

const keptBy =
  ({ scratch = 0 }: Kernel) =>
  (region: Region): boolean =>
    region.offset < scratch;

/** What a host links to. */
export const printSizes = ({ size, scratch = 0 }: Kernel): string =>
  `const size_t cs_cell_size = ${scratch}, cs_scratch_size = ${size - scratch};`;

/** The helpers, the workspace, and how a thread finds its own. */
export function printWorkspace(kernel: Kernel): string {
  const { regions, size, scratch = 0 } = kernel;
  const members = (kept: boolean): string =>
    regions
      .filter((region) => keptBy(kernel)(region) === kept)
      .map(({ name, length }) => `  real ${name}[AT(${length})];\n`)
      .join("");
  return `${PRELUDE}
// What a cell keeps between launches.
typedef struct {
${members(true)}} Cell;

// What only a lane in flight needs.
typedef struct {
${members(false)}} Scratch;

typedef struct {
  CS_GLOBAL Cell *cell;
  CS_GLOBAL Scratch *scratch;
} Workspace;

CS_INLINE Workspace cs_workspace(CS_GLOBAL real *cells, size_t cell, CS_GLOBAL real *scratch, size_t lane) {
  Workspace w;
  w.cell = (CS_GLOBAL Cell *)(cells + cell / CS_TILE * AT((size_t)${scratch}) + cell % CS_TILE);
  w.scratch = (CS_GLOBAL Scratch *)(scratch + lane / CS_TILE * AT((size_t)${size - scratch}) + lane % CS_TILE);
  return w;
}
CS_INLINE mask cs_has_cell(Workspace w) { return ((CS_GLOBAL real *)w.cell)[AT(${FIELD.status})] != ${STATUS.idle}; }
`;
}

/** `context` maps what every routine takes after the workspace to its type. */
export function printRoutines(
  kernel: Kernel,
  context: Readonly<Record<string, string>>,
  teams: readonly Team[] = [],
): string {
  const printer = new DeviceC(keptBy(kernel), ["w", ...Object.keys(context)], teams);
  const print = ({ name, purpose, parameters, body }: Routine): string => {
    const pointers = [...Object.entries(context), ...parameters.map((parameter) => [parameter.name, "real"])];
    const declared = ["Workspace w", ...pointers.map(([pointer, type]) => `CS_GLOBAL ${type} *${pointer}`)].join(", ");
    const text = printer.block(body, "  ");
    const kind = text.split("\n").length > LONGEST_INLINED ? "CS_APART" : "CS_INLINE";
    return `// ${purpose}\n${kind} void ${name}(${declared}) {\n${text}}\n`;
  };
  return kernel.routines.map(print).join("\n");
}
