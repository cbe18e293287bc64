#include "scheduler.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "dealer.h"
#include "support.h"

#ifdef _OPENMP
#include <omp.h>
#define OPENMP(directive) _Pragma(#directive)
#define CORES omp_get_max_threads()
#else
#define OPENMP(directive)
#define CORES 1
#endif

// A lane, and what waits for the thread's turn at the dealer.
typedef struct {
  Lane lane;
  bool fresh, delivers;
  Delivery delivery;
  char *frames;
} Seat;

typedef struct {
  const Job *job;
  const Dealer *dealer;
  double *workspace;
  Seat *seats, *end;
} Thread;

typedef enum { BUSY, BLOCKED, DONE } State;

// Hands in the deliveries, and takes new cells for the idle lanes.
static State exchange(const Thread *thread) {
  const Dealer *dealer = thread->dealer;
  for (Seat *seat = thread->seats; seat < thread->end; seat++) {
    if (seat->delivers) dealer->take(dealer->spool, &seat->delivery, seat->frames);
    seat->delivers = false;
  }
  if (!dealer->attend(dealer->spool)) return DONE;
  bool busy = false, waiting = false;
  for (Seat *seat = thread->seats; seat < thread->end; seat++) {
    long *cell = &seat->lane.cell;
    seat->fresh = *cell == NONE_YET && (*cell = dealer->deal(dealer->spool)) >= 0;
    busy |= *cell >= 0;
    waiting |= *cell == NONE_YET;
  }
  return busy ? BUSY : waiting ? BLOCKED : DONE;
}

static void work(const Thread *thread, Outcome *outcome) {
  double budget = 16, simulating = 0, writing = 0, longest = thread->dealer->call_seconds;
  long naps = 0;
  for (double last = seconds_now();;) {
    State state;
    OPENMP(omp critical)
    state = exchange(thread);
    double start = seconds_now();
    writing += start - last;
    if (state == DONE) break;
    if (state == BLOCKED) {
      nap(naps++);
      last = seconds_now();
      continue;
    }
    naps = 0;
    for (Seat *seat = thread->seats; seat < thread->end; seat++) {
      if (seat->fresh) lane_begin(&seat->lane, thread->job);
      ELEMENT(&seat->lane, FIELD_BUDGET) = budget;
    }
    thread->dealer->advance(thread->workspace);
    last = seconds_now();
    simulating += last - start;
    if (last - start > longest) budget = ceil(budget / 2);
    else if (last - start < longest / 4 && budget < 1e6) budget *= 2;
    for (Seat *seat = thread->seats; seat < thread->end; seat++) {
      if ((seat->delivers = seat->lane.cell >= 0)) seat->delivery = lane_collect(&seat->lane, thread->job, seat->frames);
    }
  }
  OPENMP(omp critical) {
    outcome->threads++;
    outcome->simulate_seconds = fmax(outcome->simulate_seconds, simulating);
    outcome->output_seconds = fmax(outcome->output_seconds, writing);
  }
}

double *new_workspace(void **memory) {
  double *doubles = *memory = calloc(cs_workspace_size + 16, sizeof(double));
  if (!doubles) {
    die(FAILED, "Use fewer threads, or a scheme without dense matrices.",
        "out of memory for a workspace of %.3g GiB", (double)cs_workspace_size / (1 << 27));
  }
  return doubles + (64 - (uintptr_t)doubles % 64) / sizeof(double);
}

static void run_thread(const Job *job, const Dealer *dealer, Outcome *outcome) {
  void *memory;
  double *workspace = new_workspace(&memory);
  Seat *seats = ALLOCATE(Seat, cs_lanes);
  for (int i = 0; i < cs_lanes; i++) {
    seats[i] = (Seat){.lane = lane_open(workspace + i, (size_t)cs_lanes, job), .frames = ALLOCATE(char, frames_room(job))};
  }
  work(&(Thread){job, dealer, workspace, seats, seats + cs_lanes}, outcome);
  for (int i = 0; i < cs_lanes; i++) free(seats[i].frames);
  free(seats);
  free(memory);
}

int usual_threads(void) { return (int)fmax(1, CORES / cs_members); }

void run_threads(const Job *job, const Dealer *dealer, int threads, Outcome *outcome) {
  (void)threads;
#ifdef _OPENMP
  if (cs_members > 1) omp_set_max_active_levels(2);
#endif
  OPENMP(omp parallel num_threads(threads))
  run_thread(job, dealer, outcome);
  outcome->lanes = cs_lanes;
}

Outcome simulate(const Job *job, Sink sink) {
  int threads = (int)fmin(job->threads > 0 ? job->threads : usual_threads(), ceil((double)job->cells / cs_lanes));
  Spool spool = spool_open(job, threads, threads * cs_lanes, sink);
  Dealer dealer = {spool_take, spool_attend, spool_deal, &spool, cs_advance, CALL_SECONDS};
  run_threads(job, &dealer, threads, &spool.outcome);
  spool_close(&spool);
  return spool.outcome;
}
