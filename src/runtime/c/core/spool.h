// Deals cells, and puts their frames back in the order of the cells. One thread at a time may use it.
//
// The frames of the head, the first cell that has not ended, go straight out. Only a window of later cells is dealt, and
// each has a slot, whose first block is in memory. Later blocks go to a temporary file, so memory is bounded.
#ifndef SPOOL_H
#define SPOOL_H

#include "lanes.h"

// Progress shows only between calls of the kernel, so a call is kept to about this many seconds.
#define CALL_SECONDS 0.05

typedef struct {
  size_t length;
  bool ended;
  Ending ending;
} Slot;

typedef struct {
  long cells, window, next, head;
  size_t block;
  Slot *slots;
  char *bytes, *buffer;
  int file; // -1 until it is needed
  bool told_slow;
  double cells_done, reported_at;
  Sink sink;
  Outcome outcome;
} Spool;

// Its memory grows with the threads, and its window with the lanes of them all.
Spool spool_open(const Job *job, int threads, long lanes, Sink sink);
// The next cell, NONE_YET or NONE_LEFT.
long spool_deal(Spool *spool);
void spool_take(Spool *spool, const Delivery *delivery, char *frames);
// Reports the progress now and then. Returns whether the job goes on.
bool spool_attend(Spool *spool);
void spool_close(Spool *spool);

#endif
