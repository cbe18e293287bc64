// Resolves the names in the options to places in the kernel.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "program.h"

#define SEE_MANIFEST "Use a variable's full name. manifest.c lists them."

// `named` holds the name by which each input was set so far. Two names for one input are refused.
static const Settable *find_settable(const char *name, const char **named) {
  const Settable *found = settable_named(name);
  if (!found) die(FAILED, SEE_MANIFEST, "there is no %s to set", name);
  const char *other = named[found->input];
  if (other && other != found->name) die(FAILED, "Give it one value.", "%s and %s are the same variable", other, name);
  named[found->input] = found->name;
  return found;
}

static const char **no_names(void) {
  const char **named = ALLOCATE(const char *, blank_job.input_count);
  for (size_t i = 0; i < blank_job.input_count; i++) named[i] = NULL;
  return named;
}

static double input_of(double value, const Settable *settable) { return (value - settable->offset) / settable->scale; }

static void set_inputs(Job *job, Names assignments) {
  job->inputs = ALLOCATE(double, blank_job.input_count);
  for (size_t i = 0; i < blank_job.input_count; i++) job->inputs[i] = NAN;
  const char **named = no_names();
  for (size_t i = 0; i < assignments.count; i++) {
    const char *text = assignments.names[i];
    char *name = strcpy(ALLOCATE(char, strlen(text) + 1), text), *equals = strrchr(name, '=');
    if (!equals || equals == name) die(WRONG_CALL, NULL, "--set needs NAME=VALUE, not \"%s\"", text);
    *equals = 0;
    double value = parse_number(name, equals + 1);
    const Settable *settable = find_settable(trimmed(name), named);
    job->inputs[settable->input] = input_of(value, settable);
    free(name);
  }
  free(named);
}

static void set_columns(Job *job, Names *record) {
  if (record->count == 0) {
    for (const char *const *name = default_columns; *name; name++) add_name(record, *name);
  }
  job->settings[FIELD_COLUMN_COUNT] = (double)record->count;
  job->columns = ALLOCATE(double, record->count);
  for (size_t i = 0; i < record->count; i++) {
    const Recordable *found = recordables;
    while (found->name && strcmp(found->name, record->names[i])) found++;
    if (!found->name) die(FAILED, SEE_MANIFEST, "there is no %s to record", record->names[i]);
    job->columns[i] = found->column;
  }
  if (record->count > most_columns) {
    die(FAILED, "Name each variable once.", "at most %zu columns can be recorded", most_columns);
  }
}

static void set_table(Job *job, Table table) {
  job->cells = table.rows;
  job->varied_count = table.names.count;
  job->varied = ALLOCATE(size_t, table.names.count);
  job->values = table.values;
  const char **named = no_names();
  for (size_t i = 0; i < table.names.count; i++) {
    const Settable *settable = find_settable(table.names.names[i], named);
    job->varied[i] = job->inputs_at + settable->input;
    for (size_t at = i; at < table.rows * table.names.count; at += table.names.count) {
      job->values[at] = input_of(job->values[at], settable);
    }
  }
  free(named);
}

static long count_of(const char *flag, double value, double most) {
  if (value != floor(value) || value < 1 || value > most) {
    die(WRONG_CALL, NULL, "%s must be a whole number from 1 to %.0f, not %g", flag, most, value);
  }
  return (long)value;
}

// Only one result can have the standard output, and the rows give way.
static bool drops_rows(const Options *options) {
  int takers = is_standard(options->output) + is_standard(options->biomarkers) + is_standard(options->save_state);
  if (takers > 1) die(WRONG_CALL, "Name a file for the others.", "only one result can go to standard output");
  return takers > 0 && !options->output;
}

static void set_channels(Job *job, const Options *options) {
  job->channels[0].width = (size_t)job->settings[FIELD_COLUMN_COUNT] + 1;
  job->settings[FIELD_ROW_ROOM] = (double)(job->channels[0].length / job->channels[0].width);
  if (!options->save_state && state_channel >= 0) job->channels[state_channel].width = 0;
  double threshold = isnan(options->threshold) ? default_threshold : options->threshold;
  if (options->biomarkers && (beats_channel < 0 || isnan(threshold))) die(FAILED, no_threshold_remedy, "%s", no_threshold);
  if (!options->biomarkers && !isnan(options->threshold)) die(WRONG_CALL, NULL, "--threshold needs --biomarkers");
  if (!options->biomarkers && beats_channel >= 0) job->channels[beats_channel].width = 0;
  job->settings[FIELD_THRESHOLD] = options->biomarkers ? threshold : NAN;
}

Job job_of(Options *options) {
  Job job = blank_job;
  job.numbered = options->cells != NULL;
  options->drops_rows = drops_rows(options);
  plan(options, job.settings);
  if (!isnan(options->threads)) job.threads = (int)count_of("--threads", options->threads, MOST_THREADS);
  set_inputs(&job, options->set);
  if (!options->drops_rows) set_columns(&job, &options->record);
  set_channels(&job, options);
  double count = options->cells ? parse_decimal(options->cells) : 1;
  if (isnan(count)) set_table(&job, options->table = read_table(options->cells));
  else job.cells = count_of("--cells", count, MOST_CELLS);
  if (options->load_state) load_state(options->load_state, &job);
  return job;
}
