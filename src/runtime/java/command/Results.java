import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Writes the records of each channel where the options say. */
final class Results {
  /** All that have been opened. */
  final List<Output> outputs = new ArrayList<>();
  private final Options options;
  private final Job job;
  private final List<Table.Label> labels;
  private Output rows, beats;
  /** The start of a frame that is not yet whole. */
  private ByteBuffer held = ByteBuffer.allocate(0);
  private final List<String> states = new ArrayList<>();
  /** The cells that have had a beat. */
  private int beating;

  Results(Options options, Job job) {
    this.options = options;
    this.job = job;
    labels = options.table == null ? List.of() : options.table.labels;
  }

  Output open(String path) {
    outputs.add(new Output(path));
    return outputs.get(outputs.size() - 1);
  }

  void begin() {
    String cell = job.numbered ? "cell," : "";
    if (!options.dropsRows()) {
      rows = open(options.output);
      rows.write(cell + "time");
      for (String column : options.columns) rows.write("," + field(column));
      rows.write("\n");
    }
    if (options.biomarkers == null) return;
    beats = open(options.biomarkers);
    beats.write(cell);
    List<String> taken = List.of(("cell," + Manifest.BEAT_HEADER).split("[,\n]"));
    for (Table.Label label : labels) beats.write(field(label.name()) + (taken.contains(label.name()) ? "_label," : ","));
    beats.write(Manifest.BEAT_HEADER);
  }

  /** A spreadsheet would run a field that begins like a formula, unless an apostrophe goes first. */
  private static String field(String given) {
    String text = given.matches("(?s)(\\s*[-=+@]|[\\t\\r]).*") ? "'" + given : given;
    return text.matches("[^\",\r\n]*") ? text : "\"" + text.replace("\"", "\"\"") + "\"";
  }

  void take(byte[] bytes, int length) {
    if (held.remaining() < length) held = ByteBuffer.allocate(held.position() + length).put(held.flip());
    held.order(ByteOrder.nativeOrder()).put(bytes, 0, length).flip();
    while (held.remaining() >= Protocol.FRAME_HEADER) {
      int start = held.position() + Protocol.FRAME_HEADER, end = start + held.getInt(start - Integer.BYTES);
      if (end > held.limit()) break;
      int channel = held.getInt(held.position());
      if (channel == 0 && rows != null) rows.write(held.array(), start, end - start);
      for (held.position(start); channel > 0 && held.position() < end; ) takeRecord(channel);
      held.position(end);
    }
    held.compact();
  }

  private void takeRecord(int channel) {
    int cell = (int) held.getDouble();
    double[] numbers = new double[job.channels[channel].width()];
    StringJoiner line = new StringJoiner(",");
    boolean isBeat = channel == Manifest.BEATS_CHANNEL;
    if (isBeat && job.numbered) line.add(String.valueOf(cell));
    if (isBeat) for (Table.Label label : labels) line.add(field(label.texts().get(cell)));
    for (int i = 0; i < numbers.length; i++) {
      String text = Numbers.text(numbers[i] = held.getDouble());
      // An unknown figure is an empty field, and JSON has no infinite numbers.
      line.add(isBeat ? text.replace("NaN", "") : Double.isFinite(numbers[i]) ? text : "\"" + text + "\"");
    }
    if (!isBeat) states.add("\n    [" + line + "]");
    if (isBeat && numbers[0] == 1) beating++;
    if (isBeat && !(numbers[Protocol.BEAT_TIME] < options.from)) beats.write(line + "\n");
  }

  /** Ends the program when no output is read any more, unless a state is still to be saved. */
  void flush() {
    outputs.forEach(Output::flush);
    if (options.saveState == null && outputs.stream().allMatch(output -> output.unread)) throw Stop.quietly();
  }

  /** For a job that has not failed. */
  void finish() {
    outputs.forEach(Output::finish);
    if (beats != null && beating < job.cells) {
      String among = job.numbered ? " in " + (job.cells - beating) + " of the " + job.cells + " cells" : "";
      String rise = Manifest.VOLTAGE_NAME + " through " + Numbers.text(job.settings[Protocol.THRESHOLD]) + Manifest.VOLTAGE_UNITS;
      Stop.warn("there is no beat" + among + ": a beat is a rise of " + rise, "Check the stimulus, or give another --threshold");
    }
    if (options.saveState == null) return;
    StringJoiner varied = new StringJoiner(",", ",\n  \"varied\": [", "]");
    for (String name : options.table == null ? List.<String>of() : options.table.names) {
      if (Settable.BY_NAME.get(name).role().equals("unsaved")) varied.add(Json.quoted(name));
    }
    Output file = open(options.saveState);
    file.write(Manifest.STATE_HEAD + Numbers.text(job.settings[Protocol.END]) + varied + Manifest.STATE_MIDDLE);
    for (int cell = 0; cell < states.size(); cell++) file.write((cell > 0 ? "," : "") + states.get(cell));
    file.write("\n  ]\n}\n");
    file.finish();
  }
}
