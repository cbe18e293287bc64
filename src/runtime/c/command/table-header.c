// Finds a table's header, below any title, and the variables that its names mean.
#include <math.h>
#include <string.h>
#include <strings.h>

#include "table.h"

#define BREAKS " \t,;|\""

static const char *bare_name(const char *name) { return strrchr(name, '.') ? strrchr(name, '.') + 1 : name; }

const char *spelling_of(const char *name, const char **units) {
  const char *found = NULL, *found_units = NULL;
  const Settable *settable = settables;
  bool exact = false, several = false;
  // Those that cannot be set count too, so that none of them is taken for another in a different case.
  for (const Recordable *recordable = recordables; *name && !exact && (settable->name || recordable->name);) {
    const char *full = settable->name ? settable->name : recordable->name;
    const char *its_units = settable->name ? settable++->units : recordable++->units;
    const char *spelling = strcasecmp(full, name) ? bare_name(full) : full;
    if (strcasecmp(spelling, name)) continue;
    exact = !strcmp(full, name);
    several = !exact && (several || (found && strcmp(found, spelling)));
    found = spelling;
    if (exact || (spelling == full && !found_units)) found_units = its_units;
  }
  if (units) *units = several ? NULL : found_units;
  return found;
}

static Row header_at(const char *line, size_t length) {
  // In order of preference, because a tab may also be padding.
  const char *delimiter = ";,|\t";
  while (*delimiter && !memchr(line, *delimiter, length)) delimiter++;
  Row row = row_at(line, *delimiter);
  // NumPy writes its header as a comment.
  char *name = field_of(&row, 0).text;
  size_t padding = *name == '#' ? strspn(name + 1, " \t") : 0;
  if (padding) memmove(name, name + 1 + padding, strlen(name + padding));
  return row;
}

// Whether `lower` holds only variables, and is neither the units of `upper` nor a second header for its columns.
static bool overrules(const Row *lower, const Row *upper) {
  bool stands = false, aligned = lower->delimiter == upper->delimiter;
  for (size_t column = 0; column < lower->count; column++) {
    const char *name = lower->fields[column].text, *above = field_of(upper, column).text;
    if (!*name) continue;
    if (!spelling_of(name, NULL)) return false;
    bool same = !strcasecmp(bare_name(above), bare_name(name));
    stands |= !spelling_of(above, NULL) || ((!aligned || same) && isnan(size_of_units(name)));
  }
  return stands;
}

static bool names_variable(const Row *row) {
  bool any = false;
  for (size_t i = 0; i < row->count; i++) {
    if (is_number(row->fields[i].text)) return false;
  }
  for (size_t i = 0; i < row->count; i++) any |= spelling_of(row->fields[i].text, NULL) != NULL;
  return any;
}

// The header is the first line that names a variable and has no number. If none does, it is the last line without
// numbers above the first line of nothing but numbers. A line of several names is never taken for the title of a line
// that is no longer, so that a bad row or a second header is reported.
Row find_header(const char *text) {
  // A title may name a variable too. It gives way to a line of variables that stands right above a line of numbers.
  Row header = {0}, rival = {0};
  bool named = false;
  for (size_t length, names_above = 0; *text; text += length + (text[length] != 0)) {
    size_t words = 0, numbers = 0, names = 0;
    for (length = 0; !strchr("\n", text[length += strspn(text + length, BREAKS)]); words++) {
      size_t word = strcspn(text + length, BREAKS "\n");
      numbers += !isnan(number_in(text + length, word));
      length += word;
    }
    if (words == 0) continue;
    if (header.start && numbers == words) return rival.count ? (free_row(&header), rival) : header;
    free_row(&rival);
    if ((named && numbers > 0) || (names_above > 1 && words <= names_above)) continue;
    Row row = header_at(text, length);
    for (size_t i = 0; i < row.count; i++) names += *row.fields[i].text != 0;
    if (numbers == 0) names_above = names == words ? names : 0;
    if (named && overrules(&row, &header)) rival = row;
    else if (!named && ((named = names_variable(&row)) || numbers == 0)) free_row(&header), header = row;
    else free_row(&row);
  }
  free_row(&rival);
  return header;
}
