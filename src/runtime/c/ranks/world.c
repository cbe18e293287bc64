// What all ranks have: their number, and a way to wait.
#include <sched.h>

#include "ranks.h"
#include "support.h"

#define SPIN_SECONDS 2e-5
#define YIELD_SECONDS 5e-3

int own_rank, rank_count;

void await_all(int count, MPI_Request *requests, MPI_Status *statuses) {
  double start = seconds_now();
  long naps = 0;
  for (int done; MPI_Testall(count, requests, &done, statuses), !done;) {
    double waited = seconds_now() - start;
    if (waited > YIELD_SECONDS) nap(naps++ / 8);
    else if (waited > SPIN_SECONDS) sched_yield();
  }
}
