import java.util.HashMap;
import java.util.Map;

/**
 * A name that can be set. Its `recipient` is the input that its value goes to, which for a concentration is that of the
 * amount. `role` is the recipient's in a saved state: state, discrete, other or unsaved.
 */
record Settable(String units, int input, double scale, double offset, int recipient, String role) {
  static final Map<String, Settable> BY_NAME = new HashMap<>();

  static {
    for (String[] row : Manifest.SETTABLE) {
      double scale = Double.parseDouble(row[3]), offset = Double.parseDouble(row[4]);
      BY_NAME.put(row[0], new Settable(row[1], Integer.parseInt(row[2]), scale, offset, Integer.parseInt(row[5]), row[6]));
    }
  }

  double inputOf(double value) {
    return (value - offset) / scale;
  }
}
