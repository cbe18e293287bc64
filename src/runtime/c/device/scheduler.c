// Runs cells through the kernel on a device. Between launches, a lane whose cell has ended takes the next one, so a
// population of any size passes through memory of a fixed size. Where that is short, the cells take turns at the scratch.
#include "scheduler.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "device.h"
#include "spool.h"
#include "support.h"

// The spool gives this many lanes the memory that it would give to one thread.
#define LANES_AS_A_THREAD 4096

typedef struct {
  const Job *job;
  size_t tile, count; // lanes in a tile, and in all
  size_t wave;        // the lanes that one launch runs
  // The host's copy of the first `length` elements of every lane. It lies in tiles too.
  size_t length;
  double *mirror;
  size_t given; // what lane_begin writes in a cell is among its first so many elements
  Lane *lanes;
  double *attempts; // each lane's, before a launch
  char *frames;
  double budget;
  Spool spool;
} Batch;

static size_t larger(size_t a, size_t b) { return a > b ? a : b; }

static size_t tiles_for(const Batch *b, size_t lanes) { return (lanes + b->tile - 1) / b->tile; }

static size_t bytes_of(const Batch *b, size_t elements) { return elements * b->tile * sizeof(double); }

// Some elements of the lanes from `first` to `end`, which are in flight.
static Rectangle area(const Batch *b, size_t first, size_t end, size_t offset, size_t length) {
  bool kept = offset < cs_cell_size;
  return (Rectangle){
      .store = kept ? CELLS : SCRATCH,
      .first_tile = kept ? first / b->tile : 0,
      .tiles = tiles_for(b, end - first),
      .pitch = bytes_of(b, kept ? cs_cell_size : cs_scratch_size),
      .offset = bytes_of(b, kept ? offset : offset - cs_cell_size),
      .width = bytes_of(b, length),
      .host = &ELEMENT(&b->lanes[first], offset),
      .host_pitch = bytes_of(b, b->length),
  };
}

static void count_lanes(Batch *b, Device device) {
  const char *cap = getenv("CELLSTEP_DEVICE_MEMORY"), *remedy = "Use a device with more memory.";
  if (cap && *cap) {
    char *end;
    double bytes = strtod(cap, &end);
    if (*end || !(bytes >= 0)) die(FAILED, "Write it like 2e9.", "CELLSTEP_DEVICE_MEMORY must be a number of bytes, not \"%s\"", cap);
    if (bytes < device.bytes) remedy = "Raise CELLSTEP_DEVICE_MEMORY.";
    device.bytes = fmin(bytes, device.bytes);
  }
  double cells = (double)bytes_of(b, cs_cell_size), scratch = (double)bytes_of(b, cs_scratch_size);
  if (cells + scratch > device.bytes) {
    die(FAILED, remedy, "the model needs at least %.0f bytes on %s, and has %.0f", cells + scratch, device.name, device.bytes);
  }
  // The scratch may take half of the memory, and more if the cells leave it.
  double wanted = fmin((double)b->job->cells, (double)device.most_lanes), tiles = ceil(wanted / (double)b->tile);
  double room = fmax(device.bytes / 2, device.bytes - tiles * cells);
  double in_flight = fmax(1, floor(fmin(fmin(tiles, room / scratch), device.bytes / (cells + scratch))));
  b->wave = (size_t)in_flight * b->tile;
  b->count = (size_t)fmin(wanted, floor((device.bytes - in_flight * scratch) / cells) * (double)b->tile);
}

static void measure_mirror(Batch *b) {
  const Job *job = b->job;
  size_t inputs_end = job->inputs_at + job->input_count;
  b->given = job->inputs_at < cs_cell_size ? larger(FIELD_COUNT, inputs_end) : FIELD_COUNT;
  for (size_t i = 0; i < job->varied_count; i++) {
    if (job->varied[i] < cs_cell_size) b->given = larger(b->given, job->varied[i] + 1);
  }
  b->length = larger(larger(b->given, inputs_end), job->columns_at + (size_t)job->settings[FIELD_COLUMN_COUNT]);
  for (size_t n = 0; n < job->channel_count; n++) {
    if (job->channels[n].width > 0) b->length = larger(b->length, job->channels[n].offset + job->channels[n].length);
  }
}

