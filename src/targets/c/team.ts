/** A kernel's `team` statements in C. Its members are threads, or with the macro CS_RANKS they are MPI ranks. */
import { present } from "../../diagnostics/error.js";
import type { Routine, Statement } from "../../kernel/ir.js";
import { wrapped } from "../curly.js";

export type Team = Extract<Statement, { kind: "team" }>;

/** A statement's number is its place in this list. */
export function teamsIn(routines: readonly Routine[]): Team[] {
  const within = (body: readonly Statement[]): Team[] =>
    body.flatMap((statement) =>
      statement.kind === "team" ? statement : "body" in statement ? within(statement.body) : [],
    );
  return routines.flatMap(({ body }) => within(body));
}

/** The body of `cs_perform(w, task, member, args)`, which does one member's part of a statement. */
export function performCases(teams: readonly Team[], members: number): string {
  const cases = teams.flatMap(({ routines, args }, task) =>
    routines.map(({ name }, member) => {
      const given = ["w", ...args.map((_, i) => `args[${i}]`)].join(", ");
      return `  case ${task * members + member}: ${name}(${given}); break;\n`;
    }),
  );
  return `  (void)w; (void)args;\n  switch (task * ${members} + member) {\n${cases.join("")}  }\n`;
}

/**
 * The first thread runs the kernel, and hands out each statement by its number. The threads wait by spinning: a
 * statement takes microseconds, and waking a thread takes longer.
 */
const THREADS = `#include <sched.h>
#ifdef _OPENMP
#include <omp.h>
#endif

typedef struct {
  _Alignas(64) long given;
  int task, size;
  real *const *args;
  _Alignas(64) long done;
} cs_Team;
static _Thread_local cs_Team *cs_led;

static inline void cs_await(const long *counter, long count) {
  for (long spins = 0; __atomic_load_n(counter, __ATOMIC_ACQUIRE) < count; spins++)
    if (spins > 4000) sched_yield();
}

/* With fewer threads than members, each takes several parts. */
static inline void cs_share(Workspace *w, const cs_Team *team, int thread) {
  for (int member = thread; member < CS_MEMBERS; member += team->size) cs_perform(w, team->task, member, team->args);
}

static inline void cs_give(cs_Team *team, int task, real *const *args) {
  team->task = task;
  team->args = args;
  __atomic_store_n(&team->given, team->given + 1, __ATOMIC_RELEASE);
}

__attribute__((unused)) static void cs_team(Workspace *w, int task, real *const *args) {
  cs_Team *team = cs_led;
  cs_give(team, task, args);
  cs_share(w, team, 0);
  cs_await(&team->done, team->given * (team->size - 1));
}

/* One parallel region holds the whole time loop. */
static void cs_lead(Workspace *w, void (*kernel)(Workspace *)) {
  cs_Team team = {.size = 1};
  cs_led = &team;
#ifdef _OPENMP
#pragma omp parallel num_threads(CS_MEMBERS)
  if (omp_get_thread_num() == 0) {
    team.size = omp_get_num_threads();
    kernel(w);
    cs_give(&team, -1, NULL);
  } else {
    for (long taken = 1; cs_await(&team.given, taken), team.task >= 0; taken++) {
      cs_share(w, &team, omp_get_thread_num());
      __atomic_fetch_add(&team.done, 1, __ATOMIC_RELEASE);
    }
  }
#else
  kernel(w);
#endif
  cs_led = NULL;
}
`;

/** A statement's transfers, as ghosts.c reads them: from, to, base, offset and length. */
function transferRows({ routines, transfers = [] }: Team, members: number): string[] {
  const parameters = new Map(routines[0]?.parameters.map(({ name }, i) => [name, i]));
  return transfers.flatMap(({ from, to, address: { base, index }, length }) => {
    const place =
      base.kind === "region" ? [-1, base.offset + (index as number)] : [present(parameters.get(base.name)), index];
    return (to.length === members - 1 ? [-1] : to).map((reader) => `{${[from, reader, ...place, length].join(", ")}}`);
  });
}

/** ghosts.c sets these. */
export const RANK_HOOKS = `#ifdef CS_RANKS
int cs_member;
void (*cs_exchange)(int task, const int (*transfers)[5], int count, double *workspace, double *const *args);
#endif
`;

/** Every rank runs the kernel. */
function printRanks(teams: readonly Team[], members: number): string {
  const rows = teams.map((team) => transferRows(team, members));
  let first = 0;
  const spans = teams.map(({ transfers }, task) => {
    const count = present(rows[task]).length;
    first += count;
    return `{${first - count}, ${transfers ? count : -1}}`;
  });
  return `/* From a member, to another or to all (-1): an argument or the workspace (-1), an offset and a length. */
static const int cs_transfers[][5] = {
${wrapped([...rows.flat(), "{0}"], 4, "  ")}
};
/* Each statement's first transfer and their count, which is -1 where every member does all the parts. */
static const int cs_spans[][2] = {
${wrapped([...spans, "{0}"], 8, "  ")}
};

__attribute__((unused)) static void cs_team(Workspace *w, int task, real *const *args) {
  const int first = cs_spans[task][0], count = cs_spans[task][1];
  for (int member = 0; member < CS_MEMBERS; member++)
    if (count < 0 || member == cs_member) cs_perform(w, task, member, args);
  if (count > 0) cs_exchange(task, cs_transfers + first, count, (double *)w, (double *const *)args);
}

static void cs_lead(Workspace *w, void (*kernel)(Workspace *)) { kernel(w); }
`;
}

const PERFORM = "static void cs_perform(Workspace *w, int task, int member, real *const *args)";

/** What goes before the routines, and what after them. */
export function printTeam(teams: readonly Team[], members: number): [before: string, after: string] {
  return [
    `#define CS_MEMBERS ${members}\n${PERFORM};\n\n#ifdef CS_RANKS\n${printRanks(teams, members)}#else\n${THREADS}#endif\n`,
    `${PERFORM} {\n${performCases(teams, members)}}\n`,
  ];
}
