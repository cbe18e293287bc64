import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Resolves the names in the options to places in the kernel. */
final class Request {
  private static String[] find(String[][] known, String name, String verb) {
    for (String[] row : known) if (row[0].equals(name)) return row;
    throw Stop.failure("there is no " + name + " to " + verb, "Use a variable's full name. Manifest.java lists them.");
  }

  /** `named` holds the name by which each input was set so far. Two names for one input are refused. */
  private static Settable settable(String name, Map<String, String> named) {
    String other = named.put(find(Manifest.SETTABLE, name, "set")[2], name);
    if (other != null && !other.equals(name)) {
      throw Stop.failure(other + " and " + name + " are the same variable", "Give it one value.");
    }
    return Settable.BY_NAME.get(name);
  }

  private static void setInputs(Job job, List<String> assignments) {
    job.inputs = new double[Manifest.INPUT_COUNT];
    Arrays.fill(job.inputs, Double.NaN);
    Map<String, String> named = new HashMap<>();
    for (String text : assignments) {
      int equals = text.lastIndexOf('=');
      String name = text.substring(0, Math.max(equals, 0)).strip();
      if (name.isEmpty()) throw Stop.wrongCall("--set needs NAME=VALUE, not \"" + text + "\"", null);
      double value = Options.number("the value of " + name, text.substring(equals + 1));
      Settable settable = settable(name, named);
      job.inputs[settable.input()] = settable.inputOf(value);
    }
  }

  private static void setColumns(Job job, List<String> names) {
    job.columns = new double[names.size()];
    for (int i = 0; i < names.size(); i++) {
      job.columns[i] = Integer.parseInt(find(Manifest.RECORDABLE, names.get(i), "record")[2]);
    }
    if (names.size() > Manifest.MOST_COLUMNS) {
      throw Stop.failure("at most " + Manifest.MOST_COLUMNS + " columns can be recorded", "Name each variable once.");
    }
  }

  private static void setTable(Job job, Table table) {
    int width = table.names.size();
    job.cells = table.rows;
    job.varied = new int[width];
    job.values = table.values;
    Map<String, String> named = new HashMap<>();
    for (int i = 0; i < width; i++) {
      Settable settable = settable(table.names.get(i), named);
      job.varied[i] = job.inputsAt + settable.input();
      for (int at = i; at < table.rows * width; at += width) job.values[at] = settable.inputOf(job.values[at]);
    }
  }

  private static int countOf(String flag, double value, double most) {
    if (value == Math.floor(value) && value >= 1 && value <= most) return (int) value;
    throw Stop.wrongCall(flag + " must be a whole number from 1 to " + Numbers.text(most) + ", not " + Numbers.text(value), null);
  }

  private static void setChannels(Job job, Options options) {
    boolean measures = options.biomarkers != null;
    double threshold = Double.isNaN(options.threshold) ? Manifest.DEFAULT_THRESHOLD : options.threshold;
    if (measures && (Manifest.BEATS_CHANNEL < 0 || Double.isNaN(threshold))) {
      throw Stop.failure(Manifest.NO_THRESHOLD, Manifest.NO_THRESHOLD_REMEDY);
    }
    if (!measures && !Double.isNaN(options.threshold)) throw Stop.wrongCall("--threshold needs --biomarkers", null);
    job.channels = Manifest.CHANNELS.clone();
    for (int n = 0; n < job.channels.length; n++) {
      boolean wanted = n == Manifest.BEATS_CHANNEL ? measures : n == Manifest.STATE_CHANNEL && options.saveState != null;
      if (n == 0 || !wanted) job.channels[n] = job.channels[n].withWidth(n == 0 ? job.columns.length + 1 : 0);
    }
    job.settings[Protocol.THRESHOLD] = measures ? threshold : Double.NaN;
    job.settings[Protocol.COLUMN_COUNT] = job.columns.length;
    job.settings[Protocol.ROW_ROOM] = job.channels[0].length() / job.channels[0].width();
  }

  static Job jobOf(Options options) {
    Job job = new Job();
    job.csv = true;
    job.numbered = options.cells != null;
    job.columnsAt = Manifest.COLUMNS_AT;
    job.inputsAt = Manifest.INPUTS_AT;
    job.settings = Plan.settingsOf(options);
    if (!Double.isNaN(options.threads)) job.threads = countOf("--threads", options.threads, Protocol.MOST_THREADS);
    setInputs(job, options.assignments);
    if (!options.dropsRows()) setColumns(job, options.columns);
    setChannels(job, options);
    double count = job.numbered ? Numbers.decimal(options.cells) : 1;
    if (Double.isNaN(count)) setTable(job, options.table = new Table(options.cells));
    else job.cells = countOf("--cells", count, Protocol.MOST_CELLS);
    if (options.loadState != null) new Loading(options.loadState, job).load();
    return job;
  }
}
