#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "numbers.h"
#include "program.h"

static const Options *asked;
static const Job *running;
static Output *rows, *beats;
static long beating; // the cells that have had a beat
static double *states;

static void write_label_name(const char *name) {
  bool taken = !strcmp(name, "cell");
  for (const char *at = beat_header; *at; at += strcspn(at, ",\n") + 1) {
    taken |= strcspn(at, ",\n") == strlen(name) && !strncmp(at, name, strlen(name));
  }
  write_field(beats, name);
  write_text(beats, taken ? "_label," : ",");
}

void open_results(const Options *options, const Job *job) {
  asked = options;
  running = job;
  if (options->save_state) states = ALLOCATE(double, (size_t)job->cells * job->channels[state_channel].width);
  if (!options->drops_rows) {
    rows = open_output(options->output);
    write_text(rows, job->numbered ? "cell,time" : "time");
    for (size_t i = 0; i < options->record.count; i++) {
      write_text(rows, ",");
      write_field(rows, options->record.names[i]);
    }
    write_text(rows, "\n");
  }
  if (options->biomarkers) {
    beats = open_output(options->biomarkers);
    if (job->numbered) write_text(beats, "cell,");
    for (size_t i = 0; i < options->table.label_count; i++) write_label_name(options->table.labels[i].name);
    write_text(beats, beat_header);
  }
}

// What is unknown is an empty field.
static void write_beat(double cell, const double *figures, size_t width) {
  beating += figures[0] == 1;
  if (figures[BEAT_TIME] < asked->from) return;
  if (running->numbered) {
    write_real(beats, cell);
    write_text(beats, ",");
  }
  for (size_t i = 0; i < asked->table.label_count; i++) {
    write_field(beats, asked->table.labels[i].texts[(size_t)cell]);
    write_text(beats, ",");
  }
  for (size_t i = 0; i < width; i++) {
    if (!isnan(figures[i])) write_real(beats, figures[i]);
    write_text(beats, i + 1 < width ? "," : "\n");
  }
}

static void take_frame(int channel, const char *bytes, size_t length) {
  if (channel == 0) {
    if (rows) write_output(rows, bytes, length);
    return;
  }
  size_t width = running->channels[channel].width;
  double *records = memcpy(ALLOCATE(char, length), bytes, length);
  for (double *record = records; record < records + length / sizeof(double); record += width + 1) {
    if (channel == beats_channel) write_beat(record[0], record + 1, width);
    else if (channel == state_channel) memcpy(states + (size_t)record[0] * width, record + 1, width * sizeof(double));
  }
  free(records);
}

void take_frames(const void *bytes, size_t length) {
  static char *held;
  static size_t count, room;
  if (count + length > room) held = reallocate(held, room = count + length, 1);
  memcpy(held + count, bytes, length);
  count += length;
  size_t at = 0;
  for (int32_t header[2]; at + FRAME_HEADER <= count; at += FRAME_HEADER + (size_t)header[1]) {
    memcpy(header, held + at, FRAME_HEADER);
    if (at + FRAME_HEADER + (size_t)header[1] > count) break;
    take_frame(header[0], held + at + FRAME_HEADER, (size_t)header[1]);
  }
  memmove(held, held + at, count -= at);
}

static void write_json_string(Output *output, const char *text) {
  write_text(output, "\"");
  for (; *text; text++) {
    char escape[8];
    bool control = (unsigned char)*text < ' ';
    snprintf(escape, sizeof escape, control ? "\\u%04x" : strchr("\"\\", *text) ? "\\%c" : "%c", *text);
    write_text(output, escape);
  }
  write_text(output, "\"");
}

static void save_state(void) {
  Output *file = open_output(asked->save_state);
  size_t width = running->channels[state_channel].width;
  write_text(file, state_head);
  write_real(file, running->settings[FIELD_END]);
  write_text(file, ",\n  \"varied\": [");
  for (size_t i = 0, listed = 0; i < asked->table.names.count; i++) {
    const char *name = asked->table.names.names[i];
    if (settable_named(name)->role != UNSAVED) continue;
    if (listed++ > 0) write_text(file, ",");
    write_json_string(file, name);
  }
  write_text(file, "]");
  write_text(file, state_middle);
  for (size_t cell = 0; cell < (size_t)running->cells; cell++) {
    write_text(file, cell > 0 ? ",\n    [" : "\n    [");
    for (size_t i = 0; i < width; i++) {
      double value = states[cell * width + i];
      // JSON has no such numbers.
      const char *quote = isfinite(value) ? "" : "\"";
      if (i > 0) write_text(file, ",");
      write_text(file, quote);
      write_real(file, value);
      write_text(file, quote);
    }
    write_text(file, "]");
  }
  write_text(file, "\n  ]\n}\n");
  finish_output(file);
}

static void warn_of_silence(void) {
  char among[80] = "", threshold[NUMBER_BYTES + 1];
  if (running->numbered) snprintf(among, sizeof among, " in %ld of the %ld cells", running->cells - beating, running->cells);
  *write_number(threshold, running->settings[FIELD_THRESHOLD]) = 0;
  caution("Check the stimulus, or give another --threshold", "there is no beat%s: a beat is a rise of %s through %s%s", among,
          voltage_name, threshold, voltage_units);
}

void finish_results(void) {
  if (rows) finish_output(rows);
  if (beats) finish_output(beats);
  if (beats && beating < running->cells) warn_of_silence();
  if (states) save_state();
}
