import type { Kernel, Table } from "../../kernel/ir.js";
import { offsetsOf } from "../../kernel/vector.js";
import { printTable } from "../c/print.js";
import { withSafeNames } from "../gpu/names.js";
import { printRoutines, printSizes, printWorkspace } from "../gpu/print.js";

const HEAD = `#pragma OPENCL EXTENSION cl_khr_fp64 : enable
// The kernel says itself where to fuse.
#pragma OPENCL FP_CONTRACT OFF

// The host defines CS_TILE and CS_CPU to suit the device.
#define CS_GLOBAL __global
#define CS_INLINE static inline
#define CS_APART static __attribute__((noinline))
#if CS_CPU
#define CS_LIBRARY CS_APART
#else
#define CS_LIBRARY CS_INLINE
#endif
`;

/** All the tables of a type are one buffer in global memory, since a device may have only 64 kB of constant memory. */
function pool(tables: readonly Table[], type: Table["type"]): { macros: string; data: string } {
  const pooled = tables.filter((table) => table.type === type);
  const starts = offsetsOf(pooled.map(({ values }) => values.length));
  // A buffer cannot be empty.
  const values = [...pooled.flatMap((table) => table.values), 0];
  const exported = `const Bytes cs_${type}s = {${type}_tables, sizeof ${type}_tables};\n`;
  return {
    macros: pooled.map(({ name }, i) => `#define ${name} (cs_${type}s + ${starts[i]})\n`).join(""),
    data: printTable({ name: `${type}_tables`, type, values }) + exported,
  };
}

/** kernel.cl, and model.c, which holds its tables and includes its text as kernel.inc. */
export function printOpenCl(given: Kernel): { "kernel.cl": string; "model.c": string } {
  const kernel = withSafeNames(given);
  const { routines, tables } = kernel;
  const pools = [pool(tables, "real"), pool(tables, "int")];
  return {
    "kernel.cl": [
      HEAD,
      printWorkspace(kernel),
      ...pools.map(({ macros }) => macros),
      printRoutines(kernel, { cs_reals: "const real", cs_ints: "const int" }),
      `__kernel void cs_kernel(__global real *cells, __global real *scratch, __global const real *cs_reals, __global const int *cs_ints, ulong first) {
  Workspace w = cs_workspace(cells, first + get_global_id(0), scratch, get_global_id(0));
  if (cs_has_cell(w)) ${routines.at(-1)?.name}(w, cs_reals, cs_ints);
}
`,
    ].join("\n"),
    "model.c": [
      '#include "model.h"\n',
      `const int cs_members = 1;\n${printSizes(kernel)}`,
      'const char cs_source[] =\n#include "kernel.inc"\n  ;\n',
      ...pools.map(({ data }) => data),
    ].join("\n"),
  };
}
