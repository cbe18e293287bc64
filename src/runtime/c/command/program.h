// What the parts of the command line share.
#ifndef PROGRAM_H
#define PROGRAM_H

#include <string.h>

#include "scheduler.h"
#include "support.h"

// manifest.c: what this model and scheme offer. Each list ends with NULL, or with a name that is NULL.

// Write (value - offset) / scale to its input.
typedef struct {
  const char *name, *units;
  size_t input;
  double scale, offset;
  size_t recipient; // the input that its value goes to, which for a concentration is that of the amount
  enum { UNSAVED, STATE, DISCRETE, OTHER } role; // the recipient's, in a saved state
} Settable;

typedef struct {
  const char *name, *units;
  double column;
} Recordable;

typedef struct {
  int status;
  const char *text, *remedy, *fixed_remedy;
} Message;

extern const Job blank_job; // with the places, and the widths of all channels but the rows
extern const size_t most_columns;
extern const int beats_channel, state_channel; // -1 for none
extern const Settable settables[];
extern const Recordable recordables[];
extern const Message failure_messages[], slid_message;
extern const char *const default_columns[], *const culprits[], *const counter_names[];
extern const char *const saved_names[], *const replaced_names[]; // the latter are computed, but may be in a saved state
extern const char state_format[], state_head[], state_middle[], beat_header[];
extern const char voltage_name[], voltage_units[], no_threshold[], no_threshold_remedy[];
extern const char scheme_name[], time_suffix[], unknown_culprit[], usage[];
extern const bool has_error_control;
extern const double default_dt, default_threshold; // NaN for none

// NULL if there is none.
static inline const Settable *settable_named(const char *name) {
  const Settable *found = settables;
  while (found->name && strcmp(found->name, name)) found++;
  return found->name ? found : NULL;
}

// options.c

typedef struct {
  const char **names;
  size_t count;
} Names;

// A column of a table that names or describes its cells, in UTF-8.
typedef struct {
  const char *name;
  char **texts; // one for each cell
} Label;

typedef struct {
  Names names; // the variables, as the model spells them
  long rows;
  double *values;
  Label *labels;
  size_t label_count;
} Table;

// A number that is not given is NaN, and a text NULL.
typedef struct {
  double start, end, sample, from, dt, rtol, atol, max_step, threads, threshold;
  const char *cells, *output, *stats, *load_state, *save_state, *biomarkers;
  Names record, set;
  Table table;     // which job_of reads, if `cells` names one
  bool drops_rows; // because another result takes the standard output
} Options;

Options read_options(int count, char **arguments);
void add_name(Names *names, const char *name);
// Trims the text in place.
char *trimmed(char *text);
// NaN unless the whole text is a finite decimal number.
double parse_decimal(const char *text);
double parse_number(const char *what, const char *text);

// plan.c: fills in the settings of time and tolerance.
void plan(const Options *options, double *settings);

// loading.c: gives the job's cells the values of a saved state, where it has none for them yet.
void load_state(const char *path, Job *job);

// request.c
Job job_of(Options *options);

// table.c
Table read_table(const char *path);

// output.c: a file that exists is replaced only by a complete result.

typedef struct Output Output;

void check_destinations(const Options *options);
// NULL or "-" is the standard output.
Output *open_output(const char *path);
bool is_standard(const char *path);
void write_output(Output *output, const void *bytes, size_t length);
void write_text(Output *output, const char *text);
void write_real(Output *output, double value);
// As a field of CSV that no spreadsheet would run.
void write_field(Output *output, const char *text);
// Of every output. It ends the program when none is read any more, unless a state is still to be saved.
void flush_outputs(bool saving);
void finish_output(Output *output);

// results.c: writes the records of each channel where the options say.
void open_results(const Options *options, const Job *job);
void take_frames(const void *bytes, size_t length);
// For a job that has not failed.
void finish_results(void);

#endif
