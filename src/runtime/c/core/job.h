// What a host is asked to do, and what it gives back. Nothing here depends on the model.
#ifndef JOB_H
#define JOB_H

#include <stdbool.h>
#include <stddef.h>

#include "protocol.h"

// Where a lane holds the records of a channel. With a width of 0, they are not wanted.
typedef struct {
  size_t offset, length, width;
} Channel;

// Its places are offsets into one lane's workspace.
typedef struct {
  double settings[SETTING_COUNT];
  size_t channel_count;
  Channel channels[MOST_CHANNELS]; // the rows are the first
  size_t columns_at;
  double *columns; // settings[FIELD_COLUMN_COUNT] of them
  size_t inputs_at, input_count;
  double *inputs; // what every cell starts from; NaN keeps the model's own value
  long cells;
  size_t varied_count;
  size_t *varied; // the places that differ between cells
  double *values; // a row of their values for each cell
  int threads;    // 0 for all cores
  bool csv;       // whether rows are text, and whether a line of that begins with its cell
  bool numbered;
} Job;

// The kernel's fields for a cell, mostly one that has ended.
typedef struct {
  long cell;
  double fields[FIELD_COUNT];
} Ending;

// What one call of the kernel did for a cell.
typedef struct {
  size_t length;   // of its new frames, in bytes
  double progress; // as a fraction of the cell
  bool ended;
  Ending ending;
} Delivery;

// How the cells went, up to the first that failed.
typedef struct {
  int lanes, threads;
  double simulate_seconds, output_seconds; // each of the busiest thread
  double counters[COUNTER_COUNT];
  Ending failed, slid; // their cell is -1 when there is none
} Outcome;

// One thread at a time calls these.
//
// `write` gets frames in the order of the cells, in pieces that may end anywhere. A frame is a channel's number and a
// length in bytes, as two 32-bit integers, and then whole records. A record is its cell and its numbers, as doubles.
typedef struct {
  void (*write)(const void *bytes, size_t length);
  void (*progress)(double fraction);
  void (*slow)(const Ending *state); // of the first cell that would take very many steps
} Sink;

#endif
