import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The flags. A number that is not given is NaN, and a text null. */
final class Options {
  private static final String SEE_HELP = "--help lists the options.";

  double end = Double.NaN, sample = Double.NaN, from = Double.NaN, dt = Manifest.DEFAULT_DT;
  double rtol = Double.NaN, atol = Double.NaN, maxStep = Double.NaN, threads = Double.NaN;
  double start = Double.NaN, threshold = Double.NaN;
  String cells, output, stats, loadState, saveState, biomarkers;
  final List<String> columns = new ArrayList<>(), assignments = new ArrayList<>();
  /** `Request` reads it, if `cells` names one. */
  Table table;
  boolean help;
  private final Map<String, String> latest = new HashMap<>();

  Options(String[] arguments) {
    for (int i = 0; i < arguments.length && !help; i++) {
      String[] parts = arguments[i].split("=", 2);
      help = parts[0].equals("--help") || parts[0].equals("-h");
      if (!help) read(parts[0], parts.length > 1 ? parts[1] : ++i < arguments.length ? arguments[i] : null);
    }
    if (columns.isEmpty()) for (String[] row : Manifest.DEFAULT_COLUMNS) columns.add(row[0]);
  }

  /** Only one result can have the standard output, and the rows give way. */
  boolean dropsRows() {
    long takers = Stream.of(output, biomarkers, saveState).filter(Output::isStandard).count();
    if (takers > 1) throw Stop.wrongCall("only one result can go to standard output", "Name a file for the others.");
    return takers > 0 && output == null;
  }

  private void read(String flag, String value) {
    switch (flag) {
      case "--end" -> end = number(flag, value);
      case "--start" -> start = number(flag, value);
      case "--threshold" -> threshold = number(flag, value);
      case "--load-state" -> loadState = given(flag, value);
      case "--save-state" -> saveState = given(flag, value);
      case "--biomarkers" -> biomarkers = given(flag, value);
      case "--sample" -> sample = number(flag, value);
      case "--from" -> from = number(flag, value);
      case "--dt" -> dt = number(flag, value);
      case "--rtol" -> rtol = number(flag, value);
      case "--atol" -> atol = number(flag, value);
      case "--max-step" -> maxStep = number(flag, value);
      case "--threads" -> threads = number(flag, value);
      case "--cells" -> cells = given(flag, value);
      case "--stats" -> stats = given(flag, value);
      case "--output", "-o" -> output = given(flag, value);
      case "--record" -> addColumns(given(flag, value));
      case "--set" -> assignments.add(given(flag, value));
      default -> throw Stop.wrongCall("unknown option '" + flag + "'", SEE_HELP);
    }
    if (!flag.equals("--record")) note(flag.equals("-o") ? "--output" : flag, value);
  }

  /** A later value replaces an earlier one, which may be a slip. */
  private void note(String flag, String value) {
    String earlier = latest.put(flag.equals("--set") ? flag + value.substring(0, value.lastIndexOf('=') + 1) : flag, value);
    if (earlier == null || earlier.equals(value)) return;
    Stop.warn(flag + " " + earlier + " is ignored, because " + flag + " " + value + " follows it", null);
  }

  /** Splits at the commas outside brackets. */
  private void addColumns(String text) {
    for (String name : text.split(",(?![^\\[]*\\])", -1)) {
      if (name.isBlank()) throw Stop.wrongCall("--record has an empty name in \"" + text + "\"", null);
      columns.add(name.strip());
    }
  }

  private static String given(String flag, String value) {
    if (value == null) throw Stop.wrongCall(flag + " needs a value", SEE_HELP);
    return value;
  }

  static double number(String what, String text) {
    double value = Numbers.decimal(given(what, text));
    if (!Double.isNaN(value)) return value;
    throw Stop.wrongCall(what + " must be a number, not \"" + text + "\"", "Write it like 0.01 or 1e-2, without units.");
  }
}
