import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Locale;

/** The command line: reads the options, runs the job, and reports how it went. */
final class Simulate implements Job.Sink {
  private final double started = Spool.seconds();
  private Job job;
  private Results results;
  private boolean showsProgress, progressShown;

  public static void main(String[] arguments) {
    Simulate program = new Simulate();
    int status;
    try {
      status = program.run(new Options(arguments));
    } catch (IOException | InterruptedException | RuntimeException | Error fault) {
      Stop stop = fault instanceof InvalidPathException
          ? Stop.failure(fault.getMessage(), "Names outside ASCII need a UTF-8 locale, such as LC_ALL=C.UTF-8.")
          : Stop.of(fault);
      program.clearProgress();
      Stop.say(stop.getMessage());
      status = stop.status;
    }
    if (program.results != null) program.results.outputs.forEach(Output::mentionDraft);
    System.exit(status);
  }

  private int run(Options options) throws IOException, InterruptedException {
    if (options.help) {
      System.out.print(Manifest.USAGE);
      return 0;
    }
    job = Request.jobOf(options);
    checkDestinations(options);
    results = new Results(options, job);
    results.begin();
    showsProgress = isTerminal(2) && !((options.output == null || Output.isStandard(options.output)) && isTerminal(1));
    Job.Outcome outcome = Scheduler.run(new Kernel(), job, this);
    clearProgress();
    results.flush();

    if (outcome.failed != null) reportStatus("error", outcome.failed, Protocol.STATUS, Protocol.CULPRIT);
    if (outcome.slid != null) report("warning", Manifest.SLID[0], outcome.slid, Protocol.SLID_AT, -1);
    if (outcome.failed != null) return 1;
    results.finish();
    if (options.stats != null) writeStats(options.stats, outcome);
    return 0;
  }

  private static void checkDestinations(Options options) throws IOException {
    String[] paths = {options.output, options.stats, options.biomarkers, options.saveState};
    for (int i = 0; i < paths.length; i++) {
      Output.checkDifferent(paths[i], options.table == null ? null : options.cells);
      // A saved state may replace the one that the run started from.
      if (i < 3) Output.checkDifferent(paths[i], options.loadState);
      for (int j = 0; j < i; j++) Output.checkDifferent(paths[i], paths[j]);
      Output.checkWritable(paths[i]);
    }
  }

  @Override
  public void write(byte[] bytes, int length) {
    results.take(bytes, length);
  }

  @Override
  public void progress(double fraction) {
    results.flush();
    double seconds = Spool.seconds() - started;
    if (!showsProgress || seconds < 1 || fraction <= 0) return;
    long left = (long) Math.ceil(Math.max(0, seconds * (1 - fraction) / fraction));
    String format = "\r\033[K%d%% done, %d:%02d:%02d left";
    Stop.say(String.format(Locale.ROOT, format, (int) (100 * fraction), left / 3600, left / 60 % 60, left % 60));
    progressShown = true;
  }

  private void clearProgress() {
    if (progressShown) Stop.say("\r\033[K");
    progressShown = false;
  }

  /** Java cannot ask this of one stream, but Linux tells by the device's name. */
  private static boolean isTerminal(int descriptor) {
    try {
      return Path.of("/dev/fd/" + descriptor).toRealPath().toString().matches("/dev/(pts/|tty).*");
    } catch (IOException unknown) {
      return false;
    }
  }

  @Override
  public void slow(Job.Ending state) {
    clearProgress();
    reportStatus("warning", state, Protocol.SLOW, Protocol.SLOW_CULPRIT);
  }

  private void reportStatus(String severity, Job.Ending ending, int statusField, int culpritField) {
    for (String[] message : Manifest.FAILURES) {
      if (ending.fields()[statusField] == Integer.parseInt(message[3])) {
        report(severity, message, ending, Protocol.TIME, (int) ending.fields()[culpritField]);
      }
    }
  }

  private void report(String severity, String[] message, Job.Ending ending, int timeField, int culprit) {
    String variable = culprit >= 0 && culprit < Manifest.CULPRITS.length ? Manifest.CULPRITS[culprit][0] : Manifest.UNKNOWN_CULPRIT;
    String when = "time " + Numbers.text(ending.fields()[timeField]) + Manifest.TIME_SUFFIX;
    if (job.numbered) when += " in cell " + ending.cell();
    String text = message[0].replace("{when}", when).replace("{variable}", variable);
    Stop.say(severity + ": " + text + "\n  = " + message[job.settings[Protocol.DT] > 0 ? 2 : 1] + "\n");
  }

  private void writeStats(String path, Job.Outcome outcome) {
    Output output = results.open(path);
    output.write("{\n  \"engine\": \"java\",\n  \"lanes\": 1,\n  \"threads\": " + outcome.threads + ",\n");
    for (int i = 0; i < Protocol.COUNTER_COUNT; i++) {
      output.write("  \"" + Manifest.COUNTERS[i][0] + "\": " + Numbers.text(outcome.counters[i]) + ",\n");
    }
    output.write("  \"seconds\": {\"read\": 0, \"compile\": 0, \"build\": 0, \"simulate\": ");
    output.write(Numbers.text(outcome.simulateSeconds) + ", \"output\": " + Numbers.text(outcome.outputSeconds) + "}\n}\n");
    output.finish();
  }
}
