#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "numbers.h"
#include "program.h"

struct Output {
  FILE *stream;
  const char *name;
  bool unread; // its reader has all that it wants
  // While a file that exists is being replaced: that file, and the one that is written meanwhile.
  char *target, *draft;
};

static Output outputs[4];
static Output *outputs_end = outputs;

static void check(Output *output, bool good) {
  if (good) return;
  if (errno != EPIPE) die(FAILED, NULL, "cannot write %s: %s", output->name, strerror(errno));
  output->unread = true;
}

bool is_standard(const char *path) { return path && (!strcmp(path, "-") || !strcmp(path, "/dev/stdout")); }

static void check_different(const char *written, const char *other) {
  if (!written || !other) return;
  struct stat a, b;
  bool same = stat(written, &a) ? !strcmp(written, other) && strcmp(written, "-")
                                : S_ISREG(a.st_mode) && !stat(other, &b) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
  if (same) die(WRONG_CALL, "Choose another name.", "%s is named twice, and would be overwritten", written);
}

void check_destinations(const Options *options) {
  const char *paths[] = {options->output, options->stats, options->biomarkers, options->save_state};
  for (int i = 0; i < 4; i++) {
    if (paths[i] && !*paths[i]) die(WRONG_CALL, NULL, "the name of an output file is empty");
    check_different(paths[i], options->cells);
    // A saved state may replace the one that the run started from.
    if (i < 3) check_different(paths[i], options->load_state);
    for (int j = 0; j < i; j++) check_different(paths[i], paths[j]);
  }
  // Some are opened only after the run, so their folders are tried now.
  for (int i = 0; i < 4; i++) {
    if (!paths[i] || is_standard(paths[i])) continue;
    struct stat existing;
    bool exists = !stat(paths[i], &existing);
    if (exists && S_ISDIR(existing.st_mode)) die(FAILED, NULL, "cannot write %s: it is a folder", paths[i]);
    char *copy = strdup(paths[i]);
    check(&(Output){.name = paths[i]}, copy && !access(exists ? copy : dirname(copy), W_OK));
    free(copy);
  }
}

static void mention_drafts(void) {
  for (Output *output = outputs; output < outputs_end; output++) {
    if (output->draft) caution(NULL, "%s is unchanged: the rows so far are in %s", output->name, output->draft);
  }
}

static FILE *open_draft(Output *output, mode_t mode) {
  check(output, (output->target = realpath(output->name, NULL)));
  size_t size = strlen(output->target) + 32;
  char *path = ALLOCATE(char, size);
  int file = -1;
  for (int n = 1; file < 0; n++) {
    snprintf(path, size, "%s.partial%.0d", output->target, n > 1 ? n : 0);
    file = open(path, O_WRONLY | O_CREAT | O_EXCL, mode & 0777);
    check(output, file >= 0 || errno == EEXIST);
  }
  output->draft = path;
  return fdopen(file, "w");
}

Output *open_output(const char *path) {
  static char buffers[4][1 << 16];
  if (outputs_end == outputs) atexit(mention_drafts);
  Output *output = outputs_end++;
  struct stat existing;
  bool standard = !path || is_standard(path);
  output->name = standard ? "the output" : path;
  if (standard) output->stream = fdopen(dup(STDOUT_FILENO), "w");
  else if (!stat(path, &existing) && S_ISREG(existing.st_mode)) output->stream = open_draft(output, existing.st_mode);
  else output->stream = fopen(path, "w");
  check(output, output->stream != NULL);
  setvbuf(output->stream, buffers[output - outputs], _IOFBF, sizeof *buffers);
  return output;
}

void write_output(Output *output, const void *bytes, size_t length) {
  if (!output->unread) check(output, fwrite(bytes, 1, length, output->stream) == length);
}

void write_text(Output *output, const char *text) { write_output(output, text, strlen(text)); }

void write_real(Output *output, double value) {
  char text[NUMBER_BYTES];
  write_output(output, text, (size_t)(write_number(text, value) - text));
}

void write_field(Output *output, const char *text) {
  const char *quote = strpbrk(text, "\",\r\n") ? "\"" : "";
  write_text(output, quote);
  if (strspn(text + strspn(text, " \t\r\n"), "=+-@") > 0 || strspn(text, "\t\r") > 0) write_text(output, "'");
  for (; *text; text++) write_output(output, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
  write_text(output, quote);
}

void flush_outputs(bool saving) {
  bool wanted = saving;
  for (Output *output = outputs; output < outputs_end; output++) {
    if (!output->unread) check(output, !fflush(output->stream));
    wanted |= !output->unread;
  }
  if (!wanted) _exit(0);
}

void finish_output(Output *output) {
  check(output, !fclose(output->stream));
  if (output->draft) check(output, !rename(output->draft, output->target));
  free(output->draft);
  free(output->target);
  *output = (Output){.unread = true};
}
