import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/**
 * Prints a double with the fewest digits that read back exactly, in JavaScript's format. Java 17's own digits are
 * sometimes more.
 *
 * Write x = c 2^q with c whole, and take k so that the gap between doubles, g = 2^q 10^k, lies in [1, 10). The numbers
 * that read back as x are those within g/2 of c g. That interval holds at most one multiple of ten, which is then the
 * shortest; otherwise the nearest whole number is (the idea of Giulietti's Schubfach). Here g has 59 bits after the
 * point and another 63 below those, and a decision too close to call is made in exact arithmetic.
 */
final class Numbers {
  /** The most bytes that a number takes, as in -0.0000012345678901234567. */
  static final int BYTES = 25;

  private static final Pattern DECIMAL = Pattern.compile("\\s*[+-]?(\\d+(\\.\\d*)?|\\.\\d+)([eE][+-]?\\d+)?\\s*");
  private static final int POINT = 59;
  private static final double TOO_CLOSE = 1e-9;

  private record Gap(long high, long low, int power) {}

  /** By exponent, each made when first needed. Threads may race: they make the same, and a record is immutable. */
  private static final Gap[] GAPS = new Gap[2047];

  private static Gap gapAt(int exponent) {
    Gap known = GAPS[exponent];
    if (known != null) return known;
    BigDecimal gap = new BigDecimal(Math.scalb(1.0, exponent - 1075));
    int power = gap.scale() - gap.precision() + 1;
    var bits = gap.scaleByPowerOfTen(power).multiply(new BigDecimal(Math.scalb(1.0, POINT + 63))).toBigInteger();
    return GAPS[exponent] = new Gap(bits.shiftRight(63).longValue(), bits.longValue() & Long.MAX_VALUE, power);
  }

  /** NaN unless the whole text is a finite decimal number. */
  static double decimal(String text) {
    double value = DECIMAL.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
    return Double.isFinite(value) ? value : Double.NaN;
  }

  static String text(double x) {
    byte[] out = new byte[BYTES];
    return new String(out, 0, write(out, 0, x), StandardCharsets.US_ASCII);
  }

  /** Writes x at `at`, and returns where it ends. */
  static int write(byte[] out, int at, double x) {
    if (x < 0) out[at++] = '-';
    x = Math.abs(x);
    if (x == 0 || !Double.isFinite(x)) return put(out, at, x == 0 ? "0" : Double.toString(x));
    if (x < 1e15 && x == (long) x) return layOut(out, at, (long) x, 0);
    long bits = Double.doubleToRawLongBits(x);
    int exponent = (int) (bits >>> 52);
    if (exponent == 0) return writeExactly(out, at, x);

    long c = (bits & ((1L << 52) - 1)) | 1L << 52;
    Gap gap = gapAt(exponent);
    long lower = c * gap.high();
    long whole = Math.multiplyHigh(c, gap.high()) << (64 - POINT) | lower >>> POINT;
    long fraction = (lower & ((1L << POINT) - 1)) + Math.multiplyHigh(2 * c, gap.low());
    // c g = tens + rest
    long tens = whole - whole % 10;
    double rest = whole % 10 + fraction * 0x1p-59, ten = rest < 5 ? 0 : 10;
    // Below a power of two, doubles are twice as close.
    boolean lopsided = c == 1L << 52;
    double room = gap.high() * 0x1p-59 / (lopsided && ten < rest ? 4 : 2) - Math.abs(rest - ten);
    if (room > TOO_CLOSE) return layOut(out, at, tens + (long) ten, -gap.power());
    double nearest = Math.rint(rest);
    if (room > -TOO_CLOSE || lopsided || Math.abs(rest - nearest) > 0.5 - TOO_CLOSE) return writeExactly(out, at, x);
    return layOut(out, at, tens + (long) nearest, -gap.power());
  }

  private static int writeExactly(byte[] out, int at, double x) {
    BigDecimal exact = new BigDecimal(x);
    // Whatever is shorter than 15 digits and reads back as a normal x is also x rounded to 15.
    for (int digits = x < Double.MIN_NORMAL ? 1 : 15; ; digits++) {
      for (RoundingMode mode : new RoundingMode[] {RoundingMode.HALF_EVEN, RoundingMode.UP}) {
        BigDecimal rounded = exact.round(new MathContext(digits, mode));
        if (Double.parseDouble(rounded.toString()) == x) {
          return layOut(out, at, rounded.unscaledValue().longValue(), -rounded.scale());
        }
      }
    }
  }

  /** Writes digits times 10^exponent. */
  private static int layOut(byte[] out, int at, long digits, int exponent) {
    for (; digits % 10 == 0; digits /= 10) exponent++;
    int count = 1;
    for (long bound = 10; bound <= digits; bound *= 10) count++;
    int point = count + exponent;
    boolean scientific = point <= -6 || point > 21;
    int before = scientific ? 1 : point;
    if (before <= 0) at = put(out, at, "0.00000".substring(0, 2 - before));
    boolean inside = before > 0 && before < count;
    for (int i = count - 1; i >= 0; i--, digits /= 10) {
      out[at + i + (inside && i >= before ? 1 : 0)] = (byte) ('0' + digits % 10);
    }
    if (inside) out[at++ + before] = '.';
    at += count;
    for (int i = count; i < before; i++) out[at++] = '0';
    return scientific ? put(out, put(out, at, point > 0 ? "e+" : "e"), Integer.toString(point - 1)) : at;
  }

  private static int put(byte[] out, int at, String text) {
    for (int i = 0; i < text.length(); i++) out[at++] = (byte) text.charAt(i);
    return at;
  }
}
