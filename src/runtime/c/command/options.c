#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "program.h"

#ifdef DEVICE_API
#include "device.h"
#endif

#define SEE_HELP "--help lists the options."

void add_name(Names *names, const char *name) {
  names->names = reallocate(names->names, names->count + 1, sizeof *names->names);
  names->names[names->count++] = name;
}

char *trimmed(char *text) {
  while (isspace((unsigned char)*text)) text++;
  for (char *end = text + strlen(text); end > text && isspace((unsigned char)end[-1]);) *--end = 0;
  return text;
}

double parse_decimal(const char *text) {
  char *end;
  double value = strtod(text, &end);
  bool decimal = text[strspn(text, "0123456789+-.eE ")] == 0;
  return decimal && end > text && end[strspn(end, " ")] == 0 && isfinite(value) ? value : NAN;
}

double parse_number(const char *what, const char *text) {
  double value = parse_decimal(text);
  const char *remedy = "Write it like 0.01 or 1e-2, without units.";
  if (isnan(value)) die(WRONG_CALL, remedy, "%s must be a number, not \"%s\"", what, text);
  return value;
}

// Splits at the commas outside brackets.
static void add_columns(Names *record, char *text) {
  bool bracketed = false;
  for (char *at = text, last = 1; last; at++) {
    last = *at;
    if (last == '[' || last == ']') bracketed = last == '[';
    if (last && (last != ',' || bracketed)) continue;
    *at = 0;
    if (!*trimmed(text)) die(WRONG_CALL, NULL, "--record has an empty name");
    add_name(record, trimmed(text));
    text = at + 1;
  }
}

typedef struct {
  const char *name;
  double *number;
  const char **text;
  Names *list;
} Flag;

// The length of the name in NAME=VALUE, with its sign.
static size_t name_length(const char *assignment) {
  const char *sign = strrchr(assignment, '=');
  return sign ? (size_t)(sign - assignment) + 1 : 0;
}

// A later value replaces an earlier one, which may be a slip. `given` holds each flag so far, and then its value.
static void note_value(Names *given, const char *flag, const char *value) {
  size_t length = strcmp(flag, "--set") ? 0 : name_length(value);
  for (size_t i = given->count; i > 0; i -= 2) {
    const char *earlier = given->names[i - 1];
    if (strcmp(given->names[i - 2], flag) || strncmp(earlier, value, length)) continue;
    if (strcmp(earlier, value)) fprintf(stderr, "warning: %s %s is ignored, because %s %s follows it\n", flag, earlier, flag, value);
    break;
  }
  add_name(given, flag);
  add_name(given, value);
}

Options read_options(int count, char **arguments) {
  Options o = {.start = NAN, .end = NAN, .sample = NAN, .from = NAN, .dt = default_dt, .rtol = NAN, .atol = NAN,
               .max_step = NAN, .threads = NAN, .threshold = NAN};
  const Flag flags[] = {
      {"--end", .number = &o.end},           {"--sample", .number = &o.sample},
      {"--from", .number = &o.from},         {"--dt", .number = &o.dt},
      {"--rtol", .number = &o.rtol},         {"--atol", .number = &o.atol},
      {"--max-step", .number = &o.max_step}, {"--threads", .number = &o.threads},
      {"--cells", .text = &o.cells},         {"--stats", .text = &o.stats},
      {"--output", .text = &o.output},       {"-o", .text = &o.output},
      {"--start", .number = &o.start},       {"--threshold", .number = &o.threshold},
      {"--load-state", .text = &o.load_state},
      {"--save-state", .text = &o.save_state},
      {"--biomarkers", .text = &o.biomarkers},
      {"--record", .list = &o.record},       {"--set", .list = &o.set},
#ifdef DEVICE_API
      {"--device", .text = &device_choice},
#endif
      {.name = NULL},
  };
  Names given = {NULL, 0};
  for (int i = 1; i < count; i++) {
    char *name = arguments[i], *value = strchr(name, '=');
    if (!strcmp(name, "--help") || !strcmp(name, "-h")) {
      fputs(usage, stdout);
      exit(0);
    }
    if (value) *value++ = 0;
    const Flag *flag = flags;
    while (flag->name && strcmp(flag->name, name)) flag++;
    if (!flag->name) die(WRONG_CALL, SEE_HELP, "unknown option '%s'", name);
    if (!value && !(value = arguments[++i])) die(WRONG_CALL, SEE_HELP, "%s needs a value", name);
    if (flag->list != &o.record) note_value(&given, flag->text == &o.output ? "--output" : name, value);
    if (flag->number) *flag->number = parse_number(name, value);
    else if (flag->text) *flag->text = value;
    else if (flag->list == &o.record) add_columns(flag->list, value);
    else add_name(flag->list, value);
  }
  free(given.names);
  return o;
}
