import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringTokenizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds a table's header, below any title, and the variables that its names mean. */
final class TableHeader {
  /** By every name that works. */
  static final Map<String, String> UNITS = new HashMap<>();
  private static final Map<String, Set<String>> SPELLINGS = new HashMap<>();

  // Those that cannot be set count too, so that none of them is taken for another in a different case.
  static {
    for (String[][] rows : List.of(Manifest.SETTABLE, Manifest.RECORDABLE)) {
      for (String[] row : rows) UNITS.putIfAbsent(row[0], row[1]);
    }
    for (String name : UNITS.keySet()) {
      for (String spelling : List.of(name, bareName(name))) {
        if (!spelling.isEmpty()) SPELLINGS.computeIfAbsent(folded(spelling), key -> new HashSet<>()).add(spelling);
      }
    }
  }

  /** The name itself if it works, and otherwise the names and their last parts that match it in any case. */
  static List<String> spellingsOf(String name) {
    return UNITS.containsKey(name) ? List.of(name) : List.copyOf(SPELLINGS.getOrDefault(folded(name), Set.of()));
  }

  static boolean knows(String name) {
    return SPELLINGS.containsKey(folded(name));
  }

  /**
   * The header is the first line that names a variable and has no number. If none does, it is the last line without
   * numbers above the first line of nothing but numbers, or null. A line of several names is never taken for the title
   * of a line that is no longer, so that a bad row or a second header is reported.
   */
  static TableText.Row find(TableText sheet) {
    // A title may name a variable too. It gives way to a line of variables that stands right above a line of numbers.
    TableText.Row header = null, rival = null;
    boolean named = false;
    int namesAbove = 0;
    for (Matcher line = Pattern.compile("[^\n]+").matcher(sheet.text()); line.find(); ) {
      int words = 0, numbers = 0;
      for (StringTokenizer rest = new StringTokenizer(line.group(), " \t,;|\""); rest.hasMoreTokens(); words++) {
        if (TableText.isNumber(rest.nextToken())) numbers++;
      }
      if (words == 0) continue;
      if (header != null && numbers == words) return rival == null ? header : rival;
      rival = null;
      if ((named && numbers > 0) || (namesAbove > 1 && words <= namesAbove)) continue;
      TableText.Row row = headerAt(sheet, line.start(), line.group());
      List<String> names = row.fields().stream().map(TableText.Field::text).filter(name -> !name.isEmpty()).toList();
      if (numbers == 0) namesAbove = names.size() == words ? words : 0;
      if (named) {
        if (overrules(row, header)) rival = row;
      } else {
        named = names.stream().noneMatch(TableText::isNumber) && names.stream().anyMatch(TableHeader::knows);
        if (named || numbers == 0) header = row;
      }
    }
    return header;
  }

  private static TableText.Row headerAt(TableText sheet, int start, String line) {
    // In order of preference, because a tab may also be padding.
    int delimiter = ";,|\t".chars().filter(mark -> line.indexOf(mark) >= 0).findFirst().orElse(0);
    TableText.Row row = sheet.rowAt(start, (char) delimiter);
    // NumPy writes its header as a comment.
    String name = row.get(0).text().replaceFirst("^#[ \t]+", "");
    if (!row.fields().isEmpty()) row.fields().set(0, new TableText.Field(name, start));
    return row;
  }

  /** Whether `lower` holds only variables, and is neither the units of `upper` nor a second header for its columns. */
  private static boolean overrules(TableText.Row lower, TableText.Row upper) {
    boolean stands = false, aligned = lower.delimiter() == upper.delimiter();
    for (int column = 0; column < lower.fields().size(); column++) {
      String name = lower.get(column).text(), above = upper.get(column).text();
      if (name.isEmpty()) continue;
      if (!knows(name)) return false;
      boolean same = folded(bareName(above)).equals(folded(bareName(name)));
      stands |= !knows(above) || ((!aligned || same) && Double.isNaN(TableUnits.sizeOf(name)));
    }
    return stands;
  }

  private static String bareName(String name) {
    return name.substring(name.lastIndexOf('.') + 1);
  }

  /** Only A to Z, on which all hosts agree in every locale. */
  private static String folded(String name) {
    char[] signs = name.toCharArray();
    for (int i = 0; i < signs.length; i++) if (signs[i] <= 'Z') signs[i] = Character.toLowerCase(signs[i]);
    return new String(signs);
  }
}
