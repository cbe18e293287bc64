// What the parts of the reader of tables share. They follow the same rules as `cellstep run`.
#ifndef TABLE_H
#define TABLE_H

#include "program.h"

// table-text.c: a file in UTF-8, with one kind of line end, of space and of minus.
char *read_text(const char *path);

// table-fields.c

typedef struct {
  char *text;
  const char *start; // in the file's text
} Field;

typedef struct {
  Field *fields;
  size_t count;
  const char *start, *end; // the end is the next row's start, or NULL if a quote is not closed where its field ends
  char delimiter;          // 0 in a table of one column
} Row;

Row row_at(const char *start, char delimiter);
void free_row(Row *row);
// A row that is too short goes on with empty fields.
Field field_of(const Row *row, size_t column);
// NaN unless it is a finite number, with a decimal point or a decimal comma.
double number_in(const char *text, size_t length);
bool is_number(const char *text);
bool begins_like_number(const char *text);

// table-header.c

// Its start is NULL if there is none.
Row find_header(const char *text);
// The name itself if it works, and otherwise a name or its last part that matches in any case, or NULL. `units` may be
// NULL. It receives NULL unless just one variable can be meant.
const char *spelling_of(const char *name, const char **units);

// table-units.c: equal for the same units however they are spelt, and NaN for what is not known as units.
double size_of_units(const char *spelling);

#endif