// All lanes are idle.
static void set_up(Batch *b) {
  size_t tiles = tiles_for(b, b->count), bytes = tiles * bytes_of(b, b->length);
  size_t columns = (size_t)b->job->settings[FIELD_COLUMN_COUNT];
  b->mirror = memset(ALLOCATE(char, bytes), 0, bytes);
  b->lanes = ALLOCATE(Lane, tiles * b->tile);
  b->attempts = ALLOCATE(double, b->count);
  b->frames = ALLOCATE(char, frames_room(b->job));
  for (size_t i = 0; i < tiles * b->tile; i++) {
    b->lanes[i] = lane_open(b->mirror + i / b->tile * b->length * b->tile + i % b->tile, b->tile, b->job);
  }
  device_allocate(CELLS, tiles * bytes_of(b, cs_cell_size));
  device_allocate(SCRATCH, tiles_for(b, b->wave) * bytes_of(b, cs_scratch_size));
  // The columns are the same for all cells, so they lie with the scratch.
  if (columns > 0) device_write(area(b, 0, b->wave, b->job->columns_at, columns));
  // Drivers finish compiling at the first launch, which must not count as a slow one.
  device_advance(0, tiles_for(b, b->wave));
}

static double attempts_of(const Lane *lane) {
  return ELEMENT(lane, FIELD_STATUS) < STATUS_RUNNING ? 0 : ELEMENT(lane, FIELD_STEPS) + ELEMENT(lane, FIELD_REJECTIONS);
}

// Copies back the reports, and of each channel as many records as the fullest lane has.
static void fetch(Batch *b, size_t first, size_t end) {
  // What the host writes must be up to date when it does so again.
  device_read(area(b, first, end, 0, b->given));
  for (size_t n = 0; n < b->job->channel_count; n++) {
    Channel channel = b->job->channels[n];
    size_t most = 0;
    for (size_t i = first; i < end; i++) most = larger(most, (size_t)ELEMENT(&b->lanes[i], FIELD_RECORDS + n));
    if (most * channel.width > 0) device_read(area(b, first, end, channel.offset, most * channel.width));
  }
}

// Gives cells to the idle lanes of a wave, launches it once, and hands in what it has made.
static void run_wave(Batch *b, size_t first) {
  const Job *job = b->job;
  size_t end = first;
  bool begun = false;
  for (size_t i = first; i < first + b->wave && i < b->count; i++) {
    Lane *lane = &b->lanes[i];
    if (lane->cell == NONE_YET && (lane->cell = spool_deal(&b->spool)) >= 0) {
      lane_begin(lane, b->job);
      begun = true;
    }
    if (lane->cell >= 0) end = i + 1;
    ELEMENT(lane, FIELD_BUDGET) = b->budget;
    b->attempts[i] = attempts_of(lane);
  }
  if (end == first) return;
  double start = seconds_now();
  device_write(area(b, first, end, 0, begun ? b->given : FIELD_COUNT));
  bool stale = job->inputs_at >= cs_cell_size && (begun || b->wave < b->count);
  if (stale && job->input_count > 0) device_write(area(b, first, end, job->inputs_at, job->input_count));
  double launched = seconds_now();
  device_advance(first / b->tile, tiles_for(b, end - first));
  double took = seconds_now() - launched;
  fetch(b, first, end);
  double fetched = seconds_now(), most = 0;
  for (size_t i = first; i < end; i++) {
    if (b->lanes[i].cell < 0) continue;
    most = fmax(most, attempts_of(&b->lanes[i]) - b->attempts[i]);
    Delivery delivery = lane_collect(&b->lanes[i], b->job, b->frames);
    spool_take(&b->spool, &delivery, b->frames);
  }
  // A display's driver ends a long launch. One that was cut short by its rows says nothing of a larger budget.
  if (took > CALL_SECONDS) b->budget = ceil(fmax(1, fmin(b->budget, most)) * fmin(0.5, CALL_SECONDS / took));
  else if (took < CALL_SECONDS / 4 && most >= b->budget / 2) b->budget *= 2;
  b->spool.outcome.simulate_seconds += fetched - start;
  b->spool.outcome.output_seconds += seconds_now() - fetched;
}

Outcome simulate(const Job *job, Sink sink) {
  static Device device;
  if (!device.name) device = device_open();
  // Nothing is known yet of how long a step takes.
  Batch b = {.job = job, .tile = device.tile, .budget = 1};
  count_lanes(&b, device);
  measure_mirror(&b);
  b.spool = spool_open(job, (int)ceil((double)b.count / LANES_AS_A_THREAD), (long)larger(b.count / 4, 1024), sink);
  set_up(&b);
  for (size_t first = 0; spool_attend(&b.spool); first = first + b.wave < b.count ? first + b.wave : 0) run_wave(&b, first);
  device_free(CELLS);
  device_free(SCRATCH);
  spool_close(&b.spool);
  void *owned[] = {b.mirror, b.lanes, b.attempts, b.frames};
  for (size_t i = 0; i < sizeof owned / sizeof *owned; i++) free(owned[i]);
  b.spool.outcome.lanes = (int)b.count;
  b.spool.outcome.threads = 1;
  return b.spool.outcome;
}
