// Reads units from their spelling, such as mS/cm2 or milliS_per_cm2. Each base unit stands for a prime, so two products
// are the same number only if they are the same units.
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "table.h"

enum { METRE = 7, SECOND = 11, VOLT = 13, AMPERE = 17, MOLE = 19, GRAM = 23, KELVIN = 29 };
#define LITRE (METRE * METRE * METRE / 1000.0)

typedef struct {
  const char *names; // with a space between them
  double size;
} Size;

static const Size units[] = {
    {"m metre meter", METRE},           {"s sec second seconds", SECOND},  {"min minute minutes", 60 * SECOND},
    {"h hour hours", 3600 * SECOND},    {"day days", 86400 * SECOND},      {"Hz hertz", 1.0 / SECOND},
    {"V volt volts", VOLT},             {"A amp ampere", AMPERE},          {"S siemens", 1.0 * AMPERE / VOLT},
    {"Ohm ohm", 1.0 * VOLT / AMPERE},   {"mol mole", MOLE},                {"F farad", 1.0 * AMPERE * SECOND / VOLT},
    {"L l litre liter", LITRE},         {"M molar", MOLE / LITRE},         {"g gram", GRAM},
    {"K kelvin", KELVIN},               {"dimensionless", 1},              {"percent", 0.01},
    {NULL, 0}};

static const Size prefixes[] = {{"f femto", 1e-15}, {"p pico", 1e-12}, {"n nano", 1e-9}, {"u micro", 1e-6}, {"m milli", 1e-3},
                                {"c centi", 1e-2},  {"d deci", 1e-1},  {"k kilo", 1e3},  {NULL, 0}};

// Micro has two code points. Then come superscripts and the middle dot.
static const char *const signs[][2] = {{"\xc2\xb5", "u"}, {"\xce\xbc", "u"},     {"\xc2\xb9", "1"}, {"\xc2\xb2", "2"},
                                       {"\xc2\xb3", "3"}, {"\xe2\x81\xbb", "-"}, {"\xc2\xb7", " "}, {"%", "percent"},
                                       {NULL, NULL}};

static double size_in(const Size *sizes, const char *word, size_t length) {
  for (; sizes->names; sizes++) {
    for (const char *name = sizes->names; *name; name += strcspn(name, " "), name += *name == ' ') {
      if (strcspn(name, " ") == length && !strncmp(name, word, length)) return sizes->size;
    }
  }
  return NAN;
}

static double size_of_word(const char *word, size_t length) {
  double size = size_in(units, word, length);
  for (size_t cut = 1; isnan(size) && cut < length; cut++) {
    size = size_in(prefixes, word, cut) * size_in(units, word + cut, length - cut);
  }
  return size;
}

static char *in_ascii(const char *spelling) {
  char *text = reallocate(NULL, strlen(spelling) + 1, strlen("percent")), *out = text;
  while (*spelling) {
    size_t i = 0;
    while (signs[i][0] && strncmp(spelling, signs[i][0], strlen(signs[i][0]))) i++;
    if (!signs[i][0]) *out++ = *spelling++;
    else out += strlen(strcpy(out, signs[i][1])), spelling += strlen(signs[i][0]);
  }
  *out = 0;
  return text;
}

// Takes the power after a word, if it has one.
static int take_power(const char **at) {
  const char *sign = *at + (**at == '^'), *digit = sign + (*sign == '-');
  if (*digit < '1' || *digit > '9') return 1;
  *at = digit + 1;
  return *sign == '-' ? '0' - *digit : *digit - '0';
}

// All that follows a stroke or a "per" divides, as in J/mol K.
double size_of_units(const char *spelling) {
  if (!strcmp(spelling, "1") || !strcmp(spelling, "-")) return 1;
  char *text = in_ascii(spelling);
  double size = 1;
  int side = 1, words = 0;
  for (const char *at = text; *at && !isnan(size);) {
    const char *word = at;
    while (isalpha((unsigned char)*at)) at++;
    size_t length = at - word;
    if (length > 0) {
      int power = take_power(&at);
      if (length == 3 && !strncmp(word, "per", 3)) side = -1;
      else size *= pow(size_of_word(word, length), side * power), words++;
    } else if (*at == '/' || !strncmp(at, "1/", 2)) side = -1, at = strchr(at, '/') + 1;
    else if (!strchr(" _*.()[]", *at++)) size = NAN;
  }
  free(text);
  return words > 0 ? size : NAN;
}
