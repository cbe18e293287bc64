/** From the time and tolerance options to the kernel's settings, exactly as `cellstep run` has them. */
final class Plan {
  private record Fraction(double numerator, double denominator) {}

  /** x as a short decimal fraction, or else x/1. */
  private static Fraction fractionOf(double x) {
    for (double denominator = 1; denominator <= 1e22 && x * denominator < 1e9; denominator *= 10) {
      double numerator = Math.round(x * denominator);
      if (numerator / denominator == x) return new Fraction(numerator, denominator);
    }
    return new Fraction(x, 1);
  }

  /** The nearest of 1, 2, 5, 10, 20 ... and of their tenths, hundredths ... */
  private static double roundNumber(double x) {
    double up = 1, down = 1;
    while (x * down < 1 && down < 1e300) down *= 10;
    while (x >= up * 10) up *= 10;
    double leading = x * down / up;
    return (leading < 1.5 ? 1 : leading < 3.5 ? 2 : leading < 7.5 ? 5 : 10) * up / down;
  }

  private static Fraction defaultSample(double span, double dt) {
    double rough = span / Protocol.DEFAULT_ROWS;
    if (dt == 0) return fractionOf(span > 0 ? roundNumber(rough) : 1);
    Fraction step = fractionOf(dt);
    return new Fraction(step.numerator() * roundNumber(Math.max(1, rough / dt)), step.denominator());
  }

  private static double rowFrom(double time, double start, double interval) {
    // A difference of two times bears the rounding of both.
    double slack = Protocol.SLACK + 4 * Math.ulp(1.0) * Math.abs(start) / interval;
    return time > start ? Math.max(1, Math.ceil((time - start) / interval * (1 - 2 * Math.ulp(1.0)) - slack)) : 0;
  }

  private static double givenOr(double value, double otherwise) {
    return Double.isNaN(value) ? otherwise : value;
  }

  private static void refuseIf(boolean wrong, String message, String remedy) {
    if (wrong) throw Stop.wrongCall(message, remedy);
  }

  private static void checkNumber(String flag, double value, boolean mayBeZero) {
    String message = flag + " must be " + (mayBeZero ? "zero or more" : "positive") + ", not " + Numbers.text(value);
    refuseIf(value < 0 || (value == 0 && !mayBeZero), message, null);
  }

  private static void checkTime(String flag, double time, double start) {
    if (start == 0) checkNumber(flag, time, true);
    refuseIf(time < start, flag + " " + Numbers.text(time) + " is before --start " + Numbers.text(start), null);
  }

  private static void check(Options o, double start) {
    refuseIf(Double.isNaN(o.end), "--end is required", "Say how long to simulate, in the model's units of time.");
    checkTime("--end", o.end, start);
    checkNumber("--sample", o.sample, false);
    checkTime("--from", o.from, start);
    checkNumber("--dt", o.dt, false);
    checkNumber("--rtol", o.rtol, false);
    checkNumber("--atol", o.atol, true);
    checkNumber("--max-step", o.maxStep, false);
    refuseIf(o.rtol >= 1, "--rtol must be less than 1, not " + Numbers.text(o.rtol), null);
    refuseIf(o.from > o.end, "--from " + Numbers.text(o.from) + " is after --end " + Numbers.text(o.end), null);
    refuseIf(o.dt > 0 && o.maxStep > 0, "--max-step cannot be used with --dt", "--dt fixes every step. Leave out one of the two.");
    double steps = Math.max(o.end - start, Math.max(Math.abs(start), o.end)) / givenOr(o.dt, o.maxStep);
    refuseIf(steps > Protocol.MOST_STEPS, "the run would take too many steps", "Use a longer step or an earlier --end.");
    if (Double.isNaN(o.dt) && !Manifest.ERROR_CONTROL) {
      throw Stop.failure("the scheme " + Manifest.SCHEME + " has no error estimate", "Give a step size with --dt.");
    }
  }

  static double[] settingsOf(Options options) {
    double start = givenOr(options.start, 0), end = options.end, dt = givenOr(options.dt, 0);
    check(options, start);
    // Rows that nobody sees need not be computed.
    double every = options.dropsRows() && end > start ? end - start : options.sample;
    Fraction sample = Double.isNaN(every) ? defaultSample(end - start, dt) : fractionOf(every);
    double interval = sample.numerator() / sample.denominator();
    refuseIf((end - start) / interval > Protocol.MOST_ROWS, "the run would print too many rows", "Use a longer --sample.");
    double[] settings = new double[Protocol.SETTING_COUNT];
    settings[Protocol.START] = start;
    settings[Protocol.UNTIL] = settings[Protocol.END] = end;
    settings[Protocol.SAMPLE_NUMERATOR] = sample.numerator();
    settings[Protocol.SAMPLE_DENOMINATOR] = sample.denominator();
    settings[Protocol.FIRST_ROW] = rowFrom(givenOr(options.from, start), start, interval);
    settings[Protocol.LAST_ROW] = rowFrom(end, start, interval);
    settings[Protocol.DT] = dt;
    settings[Protocol.RTOL] = givenOr(options.rtol, dt > 0 ? Protocol.NEWTON_RTOL : Protocol.CONTROL_RTOL);
    settings[Protocol.ATOL] = givenOr(options.atol, 0);
    settings[Protocol.MAX_STEP] = givenOr(options.maxStep, Double.POSITIVE_INFINITY);
    return settings;
  }
}
