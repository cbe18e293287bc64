// Reads a table of cells: a row for each cell, and a column for each variable that varies, or for labels.
#include "table.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define ADD_NAMES "Start with a row that names a parameter or a state for each column."
#define AS_LABELS "If the column holds labels, end its name with _label."
#define SEE_MANIFEST "Use a variable's full name. manifest.c lists them. " AS_LABELS

// Labels may be anything, and the numbers of an index must be whole. An unknown name may be a misspelt variable's, so
// nothing below it may begin like a number.
typedef enum { NAMELESS, VALUES, LABELS, INDEX, UNKNOWN } Kind;

typedef struct {
  Kind kind;
  const char *name, *units, *start;
  char **texts;
} Column;

typedef struct {
  const char *path, *text;
  Row row; // the next that is not empty. It has no fields below the last
  Column *columns;
  size_t width;
  Field first; // one table has one decimal mark, and this is the first number that has one
  bool certain;
} Reader;

static long line_of(const Reader *reader, const char *at) {
  long line = 1;
  while (at > reader->text) line += *--at == '\n';
  return line;
}

#define REFUSE(at, remedy, format, ...) \
  die(FAILED, remedy, format ", at %s:%ld", __VA_ARGS__, reader->path, line_of(reader, at))
#define WARN(at, format, ...) \
  fprintf(stderr, "warning: " format ", at %s:%ld\n", __VA_ARGS__, reader->path, line_of(reader, at))

static char *copy_of(const char *text) { return strcpy(ALLOCATE(char, strlen(text) + 1), text); }

static void advance(Reader *reader) {
  Row *row = &reader->row;
  for (free_row(row);; *row = row_at(row->end, row->delimiter)) {
    if (!row->end) REFUSE(row->start, NULL, "%s", "a quote in this row is not closed where its field ends");
    for (size_t i = 0; i < row->count; i++) {
      if (*row->fields[i].text) return;
    }
    free_row(row);
    if (!*row->end) return;
  }
}

// pandas calls an index that it has read back "Unnamed: 0".
static bool names_labels(const char *name) {
  static const char *const names[] = {"id", "cell id", "cell_id", "cellid", "cell", "index", "name", NULL};
  const char *const *known = names, *word = name + strlen(name);
  while (*known && strcasecmp(*known, name)) known++;
  while (word > name && !strchr(" _", word[-1])) word--;
  return *known || !strcasecmp(word, "label") || !strncasecmp(name, "unnamed: 0", 10);
}

static Column column_named(const Reader *reader, Field field) {
  const char *name = field.text, *units, *spelling = spelling_of(name, &units);
  if (!spelling) return (Column){!*name ? NAMELESS : names_labels(name) ? LABELS : UNKNOWN, name, NULL, field.start, NULL};
  // The numbers under "ID" must not become values of a current Id, nor those under a misspelt name and M values of m.
  bool doubtful = names_labels(name) || (!isnan(size_of_units(name)) && line_of(reader, field.start) > 1);
  if (!units || (strcmp(spelling, name) && doubtful)) {
    REFUSE(field.start, "Give the full name, in the model's letter case. " AS_LABELS, "the name %s is ambiguous", name);
  }
  return (Column){VALUES, spelling, units, field.start, NULL};
}

static void read_columns(Reader *reader, const Row *header) {
  Column *columns = reader->columns = ALLOCATE(Column, reader->width = header->count);
  const char *index = "index"; // as pandas names one
  for (size_t i = 0; i < header->count; i++) {
    columns[i] = column_named(reader, header->fields[i]);
    if (!strcmp(header->fields[i].text, "index")) index = "level_0";
  }
  if (columns[0].kind == NAMELESS) columns[0].kind = INDEX, columns[0].name = index;
}

// Checks a row of units, and passes it. Some must be known as units, or a cell with bad values would be dropped.
static void pass_units(Reader *reader) {
  bool known = false;
  for (size_t i = 0; i < reader->width; i++) {
    const char *given = field_of(&reader->row, i).text;
    if (reader->columns[i].kind != VALUES || !*given || !strcmp(given, "1") || !strcmp(given, "-")) continue;
    if (is_number(given)) return;
    known |= !strcmp(given, reader->columns[i].units) || !isnan(size_of_units(given));
  }
  if (!known) return;
  for (size_t i = 0; i < reader->width; i++) {
    Field field = field_of(&reader->row, i);
    const char *name = reader->columns[i].name, *units = reader->columns[i].units, *given = field.text;
    if (reader->columns[i].kind != VALUES || !*given || !strcmp(given, units)) continue;
    double difference = fabs(size_of_units(given) / size_of_units(units) - 1);
    if (difference < 1e-9) continue;
    if (!isnan(difference)) {
      REFUSE(field.start, "Nothing is converted.", "%s is in %s in the model, not in %s", name, units, given);
    }
    // It may be a second header, which is then refused as a row of values.
    if (spelling_of(given, NULL)) return;
    WARN(field.start, "cannot tell whether %s is in %s", name, given);
    fprintf(stderr, "  = Nothing is converted. The model has it in %s.\n", *units ? units : "no units");
  }
  advance(reader);
}

