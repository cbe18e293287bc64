#include "lanes.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "numbers.h"

Lane lane_open(double *at, size_t stride, const Job *job) {
  Lane lane = {at, stride, NONE_YET, 0};
  for (int name = 0; name < SETTING_COUNT; name++) ELEMENT(&lane, name) = job->settings[name];
  for (size_t i = 0; i < job->settings[FIELD_COLUMN_COUNT]; i++) ELEMENT(&lane, job->columns_at + i) = job->columns[i];
  return lane;
}

void lane_begin(const Lane *lane, const Job *job) {
  size_t row = (size_t)lane->cell * job->varied_count;
  ELEMENT(lane, FIELD_STATUS) = STATUS_FRESH;
  for (size_t i = 0; i < job->input_count; i++) ELEMENT(lane, job->inputs_at + i) = job->inputs[i];
  for (size_t i = 0; i < job->varied_count; i++) ELEMENT(lane, job->varied[i]) = job->values[row + i];
}

static char *encode(char *out, double value, bool text) {
  if (!text) return (char *)memcpy(out, &value, sizeof value) + sizeof value;
  out = write_number(out, value);
  *out = ',';
  return out + 1;
}

static char *take_channel(const Lane *lane, const Job *job, size_t n, char *frame) {
  Channel channel = job->channels[n];
  size_t records = (size_t)ELEMENT(lane, FIELD_RECORDS + n);
  ELEMENT(lane, FIELD_RECORDS + n) = 0;
  if (records == 0 || channel.width == 0) return frame;
  bool text = job->csv && n == 0;
  char *out = frame + FRAME_HEADER;
  while (records-- > 0) {
    if (!text || job->numbered) out = encode(out, (double)lane->cell, text);
    for (size_t i = 0; i < channel.width; i++) out = encode(out, ELEMENT(lane, channel.offset++), text);
    if (text) out[-1] = '\n';
  }
  memcpy(frame, (int32_t[]){(int32_t)n, (int32_t)(out - frame - FRAME_HEADER)}, FRAME_HEADER);
  return out;
}

Delivery lane_collect(Lane *lane, const Job *job, char *frames) {
  char *out = frames;
  for (size_t n = 0; n < job->channel_count; n++) out = take_channel(lane, job, n, out);
  bool ended = ELEMENT(lane, FIELD_STATUS) >= STATUS_FINISHED;
  double start = job->settings[FIELD_START], span = job->settings[FIELD_UNTIL] - start;
  double done = ended || span == 0 ? 1 : (ELEMENT(lane, FIELD_TIME) - start) / span;
  Delivery delivery = {(size_t)(out - frames), done - lane->done, ended, {.cell = lane->cell}};
  for (int name = FIRST_COUNTER; name < FIELD_COUNT; name++) delivery.ending.fields[name] = ELEMENT(lane, name);
  lane->done = ended ? 0 : done;
  if (ended) {
    ELEMENT(lane, FIELD_STATUS) = STATUS_IDLE;
    lane->cell = NONE_YET;
  }
  return delivery;
}

static size_t record_bytes(const Job *job, size_t n) {
  return (job->channels[n].width + 1) * (job->csv && n == 0 ? NUMBER_BYTES + 1 : sizeof(double));
}

size_t frames_room(const Job *job) {
  size_t room = 0;
  for (size_t n = 0; n < job->channel_count; n++) {
    Channel channel = job->channels[n];
    if (channel.width > 0) room += FRAME_HEADER + channel.length / channel.width * record_bytes(job, n);
  }
  return room;
}

// Only a channel with room for one record is known to get no more.
double bytes_per_cell(const Job *job) {
  double bytes = 0, rows = fmax(1, job->settings[FIELD_LAST_ROW] - job->settings[FIELD_FIRST_ROW] + 1);
  for (size_t n = 0; n < job->channel_count; n++) {
    Channel channel = job->channels[n];
    double records = n == 0 ? rows : channel.length == channel.width ? 1 : INFINITY;
    if (channel.width > 0) bytes += records * (double)(FRAME_HEADER + record_bytes(job, n));
  }
  return bytes;
}
