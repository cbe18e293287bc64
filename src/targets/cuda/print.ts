import type { Kernel } from "../../kernel/ir.js";
import { refuse } from "../../runtime/ts/option-error.js";
import { printTable } from "../c/print.js";
import { performCases, type Team, teamsIn } from "../c/team.js";
import { withSafeNames } from "../gpu/names.js";
import { printRoutines, printSizes, printWorkspace } from "../gpu/print.js";

/** The kernel says itself where to fuse: never add --use_fast_math. */
export const NVCC_FLAGS: readonly string[] = ["-O2", "--fmad=false"];

/** A block has at most 1,024 threads. */
const MOST_WARPS = 32;

/** Below compute capability 7.0, a warp's threads must reach a barrier together (PTX ISA, `barrier`). */
export const leastArch = ({ members }: Kernel): number => (members > 1 ? 70 : 0);

const HEAD = `#include <cuda_runtime.h>
#include <math.h>

// A tile is a warp's cells.
#define CS_TILE 32
#define CS_GLOBAL
#define CS_INLINE static __device__ __forceinline__ __attribute__((unused))
#define CS_APART static __device__ __noinline__ __attribute__((unused))
#define CS_LIBRARY CS_INLINE
`;

const ROUND = "CS_APART bool cs_round(Workspace w, int task)";

function teamDeclarations(teams: readonly Team[]): string {
  const most = teams.reduce((count, { args }) => Math.max(count, args.length), 1);
  return `#if defined(__CUDA_ARCH__) && __CUDA_ARCH__ < 700
#error "--split needs compute capability 7.0 or later. Give nvcc -arch=sm_70 or a later one."
#endif

// What the first warp's thread asks of the others that share its cell.
enum { CS_RESTING = -1 };
static __shared__ int cs_task[CS_TILE];
static __shared__ real *cs_args[CS_TILE][${most}];
${ROUND};
`;
}

function teamRound(teams: readonly Team[], members: number): string {
  return `CS_INLINE void cs_perform(Workspace w, int task, int member, real *const *args) {
${performCases(teams, members)}}

// Every thread of the block takes part in every round, also when its own cell rests, so all meet the same barriers
// equally often. Cells come here by different paths: __barrier_sync allows that, and __syncthreads does not.
// Returns whether any cell had a task.
${ROUND} {
  const int lane = threadIdx.x % CS_TILE, member = threadIdx.x / CS_TILE;
  if (member == 0) cs_task[lane] = task;
  __barrier_sync(0);
  task = cs_task[lane];
  bool busy = task != CS_RESTING;
  if (busy) cs_perform(w, task, member, cs_args[lane]);
  for (int other = 0; !busy && other < CS_TILE; other++) busy = cs_task[other] != CS_RESTING;
  __barrier_sync(0);
  return busy;
}
`;
}

/** A translation unit that exports `cs_members`, the two sizes and `cs_launch`. */
export function printCuda(given: Kernel): string {
  const kernel = withSafeNames(given);
  const { members, routines, tables } = kernel;
  if (members > MOST_WARPS)
    refuse(`--split must be at most ${MOST_WARPS} on cuda, not ${members}`, "Each part is a warp of one block.");
  const teams = teamsIn(routines);
  const split = members > 1;
  return [
    HEAD,
    printWorkspace(kernel),
    // In global memory: there are only 64 kB of constant memory, and it serves a warp one address at a time.
    ...tables.map((table) => printTable(table, "static __device__ const")),
    ...(split ? [teamDeclarations(teams)] : []),
    printRoutines(kernel, {}, teams),
    ...(split ? [teamRound(teams, members)] : []),
    `// A block runs one tile.
__global__ void __launch_bounds__(${members} * CS_TILE) cs_kernel(real *cells, real *scratch) {
  const size_t lane = (size_t)blockIdx.x * CS_TILE + threadIdx.x % CS_TILE;
  Workspace w = cs_workspace(cells, lane, scratch, lane);
  if (threadIdx.x < CS_TILE && cs_has_cell(w)) ${routines.at(-1)?.name}(w);
${split ? "  while (cs_round(w, CS_RESTING)) {}\n" : ""}}

extern "C" {
extern const int cs_members = ${members};
extern ${printSizes(kernel)}
cudaError_t cs_launch(double *cells, double *scratch, unsigned tiles) {
  void *arguments[] = {&cells, &scratch};
  // The overload for C++ fails to compile with nvcc 12.4.
  return cudaLaunchKernel((const void *)cs_kernel, dim3(tiles), dim3(${members} * CS_TILE), arguments, 0, 0);
}
}
`,
  ].join("\n");
}
