// The command line: reads the options, runs the job, and reports how it went.
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "numbers.h"
#include "program.h"

#ifdef CS_RANKS
#include "ranks.h"
#define simulate simulate_on_ranks
#endif

#ifdef DEVICE_API
#define ENGINE DEVICE_API
#else
#define ENGINE "c"
#endif

static Options options;
static Job job;
static double started;

static void show_progress(double fraction) {
  flush_outputs(options.save_state != NULL);
  double seconds = seconds_now() - started;
  if (seconds < 1 || fraction <= 0 || !isatty(STDERR_FILENO) || (!options.output && isatty(STDOUT_FILENO))) return;
  double left = ceil(fmax(0, seconds * (1 - fraction) / fraction));
  fprintf(stderr, "\r\033[K%.0f%% done, %.0f:%02.0f:%02.0f left", floor(100 * fraction), floor(left / 3600),
          fmod(floor(left / 60), 60), fmod(left, 60));
  progress_shown = true;
}

static void report(const char *severity, const Message *message, const Ending *ending, double time, double culprit) {
  const char *variable = unknown_culprit;
  for (int i = 0; culprits[i]; i++) {
    if (i == culprit) variable = culprits[i];
  }
  char number[NUMBER_BYTES + 1];
  *write_number(number, time) = 0;
  fprintf(stderr, "%s: ", severity);
  for (const char *at = message->text; *at; at++) {
    if (*at != '{') {
      fputc(*at, stderr);
      continue;
    }
    if (!strncmp(at, "{when}", 6)) {
      fprintf(stderr, "time %s%s", number, time_suffix);
      if (job.numbered) fprintf(stderr, " in cell %ld", ending->cell);
    } else fputs(variable, stderr);
    at = strchr(at, '}');
  }
  fprintf(stderr, "\n  = %s\n", job.settings[FIELD_DT] > 0 ? message->fixed_remedy : message->remedy);
}

// Reports the message for the status in one field, with the culprit in another.
static void report_status(const char *severity, const Ending *ending, int status, int culprit) {
  const double *fields = ending->fields;
  for (const Message *message = failure_messages; message->text; message++) {
    if (message->status == fields[status]) report(severity, message, ending, fields[FIELD_TIME], fields[culprit]);
  }
}

static void warn_slow(const Ending *state) {
  clear_progress();
  report_status("warning", state, FIELD_SLOW, FIELD_SLOW_CULPRIT);
}

static void write_stats(const Outcome *outcome) {
  char line[256];
  Output *file = open_output(options.stats);
  snprintf(line, sizeof line, "{\n  \"engine\": \"" ENGINE "\",\n  \"lanes\": %d,\n  \"threads\": %d,\n", outcome->lanes,
           outcome->threads);
  write_text(file, line);
#ifdef CS_RANKS
  snprintf(line, sizeof line, "  \"ranks\": %d,\n", rank_count);
  write_text(file, line);
#endif
  for (int i = 0; i < COUNTER_COUNT; i++) {
    snprintf(line, sizeof line, "  \"%s\": %.0f,\n", counter_names[i], outcome->counters[i]);
    write_text(file, line);
  }
  write_text(file, "  \"seconds\": {\"read\": 0, \"compile\": 0, \"build\": 0, ");
  snprintf(line, sizeof line, "\"simulate\": %g, \"output\": %g}\n}\n", outcome->simulate_seconds,
           outcome->output_seconds);
  write_text(file, line);
  finish_output(file);
}

int main(int count, char **arguments) {
  signal(SIGPIPE, SIG_IGN);
  prepare_numbers();
#ifdef CS_RANKS
  join_ranks();
#endif
  options = read_options(count, arguments);
  job = job_of(&options);
#ifdef CS_RANKS
  check_rank_count();
#endif
  check_destinations(&options);
  open_results(&options, &job);
  started = seconds_now();
  Outcome outcome = simulate(&job, (Sink){take_frames, show_progress, warn_slow});
  clear_progress();
  flush_outputs(true);

  const Ending *failed = &outcome.failed, *slid = &outcome.slid;
  if (failed->cell >= 0) report_status("error", failed, FIELD_STATUS, FIELD_CULPRIT);
  if (slid->cell >= 0) report("warning", &slid_message, slid, slid->fields[FIELD_SLID_AT], -1);
#if !defined(_OPENMP) && !defined(DEVICE_API)
  if (job.threads > 1) fputs("warning: --threads has no effect, because this program was built without OpenMP\n", stderr);
#endif
  if (failed->cell >= 0) return FAILED;
  finish_results();
  if (options.stats) write_stats(&outcome);
  return 0;
}
