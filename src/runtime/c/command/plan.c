// From the time and tolerance options to the kernel's settings, exactly as `cellstep run` has them.
#include <float.h>
#include <math.h>

#include "program.h"

typedef struct {
  double numerator, denominator;
} Fraction;

// x as a short decimal fraction, or else x/1.
static Fraction fraction_of(double x) {
  for (double denominator = 1; denominator <= 1e22 && x * denominator < 1e9; denominator *= 10) {
    double numerator = round(x * denominator);
    if (numerator / denominator == x) return (Fraction){numerator, denominator};
  }
  return (Fraction){x, 1};
}

// The nearest of 1, 2, 5, 10, 20 ... and of their tenths, hundredths ...
static double round_number(double x) {
  double up = 1, down = 1;
  while (x * down < 1 && down < 1e300) down *= 10;
  while (x >= up * 10) up *= 10;
  double leading = x * down / up;
  return (leading < 1.5 ? 1 : leading < 3.5 ? 2 : leading < 7.5 ? 5 : 10) * up / down;
}

static Fraction default_sample(double span, double dt) {
  double rough = span / DEFAULT_ROWS;
  if (dt == 0) return fraction_of(span > 0 ? round_number(rough) : 1);
  Fraction step = fraction_of(dt);
  return (Fraction){step.numerator * round_number(fmax(1, rough / dt)), step.denominator};
}

static double row_from(double time, double start, double interval) {
  // A difference of two times bears the rounding of both.
  double slack = SLACK + 4 * DBL_EPSILON * fabs(start) / interval;
  return time > start ? fmax(1, ceil((time - start) / interval * (1 - 2 * DBL_EPSILON) - slack)) : 0;
}

static double given_or(double value, double otherwise) { return isnan(value) ? otherwise : value; }

static void check_number(const char *flag, double value, bool may_be_zero) {
  if (value < 0 || (value == 0 && !may_be_zero)) {
    die(WRONG_CALL, NULL, "%s must be %s, not %g", flag, may_be_zero ? "zero or more" : "positive", value);
  }
}

static void check_time(const char *flag, double time, double start) {
  if (start == 0) check_number(flag, time, true);
  else if (time < start) die(WRONG_CALL, NULL, "%s %g is before --start %g", flag, time, start);
}

static void check_options(const Options *o, double start) {
  if (isnan(o->end)) die(WRONG_CALL, "Say how long to simulate, in the model's units of time.", "--end is required");
  check_time("--end", o->end, start);
  check_number("--sample", o->sample, false);
  check_time("--from", o->from, start);
  check_number("--dt", o->dt, false);
  check_number("--rtol", o->rtol, false);
  check_number("--atol", o->atol, true);
  check_number("--max-step", o->max_step, false);
  if (o->rtol >= 1) die(WRONG_CALL, NULL, "--rtol must be less than 1, not %g", o->rtol);
  if (o->from > o->end) die(WRONG_CALL, NULL, "--from %g is after --end %g", o->from, o->end);
  if (!isnan(o->dt) && !isnan(o->max_step)) {
    die(WRONG_CALL, "--dt fixes every step. Leave out one of the two.", "--max-step cannot be used with --dt");
  }
  if (fmax(o->end - start, fmax(fabs(start), o->end)) / given_or(o->dt, o->max_step) > MOST_STEPS) {
    die(WRONG_CALL, "Use a longer step or an earlier --end.", "the run would take too many steps");
  }
  if (isnan(o->dt) && !has_error_control) {
    die(FAILED, "Give a step size with --dt.", "the scheme %s has no error estimate", scheme_name);
  }
}

void plan(const Options *options, double *settings) {
  double start = given_or(options->start, 0), end = options->end, dt = given_or(options->dt, 0);
  check_options(options, start);
  // Rows that nobody sees need not be computed.
  double every = options->drops_rows && end > start ? end - start : options->sample;
  Fraction sample = isnan(every) ? default_sample(end - start, dt) : fraction_of(every);
  double interval = sample.numerator / sample.denominator;
  if ((end - start) / interval > MOST_ROWS) die(WRONG_CALL, "Use a longer --sample.", "the run would print too many rows");
  settings[FIELD_START] = start;
  settings[FIELD_UNTIL] = settings[FIELD_END] = end;
  settings[FIELD_SAMPLE_NUMERATOR] = sample.numerator;
  settings[FIELD_SAMPLE_DENOMINATOR] = sample.denominator;
  settings[FIELD_FIRST_ROW] = row_from(given_or(options->from, start), start, interval);
  settings[FIELD_LAST_ROW] = row_from(end, start, interval);
  settings[FIELD_DT] = dt;
  settings[FIELD_RTOL] = given_or(options->rtol, dt > 0 ? NEWTON_RTOL : CONTROL_RTOL);
  settings[FIELD_ATOL] = given_or(options->atol, 0);
  settings[FIELD_MAX_STEP] = given_or(options->max_step, INFINITY);
}
