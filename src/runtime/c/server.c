// The engines' entry to the C host, as one translation unit. It reads one job after another as doubles from standard
// input, and writes frames to standard output, its reports among them. The other side is in external/wire.ts.
#include "lanes.c"
#include "numbers.c"
#include "scheduler.c"
#include "spool.c"
#include "support.c"

#ifdef CS_RANKS
#include <sys/socket.h>
#include <sys/un.h>

#include "dealing.c"
#include "ghosts.c"
#include "ranks.c"
#include "world.c"
#define simulate simulate_on_ranks

// mpirun stands between rank 0 and cellstep, so they talk through a socket. The other side is in mpi.ts.
static void connect_to(const char *path) {
  join_ranks();
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  strncpy(address.sun_path, path, sizeof address.sun_path - 1);
  int connection = socket(AF_UNIX, SOCK_STREAM, 0);
  if (connection < 0 || connect(connection, (struct sockaddr *)&address, sizeof address)) {
    die(FAILED, NULL, "rank 0 cannot reach cellstep at %s: %s", path, strerror(errno));
  }
  dup2(connection, STDIN_FILENO);
  dup2(connection, STDOUT_FILENO);
}
#else
static void connect_to(const char *path) { (void)path; }
#endif

static double *read_into(double *values, size_t count) {
  if (fread(values, sizeof(double), count, stdin) != count) die(FAILED, NULL, "the job is cut short");
  return values;
}

static double *read_doubles(size_t count) { return read_into(ALLOCATE(double, count), count); }

static size_t read_count(void) { return (size_t)*read_into(&(double){0}, 1); }

static Job read_job(void) {
  Job job;
  read_into(job.settings, SETTING_COUNT);
  job.cells = (long)read_count();
  job.threads = (int)read_count();
  job.csv = read_count();
  job.numbered = read_count();
  size_t *counts[] = {&job.columns_at, &job.inputs_at, &job.input_count, &job.channel_count, &job.varied_count};
  for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) *counts[i] = read_count();
  for (Channel *channel = job.channels; channel < job.channels + job.channel_count; channel++) {
    channel->offset = read_count();
    channel->length = read_count();
    channel->width = read_count();
  }
  job.varied = ALLOCATE(size_t, job.varied_count);
  for (size_t i = 0; i < job.varied_count; i++) job.varied[i] = read_count();
  job.columns = read_doubles((size_t)job.settings[FIELD_COLUMN_COUNT]);
  job.inputs = read_doubles(job.input_count);
  job.values = read_doubles((size_t)job.cells * job.varied_count);
  return job;
}

// A write fails only when cellstep has gone.
static void send_bytes(const void *bytes, size_t length) {
  if (fwrite(bytes, 1, length, stdout) != length) _exit(FAILED);
}

static void report(int32_t kind, const double *numbers, size_t count) {
  send_bytes((int32_t[]){kind, (int32_t)(count * sizeof(double))}, FRAME_HEADER);
  send_bytes(numbers, count * sizeof(double));
  if (fflush(stdout)) _exit(FAILED);
}

static double *put_ending(double *out, const Ending *ending) {
  *out = (double)ending->cell;
  return (double *)memcpy(out + 1, ending->fields, sizeof ending->fields) + FIELD_COUNT;
}

static void report_progress(double fraction) { report(REPORT_PROGRESS, &fraction, 1); }

static void report_slow(const Ending *state) {
  double numbers[1 + FIELD_COUNT];
  put_ending(numbers, state);
  report(REPORT_SLOW, numbers, 1 + FIELD_COUNT);
}

static void report_outcome(Outcome outcome) {
  double numbers[4 + COUNTER_COUNT + 2 * (1 + FIELD_COUNT)] = {outcome.lanes, outcome.threads, outcome.simulate_seconds,
                                                               outcome.output_seconds};
  memcpy(numbers + 4, outcome.counters, sizeof outcome.counters);
  put_ending(put_ending(numbers + 4 + COUNTER_COUNT, &outcome.failed), &outcome.slid);
  report_progress(1);
  report(REPORT_OUTCOME, numbers, sizeof numbers / sizeof *numbers);
}

int main(int count, char **arguments) {
  static char buffer[1 << 16];
  setvbuf(stdout, buffer, _IOFBF, sizeof buffer);
  prepare_numbers();
  connect_to(arguments[count - 1]);
  while (ungetc(getchar(), stdin) != EOF) {
    Job job = read_job();
    report_outcome(simulate(&job, (Sink){send_bytes, report_progress, report_slow}));
    void *owned[] = {job.varied, job.columns, job.inputs, job.values};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++) free(owned[i]);
  }
  return 0;
}
