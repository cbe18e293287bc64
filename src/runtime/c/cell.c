// Drives the kernel for cell.h. This file is the same for every model, but for the prefix of its names.
#include "cell.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Its places are offsets into the workspace, or -1 for none.
typedef struct {
  const char *name;
  int shown; // where it is read, and whether the kernel must first compute it there
  bool computed;
  int input, rival; // where it is set before the first step, and the input that would overrule it
  int slot;         // where it is set later, and whether the kernel must then take it from there
  bool pending;
  double scale, offset; // what is written is (value - offset) / scale
} Variable;

#include "cell-names.h"

extern const size_t cellstep_kernel_workspace_size;
void cellstep_kernel_advance(double *workspace);

enum { MESSAGE_BYTES = 512, ALIGNMENT = 64 };

struct cellstep_cell {
  double *w;
  bool seen;  // whether the kernel has seen every value that was set
  bool shown; // whether what it computes for reading is up to date
  char error[MESSAGE_BYTES], warning[MESSAGE_BYTES];
  double memory[];
};

static const char *fill(char *text, const char *message, const char *variable, double time) {
  for (int length = 0; *message && length < MESSAGE_BYTES - 1; message++) {
    size_t room = (size_t)(MESSAGE_BYTES - length);
    bool is_name = !strncmp(message, "{variable}", 10), is_time = !strncmp(message, "{time}", 6);
    if (is_name) length += snprintf(text + length, room, "%s", variable);
    else if (is_time) length += snprintf(text + length, room, "%.15g", time);
    else length += snprintf(text + length, room, "%c", *message);
    if (is_name || is_time) message = strchr(message, '}');
  }
  return text;
}

static int by_name(const void *name, const void *variable) { return strcmp(name, ((const Variable *)variable)->name); }

static const Variable *find(const char *name) {
  return bsearch(name, variables, sizeof variables / sizeof *variables, sizeof *variables, by_name);
}

static bool failed(const cellstep_cell *cell) { return cell->w[AT_STATUS] > FINISHED; }

static const char *failure(cellstep_cell *cell) {
  if (!failed(cell)) return NULL;
  const double *w = cell->w;
  const char *variable = UNKNOWN_CULPRIT;
  for (int i = 0; culprits[i]; i++) {
    if (i == w[AT_CULPRIT]) variable = culprits[i];
  }
  return fill(cell->error, (w[AT_DT] > 0 ? fixed_failures : failures)[(int)w[AT_STATUS]], variable, w[AT_TIME]);
}

static void run(cellstep_cell *cell, double end) {
  cell->seen = true;
  cell->shown = end == cell->w[AT_END];
  cell->w[AT_UNTIL] = cell->w[AT_END] = end;
  cellstep_kernel_advance(cell->w);
}

static bool is_option(double x) { return isfinite(x) && x >= 0; }

const char *cellstep_create(cellstep_cell **cell, const cellstep_options *options) {
  *cell = NULL;
  cellstep_options o = options ? *options : (cellstep_options){0, 0, 0, 0};
  if (!is_option(o.dt) || !is_option(o.rtol) || !is_option(o.atol) || !is_option(o.max_step) || o.rtol >= 1) {
    return BAD_OPTIONS;
  }
  double dt = o.dt > 0 ? o.dt : DEFAULT_DT;
  if (dt > 0 && o.max_step > 0) return STEP_TWICE;
  if (dt == 0 && !ERROR_CONTROL) return NEEDS_STEP;

  cellstep_cell *made = calloc(1, sizeof *made + cellstep_kernel_workspace_size * sizeof(double) + ALIGNMENT);
  if (!made) return "out of memory";
  double *w = made->w = made->memory + (ALIGNMENT - (uintptr_t)made->memory % ALIGNMENT) / sizeof(double);
  w[AT_DT] = dt;
  w[AT_RTOL] = o.rtol > 0 ? o.rtol : dt > 0 ? NEWTON_RTOL : CONTROL_RTOL;
  w[AT_ATOL] = o.atol;
  w[AT_MAX_STEP] = o.max_step > 0 ? o.max_step : INFINITY;
  for (int i = 0; i < INPUT_COUNT; i++) w[AT_INPUTS + i] = NAN;
  w[AT_STATUS] = FRESH;
  *cell = made;
  return NULL;
}

const char *cellstep_set(cellstep_cell *cell, const char *name, double value) {
  const Variable *variable = find(name);
  if (!variable) return fill(cell->error, CANNOT_SET, name, 0);
  if (variable->input < 0) return fill(cell->error, NOT_SETTABLE, name, 0);
  if (!isfinite(value)) return fill(cell->error, BAD_VALUE, name, 0);
  double *w = cell->w;
  bool started = w[AT_END] > 0;
  if (started && failed(cell)) return failure(cell);
  if (!started) w[variable->rival] = NAN;
  w[started ? variable->slot : variable->input] = (value - variable->offset) / variable->scale;
  w[AT_CHANGED] = 1;
  cell->seen = cell->shown = false;
  if (started && variable->pending) run(cell, w[AT_END]);
  return NULL;
}

const char *cellstep_advance(cellstep_cell *cell, double time) {
  double now = cell->w[AT_END], dt = cell->w[AT_DT], steps = dt > 0 ? time / dt : 0;
  if (now > 0 && failed(cell)) return failure(cell);
  if (!isfinite(time) || time < now) return fill(cell->error, BAD_TIME, "", now);
  if (time / (dt > 0 ? dt : cell->w[AT_MAX_STEP]) > MOST_STEPS) return fill(cell->error, TOO_FAR, "", time);
  if (fabs(steps - round(steps)) > DRIFT + ROUNDING * steps) return fill(cell->error, OFF_GRID, "", time);
  run(cell, time);
  return failure(cell);
}

const char *cellstep_get(cellstep_cell *cell, const char *name, double *value) {
  *value = NAN;
  const Variable *variable = find(name);
  if (!variable || variable->shown < 0) return fill(cell->error, CANNOT_GET, name, 0);
  if (!(variable->computed ? cell->shown : cell->seen)) run(cell, cell->w[AT_END]);
  if (failed(cell)) return failure(cell);
  *value = cell->w[variable->shown];
  return NULL;
}

double cellstep_time(const cellstep_cell *cell) { return cell->w[failed(cell) ? AT_TIME : AT_END]; }

const char *cellstep_warning(cellstep_cell *cell) {
  return cell->w[AT_SLID] == 0 ? NULL : fill(cell->warning, SLID, "", cell->w[AT_SLID_AT]);
}

void cellstep_free(cellstep_cell *cell) { free(cell); }
