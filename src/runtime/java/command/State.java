import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A saved state, as `cellstep run --save-state` writes it. */
final class State {
  final List<String> names = new ArrayList<>(), units = new ArrayList<>(), varied = new ArrayList<>();
  /** A row for each cell. */
  final List<double[]> cells = new ArrayList<>();
  private final String path;

  State(String path) {
    this.path = path;
    Map<?, ?> members = as(Map.class, Json.parse(path, new String(Input.read(path), StandardCharsets.UTF_8)), "an object");
    if (!Manifest.STATE_FORMAT.equals(members.get("format"))) throw expected("the \"format\" of a saved state");
    double version = as(Double.class, members.get("version"), "a \"version\"");
    if (version != 1) {
      String message = Manifest.STATE_FORMAT + " version " + Numbers.text(version) + " is not supported";
      throw Stop.failure(message, "Compile the program with a later cellstep.");
    }
    String described = "\"variables\", each with a \"name\" and \"units\"";
    for (Object variable : as(List.class, members.get("variables"), described)) {
      names.add(as(String.class, as(Map.class, variable, described).get("name"), described));
      units.add(as(String.class, as(Map.class, variable, described).get("units"), described));
    }
    for (Object row : as(List.class, members.get("cells"), "\"cells\"")) cells.add(rowOf(as(List.class, row, "a list")));
    if (cells.isEmpty()) throw expected("a row for each cell");
    if (!members.containsKey("varied")) return;
    for (Object name : as(List.class, members.get("varied"), "a list")) varied.add(as(String.class, name, "a text in quotes"));
  }

  /** JSON has no infinite numbers, so they are texts. */
  private double[] rowOf(List<?> values) {
    if (values.size() != names.size()) throw expected("one value for each variable");
    return values.stream()
        .map(value -> value instanceof String word && word.matches("-?Infinity|NaN") ? Double.valueOf(word) : value)
        .mapToDouble(value -> as(Double.class, value, "a number"))
        .toArray();
  }

  private <T> T as(Class<T> type, Object value, String what) {
    if (!type.isInstance(value)) throw expected(what);
    return type.cast(value);
  }

  private Stop expected(String what) {
    return Stop.failure(path + ": this is not a valid state: expected " + what, "Give a file that --save-state wrote");
  }
}
