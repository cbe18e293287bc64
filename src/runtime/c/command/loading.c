// Starts cells from a saved state, by the same rules as `cellstep run`.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "state.h"

#define SAVE_AGAIN "Save the state again from this model"

// Where a variable has a value from, as bits.
enum { BY_SET = 1, BY_TABLE = 2, BY_STATE = 4 };

static bool is_among(const char *name, const char *const *names) {
  while (*names && strcmp(*names, name)) names++;
  return *names != NULL;
}

// By recipient.
static char *sources_in(const Job *job) {
  char *sources = memset(ALLOCATE(char, job->input_count), 0, job->input_count);
  for (const Settable *settable = settables; settable->name; settable++) {
    if (!isnan(job->inputs[settable->input])) sources[settable->recipient] |= BY_SET;
    for (size_t i = 0; i < job->varied_count; i++) {
      if (job->varied[i] == job->inputs_at + settable->input) sources[settable->recipient] |= BY_TABLE;
    }
  }
  return sources;
}

// What a variable of the state sets, or NULL if something else gives it its value.
static const Settable *match(const State *state, size_t index, char *sources, const char *path) {
  const char *name = state->names.names[index], *units = state->units.names[index];
  const Settable *settable = settable_named(name);
  if (!settable && is_among(name, replaced_names)) return NULL;
  if (!settable) die(FAILED, SAVE_AGAIN, "%s: %s cannot be loaded: it is neither a state nor a parameter here", path, name);
  char *source = &sources[settable->recipient];
  if (*source & BY_STATE) die(FAILED, "Remove one", "%s has %s twice", path, name);
  if (strcmp(units, settable->units)) {
    die(FAILED, SAVE_AGAIN, "%s: %s was saved in %s: the model has it in %s", path, name, units, settable->units);
  }
  for (size_t cell = 0; cell < state->cells && settable->role != DISCRETE; cell++) {
    if (isfinite(state->values[cell * state->names.count + index])) continue;
    die(FAILED, NULL, "%s: %s in cell %zu is not a finite number", path, name, cell);
  }
  *source |= BY_STATE;
  return *source == BY_STATE ? settable : NULL;
}

static void warn_of_gaps(const State *state, const char *sources, const char *path) {
  for (const char *const *name = saved_names; *name; name++) {
    const Settable *settable = settable_named(*name);
    int source = sources[settable->recipient];
    if (settable->role == OTHER) continue;
    if (!source) caution(NULL, "%s has no value for %s: the model's own initial value is used", path, *name);
    if (state->cells > 1 && source & BY_TABLE && source & BY_STATE) {
      caution("Leave it out of the table to go on from the saved state", "--cells replaces the saved values of %s", *name);
    }
  }
  for (size_t i = 0; i < state->varied.count; i++) {
    const Settable *settable = settable_named(state->varied.names[i]);
    if (settable && sources[settable->recipient] & (BY_SET | BY_TABLE)) continue;
    caution("Give the same --cells again", "%s came from a table when %s was saved, and now does not", state->varied.names[i], path);
  }
}

// Makes room for more values in each cell's row.
static void widen(Job *job, size_t more) {
  size_t old = job->varied_count, width = old + more;
  double *values = ALLOCATE(double, (size_t)job->cells * width);
  for (size_t cell = 0; cell < (size_t)job->cells && old > 0; cell++) {
    memcpy(values + cell * width, job->values + cell * old, old * sizeof(double));
  }
  job->values = values;
  job->varied = reallocate(job->varied, job->varied_count = width, sizeof(size_t));
}

// One saved cell starts every cell. Of several, each starts its own.
void load_state(const char *path, Job *job) {
  State state = read_state(path);
  bool several = state.cells > 1;
  if (several && job->numbered && (size_t)job->cells != state.cells) {
    die(FAILED, "Give the same --cells as when it was saved, or load the state of one cell",
        "%s has %zu cells, but the run has %ld", path, state.cells, job->cells);
  }
  char *sources = sources_in(job);
  const Settable **targets = ALLOCATE(const Settable *, state.names.count);
  size_t taken = 0, column = job->varied_count;
  for (size_t i = 0; i < state.names.count; i++) taken += (targets[i] = match(&state, i, sources, path)) != NULL;
  warn_of_gaps(&state, sources, path);
  if (several) {
    job->numbered = true;
    job->cells = (long)state.cells;
    widen(job, taken);
  }
  for (size_t i = 0; i < state.names.count; i++) {
    const Settable *target = targets[i];
    if (!target) continue;
    double *to = several ? job->values + column : job->inputs + target->input;
    if (several) job->varied[column++] = job->inputs_at + target->input;
    for (size_t cell = 0; cell < state.cells; cell++) {
      to[cell * job->varied_count] = (state.values[cell * state.names.count + i] - target->offset) / target->scale;
    }
  }
  free(targets);
  free(sources);
  free(state.values);
}
