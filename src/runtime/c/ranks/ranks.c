// Starts and ends the ranks, and gives each the job.
#include "ranks.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "support.h"

// MPI counts with an int.
#define LONGEST_MESSAGE ((size_t)1 << 30)

static enum { BEFORE_JOB, IN_JOB, AFTER_JOB } stage;
static bool may_thread;

// From rank 0 to all. With NULL, it makes room for what comes.
static void *broadcast(void *memory, size_t count, size_t size) {
  char *bytes = memory ? memory : reallocate(NULL, count, size);
  for (size_t at = 0, length = count * size; at < length; at += LONGEST_MESSAGE) {
    MPI_Request request;
    MPI_Ibcast(bytes + at, (int)fmin(LONGEST_MESSAGE, length - at), MPI_BYTE, 0, MPI_COMM_WORLD, &request);
    await_all(1, &request, MPI_STATUSES_IGNORE);
  }
  return bytes;
}

// Only rank 0 reads options and tables, so a mistake is reported once. A job without cells sends the others home.
static void share_job(Job *job) {
  broadcast(job, 1, sizeof *job);
  if (job->cells == 0) return;
  if (own_rank > 0) {
    job->columns = job->inputs = job->values = NULL;
    job->varied = NULL;
  }
  job->columns = broadcast(job->columns, (size_t)job->settings[FIELD_COLUMN_COUNT], sizeof(double));
  job->inputs = broadcast(job->inputs, job->input_count, sizeof(double));
  if (job->varied_count == 0) return;
  job->varied = broadcast(job->varied, job->varied_count, sizeof(size_t));
  job->values = broadcast(job->values, (size_t)job->cells * job->varied_count, sizeof(double));
}

// Ranks that are not bound to cores each see the whole node, and must share it.
static int own_threads(const Job *job) {
  if (cs_members > 1) return 1;
  int wanted = job->threads;
  if (wanted == 0) {
    MPI_Comm node;
    int neighbours;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &neighbours);
    MPI_Comm_free(&node);
    wanted = usual_threads();
    if (!getenv("OMP_NUM_THREADS")) wanted = (int)fmin(wanted, fmax(1, sysconf(_SC_NPROCESSORS_ONLN) / neighbours));
  }
  return may_thread ? (int)fmin(wanted, ceil((double)job->cells / rank_count / cs_lanes)) : 1;
}

static Outcome take_part(const Job *job, Sink sink) {
  int here = own_threads(job), *threads = ALLOCATE(int, rank_count);
  MPI_Request request;
  MPI_Iallgather(&here, 1, MPI_INT, threads, 1, MPI_INT, MPI_COMM_WORLD, &request);
  await_all(1, &request, MPI_STATUSES_IGNORE);
  form_team(job);
  Outcome outcome = {0};
  if (own_rank % cs_members > 0) follow_leader();
  else outcome = lead_team(job, threads, sink);
  free(threads);
  return outcome;
}

// However a rank exits, no other is left waiting for it.
static void leave_ranks(void) {
  if (stage == IN_JOB) {
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    fprintf(stderr, "rank %d, on %s, ends the job\n", own_rank, host);
    MPI_Abort(MPI_COMM_WORLD, FAILED);
  }
  if (stage == BEFORE_JOB) share_job(&(Job){.cells = 0});
  MPI_Finalize();
}

void join_ranks(void) {
  int provided;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
  may_thread = provided >= MPI_THREAD_SERIALIZED;
  MPI_Comm_rank(MPI_COMM_WORLD, &own_rank);
  MPI_Comm_size(MPI_COMM_WORLD, &rank_count);
  atexit(leave_ranks);
  if (own_rank == 0) return;
  stage = IN_JOB;
  Job job;
  share_job(&job);
  if (job.cells > 0) take_part(&job, (Sink){NULL, NULL, NULL});
  stage = AFTER_JOB;
  exit(0);
}

void check_rank_count(void) {
  if (rank_count % cs_members == 0) return;
  die(WRONG_CALL, "Start it with another number of ranks, or compile it with another --split.",
      "each step is split over %d ranks, so the ranks must be a multiple of that, not %d", cs_members, rank_count);
}

Outcome simulate_on_ranks(const Job *given, Sink sink) {
  stage = IN_JOB;
  Job job = *given;
  share_job(&job);
  Outcome outcome = take_part(&job, sink);
  stage = AFTER_JOB;
  return outcome;
}
