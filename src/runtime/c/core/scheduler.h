// Runs cells through the kernel.
#ifndef SCHEDULER_H
#define SCHEDULER_H

#include "job.h"

// From the kernel: the threads that share one step.
extern const int cs_members;

// Call prepare_numbers first.
Outcome simulate(const Job *job, Sink sink);

#endif
