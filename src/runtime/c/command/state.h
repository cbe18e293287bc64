// A saved state, as `cellstep run --save-state` writes it.
#ifndef STATE_H
#define STATE_H

#include "program.h"

typedef struct {
  Names names, units, varied;
  size_t cells;
  double *values; // a row for each cell
} State;

State read_state(const char *path);

#endif
