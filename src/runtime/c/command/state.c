// Reads the JSON of a saved state.
#include "state.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DEEPEST 64

static struct {
  const char *path;
  char *text, *at;
} json;

static _Noreturn void expected(const char *what) {
  long line = 1, column = 1;
  for (const char *at = json.text; at < json.at; at++) column = *at == '\n' ? (line++, 1) : column + 1;
  die(FAILED, "Give a file that --save-state wrote", "%s:%ld:%ld: this is not a valid state: expected %s", json.path, line,
      column, what);
}

static char peek(void) { return *(json.at += strspn(json.at, " \t\r\n")); }

static bool consume(char sign) { return peek() == sign && json.at++; }

// Whether the list or object has one more member. `brackets` are its two, and `index` counts the members so far.
static bool has_more(const char *brackets, size_t index) {
  if (index == 0 && !consume(brackets[0])) expected(*brackets == '[' ? "a list" : "an object");
  if (consume(brackets[1])) return false;
  if (index > 0 && !consume(',')) expected("a comma");
  return true;
}

static unsigned long read_hex(void) {
  char digits[5] = "";
  if (strspn(json.at, "0123456789abcdefABCDEF") < 4) expected("four hexadecimal digits");
  json.at += 4;
  return strtoul(memcpy(digits, json.at - 4, 4), NULL, 16);
}

// Writes the character after \u in UTF-8.
static char *unescape(char *out) {
  unsigned long code = read_hex();
  if (code >> 10 == 0x36 && !strncmp(json.at, "\\u", 2)) {
    json.at += 2;
    code = 0x10000 + ((code & 0x3ff) << 10) + (read_hex() & 0x3ff);
  }
  int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  *out++ = (char)((more ? 0xff80 >> more : 0) | code >> 6 * more);
  while (more-- > 0) *out++ = (char)(0x80 | (code >> 6 * more & 0x3f));
  return out;
}

static char *read_string(void) {
  if (!consume('"')) expected("a text in quotes");
  size_t length = 0;
  while (json.at[length] && json.at[length] != '"') length += 1 + (json.at[length] == '\\' && json.at[length + 1]);
  char *text = ALLOCATE(char, length + 1), *out = text;
  for (char sign; (sign = *json.at) != '"';) {
    if ((unsigned char)sign < ' ') expected("a closing quote");
    json.at++;
    const char *escapes = "\"\\/bfnrtu", *escape = sign == '\\' && *json.at ? strchr(escapes, *json.at++) : NULL;
    if (sign == '\\' && !escape) expected("an escape");
    if (escape && *escape == 'u') out = unescape(out);
    else *out++ = escape ? "\"\\/\b\f\n\r\t"[escape - escapes] : sign;
  }
  json.at++;
  *out = 0;
  return text;
}

static char *read_key(void) {
  char *key = read_string();
  if (!consume(':')) expected("a colon");
  return key;
}

// JSON has no infinite numbers, so they are texts.
static double read_real(void) {
  const char *words[] = {"\"Infinity\"", "\"-Infinity\"", "\"NaN\""};
  peek();
  for (int i = 0; i < 3; i++) {
    if (strncmp(json.at, words[i], strlen(words[i]))) continue;
    json.at += strlen(words[i]);
    return (double[]){INFINITY, -INFINITY, NAN}[i];
  }
  char *end;
  double value = strtod(json.at, &end);
  if (end == json.at || end != json.at + strspn(json.at, "0123456789+-.eE")) expected("a number");
  json.at = end;
  return value;
}

static void skip_value(int depth) {
  char first = peek();
  size_t letters = strspn(json.at, "truefalsn");
  if (depth > DEEPEST) expected("less nesting");
  if (first == '"') free(read_string());
  else if (letters > 0) json.at += letters;
  else if (first != '[' && first != '{') read_real();
  else {
    for (size_t i = 0; has_more(first == '[' ? "[]" : "{}", i); i++) {
      if (first == '{') free(read_key());
      skip_value(depth + 1);
    }
  }
}

static void read_variable(State *state) {
  const char *name = NULL, *units = NULL;
  for (size_t i = 0; has_more("{}", i); i++) {
    char *key = read_key();
    if (!strcmp(key, "name")) name = read_string();
    else if (!strcmp(key, "units")) units = read_string();
    else skip_value(0);
    free(key);
  }
  if (!name || !units) expected("\"variables\", each with a \"name\" and \"units\"");
  add_name(&state->names, name);
  add_name(&state->units, units);
}

static void read_cells(State *state) {
  size_t width = state->names.count;
  for (size_t room = 0; has_more("[]", state->cells); state->cells++) {
    if (state->cells == room) state->values = reallocate(state->values, (room = 2 * room + 1) * width, sizeof(double));
    size_t i = 0;
    for (; has_more("[]", i) && i < width; i++) state->values[state->cells * width + i] = read_real();
    if (i < width || json.at[-1] != ']') expected("one value for each variable");
  }
  if (state->cells == 0) expected("a row for each cell");
}

// The keys come in any order, but a later version may differ in anything. So each is sought when it is needed.
static bool seek(const char *wanted) {
  json.at = json.text;
  for (size_t i = 0; has_more("{}", i); i++) {
    char *key = read_key();
    bool found = !strcmp(key, wanted);
    free(key);
    if (found) return true;
    skip_value(0);
  }
  if (peek()) expected("nothing more");
  json.at = json.text;
  return false;
}

State read_state(const char *path) {
  State state = {.cells = 0};
  json.path = path;
  json.text = read_file(path, &(size_t){0});
  if (!strncmp(json.text, "\xef\xbb\xbf", 3)) memset(json.text, ' ', 3);
  // No key is empty, so this checks the whole text.
  seek("");
  if (!seek("format") || strcmp(read_string(), state_format)) expected("the \"format\" of a saved state");
  if (!seek("version")) expected("a \"version\"");
  double version = read_real();
  if (version != 1) die(FAILED, "Compile the program with a later cellstep.", "%s version %g is not supported", state_format, version);
  if (!seek("variables")) expected("\"variables\"");
  for (size_t i = 0; has_more("[]", i); i++) read_variable(&state);
  if (!seek("cells")) expected("\"cells\"");
  read_cells(&state);
  if (seek("varied")) {
    for (size_t i = 0; has_more("[]", i); i++) add_name(&state.varied, read_string());
  }
  free(json.text);
  return state;
}
