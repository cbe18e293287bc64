// Write x = c 2^q with c whole, and take k so that the gap between doubles, g = 2^q 10^k, lies in [1, 10). The numbers
// that read back as x are those within g/2 of c g. That interval holds at most one multiple of ten, which is then the
// shortest; otherwise the nearest whole number is (the idea of Giulietti's Schubfach). c g is computed in double-double
// arithmetic, and a decision too close to call goes to the C library.
#include "numbers.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPONENTS 2047
#define UNIT_GAP 1075 // the biased exponent at which q = 0
#define TOO_CLOSE 1e-6
#define HIDDEN_BIT (INT64_C(1) << 52)

typedef struct {
  double high, low;
  int power;
} Gap;

// digits 10^-power
typedef struct {
  int64_t digits;
  int power;
} Decimal;

static Gap gaps[EXPONENTS];
static char four_digits[10000][4];

static void tabulate_gaps(int direction) {
  Gap gap = {1, 0, 0};
  for (int exponent = UNIT_GAP; exponent > 0 && exponent < EXPONENTS; exponent += direction) {
    gaps[exponent] = gap;
    double high = ldexp(gap.high, direction), low = ldexp(gap.low, direction);
    if (high < 1 || high >= 10) {
      double rounded = direction > 0 ? high / 10 : fma(high, 10, 0);
      double rest = direction > 0 ? (fma(rounded, -10, high) + low) / 10 : fma(high, 10, -rounded) + 10 * low;
      high = rounded + rest;
      low = rest - (high - rounded);
      gap.power -= direction;
    }
    gap = (Gap){high, low, gap.power};
  }
}

void prepare_numbers(void) {
  tabulate_gaps(1);
  tabulate_gaps(-1);
  for (int n = 0; n < 10000; n++) {
    for (int i = 3, rest = n; i >= 0; i--, rest /= 10) four_digits[n][i] = (char)('0' + rest % 10);
  }
}

static bool find_quickly(double x, Decimal *found) {
  int64_t bits;
  memcpy(&bits, &x, sizeof bits);
  if (bits < HIDDEN_BIT) return false;
  const Gap *gap = &gaps[bits >> 52];
  double c = (double)((bits & (HIDDEN_BIT - 1)) | HIDDEN_BIT);
  double product = c * gap->high;
  // c g = base + rest, where base is a multiple of ten that keeps rest positive.
  int64_t base = (int64_t)product / 10 * 10 - 100;
  double rest = (double)((int64_t)product - base) + (fma(c, gap->high, -product) + c * gap->low);

  bool lopsided = c == HIDDEN_BIT; // below a power of two, doubles are twice as close
  int ten = (int)(rest * 0.1 + 0.5) * 10, nearest = (int)(rest + 0.5);
  double room = gap->high * (lopsided && ten < rest ? 0.25 : 0.5) - fabs(rest - ten);
  *found = (Decimal){base + (room > 0 ? ten : nearest), gap->power};
  return room > TOO_CLOSE || (room < -TOO_CLOSE && !lopsided && fabs(rest - nearest) < 0.5 - TOO_CLOSE);
}

static Decimal find_slowly(double x) {
  // A normal double has at most one spelling of 15 digits, and any shorter one is the same but for zeros.
  for (int length = isnormal(x) ? 15 : 1;; length++) {
    char text[48];
    snprintf(text, sizeof text, "%.*e", length - 1, x);
    Decimal decimal = {0, length - 1 - atoi(strchr(text, 'e') + 1)};
    for (const char *at = text; *at != 'e'; at++) {
      if (*at >= '0') decimal.digits = 10 * decimal.digits + (*at - '0');
    }
    // At a power of two, the spelling just above may read back although the nearest does not.
    for (int above = 0; above < 2; above++, decimal.digits++) {
      snprintf(text, sizeof text, "%llde%d", (long long)decimal.digits, -decimal.power);
      if (length == 17 || strtod(text, NULL) == x) return decimal;
    }
  }
}

static void write_eight(char *out, uint32_t digits) {
  memcpy(out, four_digits[digits / 10000], 4);
  memcpy(out + 4, four_digits[digits % 10000], 4);
}

static char *lay_out(char *out, Decimal decimal) {
  for (; decimal.digits < INT64_C(10000000000000000); decimal.power++) decimal.digits *= 10;
  int point = 17 - decimal.power;
  uint32_t top = (uint32_t)(decimal.digits / 100000000), bottom = (uint32_t)(decimal.digits % 100000000);
  bool small = point <= 0 && point > -6, plain = point > 0 && point <= 21;
  char *start = small ? out + 2 - point : out + 1;
  memcpy(out, "0.000000", 8);
  *start = (char)('0' + top / 100000000);
  write_eight(start + 1, top % 100000000);
  write_eight(start + 9, bottom);
  char *end = start + (bottom ? 17 : 9);
  while (end[-1] == '0') end--;
  if (small) return end;

  char *stop = out + (plain ? point : 1);
  for (char *at = out; at < stop; at++) *at = at + 1 < end ? at[1] : '0';
  if (end > stop + 1) *stop = '.';
  else end = stop;
  if (plain) return end;

  int exponent = abs(point - 1);
  *end++ = 'e';
  *end++ = point > 0 ? '+' : '-';
  for (int i = exponent < 10 ? 3 : exponent < 100 ? 2 : 1; i < 4; i++) *end++ = four_digits[exponent][i];
  return end;
}

char *write_number(char *out, double x) {
  *out = '-';
  out += x < 0;
  if (x == 0 || !isfinite(x)) {
    for (const char *word = x == 0 ? "0" : isnan(x) ? "NaN" : "Infinity"; *word; word++) *out++ = *word;
    return out;
  }
  Decimal decimal;
  if (!find_quickly(fabs(x), &decimal)) decimal = find_slowly(fabs(x));
  return lay_out(out, decimal);
}
