import static java.util.Map.entry;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads units from their spelling, such as mS/cm2 or milliS_per_cm2. Each base unit stands for a prime, so two products
 * are the same number only if they are the same units.
 */
final class TableUnits {
  private static final double METRE = 7, SECOND = 11, VOLT = 13, AMPERE = 17, MOLE = 19, GRAM = 23, KELVIN = 29;
  private static final double LITRE = METRE * METRE * METRE / 1000;

  private static final Map<String, Double> UNITS = bySpelling(Map.ofEntries(
      entry("m metre meter", METRE), entry("s sec second seconds", SECOND), entry("min minute minutes", 60 * SECOND),
      entry("h hour hours", 3600 * SECOND), entry("day days", 86400 * SECOND), entry("Hz hertz", 1 / SECOND),
      entry("V volt volts", VOLT), entry("A amp ampere", AMPERE), entry("S siemens", AMPERE / VOLT),
      entry("Ohm ohm", VOLT / AMPERE), entry("F farad", AMPERE * SECOND / VOLT), entry("mol mole", MOLE),
      entry("L l litre liter", LITRE), entry("M molar", MOLE / LITRE), entry("g gram", GRAM),
      entry("K kelvin", KELVIN), entry("dimensionless", 1.0), entry("percent", 0.01)));

  private static final Map<String, Double> PREFIXES = bySpelling(Map.of(
      "f femto", 1e-15, "p pico", 1e-12, "n nano", 1e-9, "u micro", 1e-6,
      "m milli", 1e-3, "c centi", 1e-2, "d deci", 1e-1, "k kilo", 1e3));

  /** Micro has two code points. Then come superscripts and the middle dot. */
  private static final Map<String, String> SIGNS = Map.of(
      "\u00b5", "u", "\u03bc", "u", "\u00b9", "1", "\u00b2", "2", "\u00b3", "3", "\u207b", "-", "\u00b7", " ", "%", "percent");

  /** A separator, a stroke, or a word with its power. */
  private static final Pattern TOKEN = Pattern.compile("[ _*.()\\[\\]]|(1?/)|([A-Za-z]+)(?:\\^?(-?[1-9]))?");

  /** NaN for what is not known as units. All that follows a stroke or a "per" divides, as in J/mol K. */
  static double sizeOf(String spelling) {
    if (spelling.equals("1") || spelling.equals("-")) return 1;
    for (String sign : SIGNS.keySet()) spelling = spelling.replace(sign, SIGNS.get(sign));
    double size = 1;
    int side = 1, words = 0;
    Matcher token = TOKEN.matcher(spelling);
    for (int at = 0; at < spelling.length(); at = token.end()) {
      if (!token.region(at, spelling.length()).lookingAt()) return Double.NaN;
      String word = token.group(2), power = token.group(3);
      if (token.group(1) != null || "per".equals(word)) side = -1;
      else if (word != null) {
        size *= Math.pow(sizeOfWord(word), side * (power == null ? 1 : Integer.parseInt(power)));
        words++;
      }
    }
    return words > 0 ? size : Double.NaN;
  }

  private static double sizeOfWord(String word) {
    if (UNITS.containsKey(word)) return UNITS.get(word);
    for (String prefix : PREFIXES.keySet()) {
      Double size = word.startsWith(prefix) ? UNITS.get(word.substring(prefix.length())) : null;
      if (size != null) return PREFIXES.get(prefix) * size;
    }
    return Double.NaN;
  }

  private static Map<String, Double> bySpelling(Map<String, Double> sizes) {
    Map<String, Double> found = new HashMap<>();
    sizes.forEach((names, size) -> List.of(names.split(" ")).forEach(name -> found.put(name, size)));
    return found;
  }
}
