// Runs a job on MPI ranks. Compile every file with CS_RANKS, the kernel too.
//
// Each cs_members ranks in a row are a team, which shares every step of its cells. Its first rank is its leader, and
// only leaders are dealt cells. Rank 0 leads a team like any other, and also deals the cells and writes the rows.
#ifndef RANKS_H
#define RANKS_H

#include <mpi.h>

#include "dealer.h"

// world.c

extern int own_rank, rank_count;
// MPI's own waits spin for ever. This one gives way to ranks that share its core, and soon sleeps.
void await_all(int count, MPI_Request *requests, MPI_Status *statuses);

// ranks.c

// Returns only on rank 0. The others work on its job, and exit. Call prepare_numbers first.
void join_ranks(void);
// Refuses ranks that do not make whole teams.
void check_rank_count(void);
// On rank 0, at most once.
Outcome simulate_on_ranks(const Job *job, Sink sink);

// dealing.c: a leader's work. `threads` has an entry for each rank. The sink and the outcome matter only on rank 0.
Outcome lead_team(const Job *job, const int *threads, Sink sink);

// ghosts.c

void form_team(const Job *job);
// For the leader, in the place of cs_advance.
void advance_team(double *workspace);
void dismiss_team(void);
// For the other members. It returns when they are dismissed.
void follow_leader(void);

#endif
