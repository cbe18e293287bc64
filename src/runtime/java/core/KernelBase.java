import java.io.ByteArrayOutputStream;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Base64;

/** What a kernel offers its host, and the functions that it needs beside Math's. No name of a model starts with cs_. */
abstract class KernelBase {
  static final double cs_nan = Double.NaN;
  static final double cs_infinity = Double.POSITIVE_INFINITY;

  /** The length of a workspace. */
  abstract int cs_size();

  /** Runs a cell until it ends, its rows fill the workspace, or the budget is spent. */
  abstract void cs_advance(double[] w);

  // Unlike Math's, these give b when either is NaN. The kernel relies on that.
  static double cs_min(double a, double b) {
    return a < b ? a : b;
  }

  static double cs_max(double a, double b) {
    return a > b ? a : b;
  }

  static double cs_trunc(double x) {
    return x < 0 ? Math.ceil(x) : Math.floor(x);
  }

  static double cs_rem(double x, double y) {
    return x % y;
  }

  /** As in C: any power of 1, and an infinite power of -1, is 1. */
  static double cs_pow(double x, double y) {
    if (x == 1 || (x == -1 && Double.isInfinite(y))) return 1;
    // HotSpot takes these two short cuts when it optimises. The bits must not depend on when that happens.
    if (y == 2) return x * x;
    return y == 0.5 && x > 0 ? Math.sqrt(x) : Math.pow(x, y);
  }

  static double cs_factorial(double n) {
    double product = n >= 0 && n == Math.floor(n) ? 1 : cs_nan;
    for (int i = 2; i <= n && i < 200; i++) product *= i;
    return product;
  }

  // The inverse hyperbolic functions, in forms that neither cancel near their zeros nor overflow.
  static double cs_asinh(double x) {
    double a = Math.abs(x);
    return Math.copySign(a > 1e9 ? Math.log(a) + Math.log(2) : Math.log1p(a + a * a / (1 + Math.sqrt(1 + a * a))), x);
  }

  static double cs_acosh(double x) {
    if (x < 1) return cs_nan;
    return x > 1e9 ? Math.log(x) + Math.log(2) : Math.log1p(x - 1 + Math.sqrt((x - 1) * (x + 1)));
  }

  static double cs_atanh(double x) {
    double a = Math.abs(x);
    return a > 1 ? cs_nan : Math.copySign(0.5 * Math.log1p(2 * a / (1 - a)), x);
  }

  /** Stores polynomials in `fraction`. A row of the table holds their constant terms, then the linear ones, and so on. */
  static void cs_interpolate(double[] w, int target, double[] table, int columns, int terms, double row, double fraction) {
    int start = (int) row * terms * columns;
    for (int c = 0; c < columns; c++) {
      double value = table[start + (terms - 1) * columns + c];
      for (int n = terms - 2; n >= 0; n--) value = value * fraction + table[start + n * columns + c];
      w[target + c] = value;
    }
  }

  // Long tables come as big-endian bytes in Base64: written out, their entries would outgrow a method.
  static double[] cs_doubles(String... parts) {
    ByteBuffer bytes = cs_decode(parts);
    double[] values = new double[bytes.remaining() / Double.BYTES];
    bytes.asDoubleBuffer().get(values);
    return values;
  }

  static int[] cs_ints(String... parts) {
    ByteBuffer bytes = cs_decode(parts);
    int[] values = new int[bytes.remaining() / Integer.BYTES];
    bytes.asIntBuffer().get(values);
    return values;
  }

  /** Reads a list of names: a line for each row, with bars between its percent-encoded fields. */
  static String[][] cs_rows(String... parts) {
    String[] lines = String.join("", parts).split("\n", -1);
    String[][] rows = new String[lines.length - 1][];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = lines[i].split("\\|", -1);
      for (int j = 0; j < rows[i].length; j++) rows[i][j] = URLDecoder.decode(rows[i][j], StandardCharsets.UTF_8);
    }
    return rows;
  }

  private static ByteBuffer cs_decode(String[] parts) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (String part : parts) bytes.writeBytes(Base64.getDecoder().decode(part));
    return ByteBuffer.wrap(bytes.toByteArray());
  }
}