static double read_value(Reader *reader, Field field, const char *name) {
  const char *text = field.text, *point = strpbrk(text, ".,"), *digits = text + strspn(text, "+-");
  double value = number_in(text, strlen(text));
  if (isnan(value)) {
    const char *remedy = "Write a number like 12, -0.5 or 1.5e-3, without units or thousands separators.";
    if (!*text) REFUSE(field.start, remedy, "a value for %s is missing", name);
    REFUSE(field.start, remedy, "\"%s\" is not a value for %s", text, name);
  }
  if (!point) return value;
  if (!reader->first.text) reader->first = (Field){copy_of(text), field.start};
  if (!strchr(reader->first.text, *point)) {
    const char *remedy = "Use one decimal mark throughout, and no thousands separators.";
    REFUSE(field.start, remedy, "the table has both %s and %s", reader->first.text, text);
  }
  // 1,234 and 1.234 may each be a little over one, or a little over a thousand.
  bool may_be_thousands = *digits != '0' && point > digits && point - digits <= 3 &&
                          strlen(point) == 4 && !strpbrk(point, "eE");
  reader->certain |= *point == (reader->row.delimiter == ';' ? ',' : '.') || !may_be_thousands;
  return value;
}

static void read_cell(Reader *reader, long cell, double *values) {
  for (size_t i = 0; i < reader->width || i < reader->row.count; i++) {
    Column column = i < reader->width ? reader->columns[i] : (Column){.kind = NAMELESS};
    Field field = field_of(&reader->row, i);
    const char *text = field.text;
    if (column.kind == VALUES) *values++ = read_value(reader, field, column.name);
    if (column.kind == UNKNOWN && begins_like_number(text)) {
      REFUSE(column.start, SEE_MANIFEST, "the model has no variable %s", column.name);
    }
    if (column.kind == NAMELESS ? *text != 0 : column.kind == INDEX && is_number(text) && text[strspn(text, "0123456789")]) {
      const char *remedy = "Name the column or remove it. Decimal commas need semicolons between columns.";
      REFUSE(field.start, remedy, "\"%s\" is in a column without a name", text);
    }
    if (column.texts) column.texts[cell] = *text ? copy_of(text) : "";
  }
}

static Table read_cells(Reader *reader) {
  Table table = {0};
  Column *columns = reader->columns, *end = columns + reader->width;
  for (Column *column = columns; column < end; column++) {
    for (Column *other = columns; *column->name && other < column; other++) {
      if (!strcmp(other->name, column->name)) {
        REFUSE(column->start, "Remove one of them.", "there are two columns named %s", other->name);
      }
    }
    if (column->kind == VALUES) add_name(&table.names, column->name);
  }
  for (long room = 0; reader->row.count > 0; table.rows++, advance(reader)) {
    if (table.rows == room) {
      room = 2 * room + 64;
      table.values = reallocate(table.values, room * table.names.count, sizeof(double));
      for (Column *column = columns; column < end; column++) {
        if (column->kind >= LABELS) column->texts = reallocate(column->texts, room, sizeof(char *));
      }
    }
    read_cell(reader, table.rows, table.values + table.rows * table.names.count);
  }
  if (reader->first.text && !reader->certain) {
    const char *remedy = "Add a zero after the decimals, or remove the thousands separators.";
    REFUSE(reader->first.start, remedy, "%s is ambiguous", reader->first.text);
  }
  if (table.rows == 0) {
    REFUSE(columns->start, "Add a row for each cell, below the header.", "%s has no row of numbers", reader->path);
  }
  if (table.names.count == 0) REFUSE(columns->start, ADD_NAMES, "%s names no variable", reader->path);
  return table;
}

static void keep_labels(const Reader *reader, Table *table) {
  table->labels = ALLOCATE(Label, reader->width);
  for (const Column *column = reader->columns; column < reader->columns + reader->width; column++) {
    if (column->kind == UNKNOWN) {
      WARN(column->start, "%s is no variable, so its column sets nothing", column->name);
      fputs("  = " SEE_MANIFEST "\n", stderr);
    }
    bool filled = false;
    for (long cell = 0; column->texts && cell < table->rows; cell++) filled |= *column->texts[cell] != 0;
    if (filled) table->labels[table->label_count++] = (Label){copy_of(column->name), column->texts};
    else free(column->texts);
  }
}

Table read_table(const char *path) {
  char *text = read_text(path);
  Row header = find_header(text);
  Reader *reader = &(Reader){.path = path, .text = text, .row = {NULL, 0, header.start, header.end, header.delimiter}};
  if (!header.start) REFUSE(text, ADD_NAMES, "%s has no header", path);
  advance(reader);
  read_columns(reader, &header);
  pass_units(reader);
  Table table = read_cells(reader);
  keep_labels(reader, &table);
  free_row(&header);
  free(reader->first.text);
  free(reader->columns);
  free(text);
  return table;
}
