// What a host does to one lane between calls of the kernel, on a processor and on a device alike.
#ifndef LANES_H
#define LANES_H

#include "job.h"

enum { NONE_YET = -1, NONE_LEFT = -2 };

// Element i of its workspace is at[i * stride].
typedef struct {
  double *at;
  size_t stride;
  long cell;   // negative when idle
  double done; // the fraction of its cell that progress has counted
} Lane;

#define ELEMENT(lane, offset) ((lane)->at[(size_t)(offset) * (lane)->stride])

// An idle lane with the job's settings and columns, in a workspace that is zeroed.
Lane lane_open(double *at, size_t stride, const Job *job);
void lane_begin(const Lane *lane, const Job *job);
// Moves its records to `frames`. A lane whose cell has ended becomes idle.
Delivery lane_collect(Lane *lane, const Job *job, char *frames);

// The most bytes that one call of lane_collect writes, and that all of a cell's calls do, which may be infinite.
size_t frames_room(const Job *job);
double bytes_per_cell(const Job *job);

#endif
