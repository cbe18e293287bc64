// Cuts a table's text into rows and fields, and reads the numbers in them.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "table.h"

static char *text_between(const char *from, const char *to, bool quoted) {
  char *copy = ALLOCATE(char, to - from + 1), *out = copy;
  for (; from < to; from += 1 + (quoted && *from == '"')) *out++ = *from;
  *out = 0;
  char *text = trimmed(copy);
  size_t length = strlen(text);
  // A spreadsheet keeps the quotes of a padded field, and saves them within its own.
  if (length > 1 && text[0] == '"' && text[length - 1] == '"') text[length - 1] = 0, text = trimmed(text + 1);
  return memmove(copy, text, strlen(text) + 1);
}

Row row_at(const char *start, char delimiter) {
  // A single column may have decimal commas.
  const char ends[] = {delimiter ? delimiter : ';', '\n', 0}, *padding = delimiter == '\t' ? " " : " \t";
  for (Row row = {NULL, 0, start, NULL, delimiter};;) {
    const char *first = start + strspn(start, padding), *closing = *first == '"' ? strchr(first + 1, '"') : NULL;
    while (closing && closing[1] == '"') closing = strchr(closing + 2, '"');
    bool quoted = closing && strspn(closing + 1, padding) == strcspn(closing + 1, ends);
    if (!quoted && *start == '"') return row;
    const char *end = quoted ? closing : first;
    end += strcspn(end, ends);
    row.fields = reallocate(row.fields, row.count + 1, sizeof(Field));
    row.fields[row.count++] = (Field){text_between(first + quoted, quoted ? closing : end, quoted), start};
    start = end + (*end != 0);
    if (*end != ends[0]) return row.end = start, row;
  }
}

void free_row(Row *row) {
  while (row->count > 0) free(row->fields[--row->count].text);
  free(row->fields);
  row->fields = NULL;
}

Field field_of(const Row *row, size_t column) {
  return column < row->count ? row->fields[column] : (Field){"", row->count ? row->fields[row->count - 1].start : row->start};
}

double number_in(const char *text, size_t length) {
  char *copy = memcpy(ALLOCATE(char, length + 1), text, length), *comma = memchr(copy, ',', length);
  copy[length] = 0;
  if (comma) *comma = '.';
  double value = parse_decimal(copy);
  free(copy);
  return value;
}

bool is_number(const char *text) { return !isnan(number_in(text, strlen(text))); }

bool begins_like_number(const char *text) {
  text += *text == '+' || *text == '-';
  return strspn(text + (*text == '.' || *text == ','), "0123456789") > 0;
}
