import java.util.HashMap;
import java.util.Map;

/**
 * One cell of the model, for your own program. It starts at time 0, and needs only CellKernel.java.
 *
 * <p>A variable goes by its full name, or by its bare name where that is unique. A wrong call throws an
 * IllegalArgumentException and changes nothing. A failed simulation throws an ArithmeticException, from then on. Cells
 * share no state, so each may have its own thread.
 */
public final class Cell {
  /** An option that is left out, or 0, has its default. */
  public static final class Options {
    private double dt, rtol, atol, maxStep;

    /** Take fixed steps of this size. Default: the step given to compile, or else error control. */
    public Options dt(double value) {
      dt = value;
      return this;
    }

    /** The relative tolerance of error control or, with dt, of Newton's method. */
    public Options rtol(double value) {
      rtol = value;
      return this;
    }

    /** The absolute tolerance. Default: scaled to each state's own size. */
    public Options atol(double value) {
      atol = value;
      return this;
    }

    /** The longest step that error control may take. */
    public Options maxStep(double value) {
      maxStep = value;
      return this;
    }
  }

  /** A row of CellKernel.VARIABLES. */
  private record Variable(
      int shown, boolean computed, int input, int rival, int slot, boolean pending, double scale, double offset) {}

  private static final Map<String, Variable> VARIABLES = new HashMap<>();

  static {
    for (String[] row : CellKernel.VARIABLES) {
      VARIABLES.put(row[0], new Variable(
          Integer.parseInt(row[2]), Boolean.parseBoolean(row[3]), Integer.parseInt(row[4]), Integer.parseInt(row[5]),
          Integer.parseInt(row[6]), Boolean.parseBoolean(row[7]), Double.parseDouble(row[8]), Double.parseDouble(row[9])));
    }
  }

  private final double[] w = CellKernel.workspace();
  /** Whether the kernel has seen every value that was set, and whether what it computes for reading is up to date. */
  private boolean seen, shown;

  public Cell() {
    this(new Options());
  }

  public Cell(Options options) {
    for (double x : new double[] {options.dt, options.rtol, options.atol, options.maxStep}) {
      if (!Double.isFinite(x) || x < 0 || options.rtol >= 1) throw refusal(CellKernel.BAD_OPTIONS, "", 0);
    }
    double dt = options.dt > 0 ? options.dt : CellKernel.DEFAULT_DT;
    if (dt > 0 && options.maxStep > 0) throw refusal(CellKernel.STEP_TWICE, "", 0);
    if (dt == 0 && CellKernel.ERROR_CONTROL == 0) throw refusal(CellKernel.NEEDS_STEP, "", 0);
    w[CellKernel.AT_DT] = dt;
    w[CellKernel.AT_RTOL] = options.rtol > 0 ? options.rtol : dt > 0 ? CellKernel.NEWTON_RTOL : CellKernel.CONTROL_RTOL;
    w[CellKernel.AT_ATOL] = options.atol;
    w[CellKernel.AT_MAX_STEP] = options.maxStep > 0 ? options.maxStep : Double.POSITIVE_INFINITY;
    for (int i = 0; i < CellKernel.INPUT_COUNT; i++) w[CellKernel.AT_INPUTS + i] = Double.NaN;
    w[CellKernel.AT_STATUS] = CellKernel.FRESH;
  }

  /** Gives a parameter or a state a value, from now on. */
  public void set(String name, double value) {
    Variable variable = VARIABLES.get(name);
    if (variable == null) throw refusal(CellKernel.CANNOT_SET, name, 0);
    if (variable.input < 0) throw refusal(CellKernel.NOT_SETTABLE, name, 0);
    if (!Double.isFinite(value)) throw refusal(CellKernel.BAD_VALUE, name, 0);
    boolean started = w[CellKernel.AT_END] > 0;
    if (started) check();
    else w[variable.rival] = Double.NaN;
    w[started ? variable.slot : variable.input] = (value - variable.offset) / variable.scale;
    w[CellKernel.AT_CHANGED] = 1;
    seen = shown = false;
    if (started && variable.pending) run(w[CellKernel.AT_END]);
  }

  /** Integrates to a time, which under fixed steps must be a whole number of them. */
  public void advance(double time) {
    double now = w[CellKernel.AT_END], dt = w[CellKernel.AT_DT], steps = dt > 0 ? time / dt : 0;
    if (now > 0) check();
    if (!Double.isFinite(time) || time < now) throw refusal(CellKernel.BAD_TIME, "", now);
    if (time / (dt > 0 ? dt : w[CellKernel.AT_MAX_STEP]) > CellKernel.MOST_STEPS) {
      throw refusal(CellKernel.TOO_FAR, "", time);
    }
    if (Math.abs(steps - Math.rint(steps)) > CellKernel.DRIFT + CellKernel.ROUNDING * steps) {
      throw refusal(CellKernel.OFF_GRID, "", time);
    }
    run(time);
    check();
  }

  /** Any variable's value, now. */
  public double get(String name) {
    Variable variable = VARIABLES.get(name);
    if (variable == null || variable.shown < 0) throw refusal(CellKernel.CANNOT_GET, name, 0);
    if (!(variable.computed ? shown : seen)) run(w[CellKernel.AT_END]);
    check();
    return w[variable.shown];
  }

  /** The time reached. */
  public double time() {
    return w[failed() ? CellKernel.AT_TIME : CellKernel.AT_END];
  }

  /** Null, or why the error may exceed the tolerance. */
  public String warning() {
    return w[CellKernel.AT_SLID] == 0 ? null : fill(CellKernel.SLID, "", w[CellKernel.AT_SLID_AT]);
  }

  private static String fill(String message, String variable, double time) {
    String number = Double.toString(time).replaceFirst("\\.0$", "");
    return message.replace("{time}", number).replace("{variable}", String.valueOf(variable));
  }

  private static IllegalArgumentException refusal(String message, String variable, double time) {
    return new IllegalArgumentException(fill(message, variable, time));
  }

  private boolean failed() {
    return w[CellKernel.AT_STATUS] > CellKernel.FINISHED;
  }

  private void check() {
    if (!failed()) return;
    int culprit = (int) w[CellKernel.AT_CULPRIT];
    boolean known = culprit >= 0 && culprit < CellKernel.CULPRITS.length;
    String message = CellKernel.FAILURES[(int) w[CellKernel.AT_STATUS]][w[CellKernel.AT_DT] > 0 ? 1 : 0];
    String variable = known ? CellKernel.CULPRITS[culprit][0] : CellKernel.UNKNOWN_CULPRIT;
    throw new ArithmeticException(fill(message, variable, w[CellKernel.AT_TIME]));
  }

  private void run(double end) {
    seen = true;
    shown = end == w[CellKernel.AT_END];
    w[CellKernel.AT_UNTIL] = w[CellKernel.AT_END] = end;
    CellKernel.advance(w);
  }
}
