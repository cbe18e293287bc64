// Between the threads that run cells and whatever deals the cells: a spool in this process, or another rank.
#ifndef DEALER_H
#define DEALER_H

#include "scheduler.h"
#include "spool.h"

// From the kernel. Element i of lane l is workspace[i * cs_lanes + l].
extern const int cs_lanes;
extern const size_t cs_workspace_size;
void cs_advance(double *workspace);

typedef struct {
  // One thread at a time calls these three, in this order, between calls of the kernel. Their spool may be another rank's.
  void (*take)(Spool *spool, const Delivery *delivery, char *frames);
  bool (*attend)(Spool *spool); // false when the job is over
  long (*deal)(Spool *spool);
  Spool *spool;
  void (*advance)(double *workspace);
  double call_seconds; // about the longest that a call of the kernel should take
} Dealer;

// scheduler.c

// The threads that this process would use if it had the machine to itself.
int usual_threads(void);
// Zeroed and aligned. Free `*memory` afterwards.
double *new_workspace(void **memory);
// Fills in the outcome's lanes, threads and seconds.
void run_threads(const Job *job, const Dealer *dealer, int threads, Outcome *outcome);

#endif
