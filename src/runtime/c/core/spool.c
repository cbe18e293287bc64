#include "spool.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support.h"

#define BYTES_PER_THREAD 16e6
// The threads may be those of a whole cluster, whose rows all wait on one node.
#define MOST_BYTES 1e9
#define WIDEST_WINDOW 16384
// One cell may take this many times as long as the others before lanes stand idle.
#define SLOTS_PER_LANE 8

Spool spool_open(const Job *job, int threads, long lanes, Sink sink) {
  double memory = fmin(MOST_BYTES, BYTES_PER_THREAD * (threads + 1)), per_cell = bytes_per_cell(job);
  double fitting = fmin(WIDEST_WINDOW, floor(memory / per_cell));
  Spool spool = {.cells = job->cells, .file = -1, .reported_at = seconds_now(), .sink = sink};
  spool.window = (long)fmin((double)job->cells, fmax(fitting, (double)(SLOTS_PER_LANE * lanes)));
  spool.block = (size_t)fmin(per_cell, memory / (double)spool.window);
  spool.slots = ALLOCATE(Slot, spool.window);
  for (long slot = 0; slot < spool.window; slot++) spool.slots[slot] = (Slot){.ended = false};
  spool.bytes = ALLOCATE(char, spool.window * spool.block);
  spool.buffer = ALLOCATE(char, spool.block);
  spool.outcome.failed.cell = spool.outcome.slid.cell = -1;
  return spool;
}

void spool_close(Spool *spool) {
  if (spool->file >= 0) close(spool->file);
  free(spool->slots);
  free(spool->bytes);
  free(spool->buffer);
}

long spool_deal(Spool *spool) {
  if (spool->next == spool->cells) return NONE_LEFT;
  return spool->next < spool->head + spool->window ? spool->next++ : NONE_YET;
}

static const char *temporary_folder(void) {
  const char *folder = getenv("TMPDIR");
  return folder && *folder ? folder : "/tmp";
}

static void check_file(bool good) {
  const char *remedy = "Free some space there, or name another folder in TMPDIR.";
  if (!good) die(FAILED, remedy, "cannot keep rows in %s: %s", temporary_folder(), strerror(errno));
}

// The file has no name, so it goes however the program ends.
static int open_file(void) {
  char path[4096];
  snprintf(path, sizeof path, "%s/cellstep-XXXXXX", temporary_folder());
  int file = mkstemp(path);
  check_file(file >= 0);
  unlink(path);
  return file;
}

// Moves bytes to or from a slot's later blocks. The slots' blocks are interleaved in the file.
static void transfer(Spool *spool, bool writing, long slot, size_t offset, char *bytes, size_t length) {
  if (spool->file < 0) spool->file = open_file();
  off_t block = (off_t)(offset / spool->block - 1) * spool->window + slot;
  off_t position = block * (off_t)spool->block + (off_t)(offset % spool->block);
  for (ssize_t done; length > 0; bytes += done, position += done, length -= (size_t)done) {
    done = writing ? pwrite(spool->file, bytes, length, position) : pread(spool->file, bytes, length, position);
    check_file(done > 0);
  }
}

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

static void write_frames(Spool *spool, long cell, char *bytes, size_t length) {
  if (length == 0 || spool->outcome.failed.cell >= 0) return;
  if (cell == spool->head) {
    spool->sink.write(bytes, length);
    return;
  }
  long slot = cell % spool->window;
  size_t *held = &spool->slots[slot].length;
  for (size_t size; length > 0; bytes += size, length -= size, *held += size) {
    size = smaller(length, spool->block - *held % spool->block);
    if (*held < spool->block) memcpy(spool->bytes + slot * spool->block + *held, bytes, size);
    else transfer(spool, true, slot, *held, bytes, size);
  }
}

static void flush_slot(Spool *spool, long slot) {
  size_t held = spool->slots[slot].length;
  for (size_t offset = 0; offset < held; offset += spool->block) {
    size_t size = smaller(held - offset, spool->block);
    if (offset > 0) transfer(spool, false, slot, offset, spool->buffer, size);
    spool->sink.write(offset > 0 ? spool->buffer : spool->bytes + slot * spool->block, size);
  }
  spool->slots[slot].length = 0;
}

static void account(Outcome *outcome, const Ending *ending) {
  for (int i = 0; i < COUNTER_COUNT; i++) outcome->counters[i] += ending->fields[FIRST_COUNTER + i];
  if (ending->fields[FIELD_SLID] != 0 && outcome->slid.cell < 0) outcome->slid = *ending;
  if (ending->fields[FIELD_STATUS] != STATUS_FINISHED) outcome->failed = *ending;
}

static void end_cell(Spool *spool, const Ending *ending) {
  Slot *slot = &spool->slots[ending->cell % spool->window];
  slot->ending = *ending;
  slot->ended = true;
  while ((slot = &spool->slots[spool->head % spool->window])->ended) {
    slot->ended = false;
    account(&spool->outcome, &slot->ending);
    if (spool->outcome.failed.cell >= 0) return;
    flush_slot(spool, ++spool->head % spool->window);
  }
}

void spool_take(Spool *spool, const Delivery *delivery, char *frames) {
  const Ending *ending = &delivery->ending;
  write_frames(spool, ending->cell, frames, delivery->length);
  spool->cells_done += delivery->progress;
  if (!spool->told_slow && (spool->told_slow = ending->fields[FIELD_SLOW] > 0)) spool->sink.slow(ending);
  if (delivery->ended) end_cell(spool, ending);
}

bool spool_attend(Spool *spool) {
  double now = seconds_now();
  if (now - spool->reported_at > CALL_SECONDS) {
    spool->reported_at = now;
    spool->sink.progress(spool->cells_done / (double)spool->cells);
  }
  return spool->outcome.failed.cell < 0 && spool->head < spool->cells;
}
