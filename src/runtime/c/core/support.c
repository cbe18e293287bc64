#include "support.h"

#include <errno.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define MOST_MEBIBYTES 256

bool progress_shown;

void clear_progress(void) {
  if (progress_shown) fputs("\r\033[K", stderr);
  progress_shown = false;
}

static void say(const char *severity, const char *remedy, const char *format, va_list values) {
  clear_progress();
  fprintf(stderr, "%s: ", severity);
  vfprintf(stderr, format, values);
  if (remedy) fprintf(stderr, "\n  = %s", remedy);
  fputs("\n", stderr);
}

void die(int status, const char *remedy, const char *format, ...) {
  va_list values;
  va_start(values, format);
  say("error", remedy, format, values);
  va_end(values);
  exit(status);
}

void caution(const char *remedy, const char *format, ...) {
  va_list values;
  va_start(values, format);
  say("warning", remedy, format, values);
  va_end(values);
}

void *reallocate(void *memory, size_t count, size_t size) {
  memory = count < SIZE_MAX / size ? realloc(memory, count * size + 1) : NULL;
  if (!memory) die(FAILED, "Use fewer threads or a smaller table.", "out of memory");
  return memory;
}

char *read_file(const char *path, size_t *length) {
  FILE *file = fopen(path, "rb");
  char *bytes = NULL;
  *length = 0;
  for (size_t room = 1 << 16; file && !ferror(file) && !feof(file); room *= 2) {
    bytes = reallocate(bytes, room + 4, 1);
    *length += fread(bytes + *length, 1, room - *length, file);
    if (*length > (size_t)MOST_MEBIBYTES << 20) die(FAILED, NULL, "%s is larger than %d MiB", path, MOST_MEBIBYTES);
  }
  if (!file || ferror(file)) die(FAILED, "Check the path.", "cannot read %s: %s", path, strerror(errno));
  fclose(file);
  memset(bytes + *length, 0, 4);
  return bytes;
}

double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void nap(long naps) { nanosleep(&(struct timespec){.tv_nsec = 50000 * (naps < 20 ? naps + 1 : 20)}, NULL); }
