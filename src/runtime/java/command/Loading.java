import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Starts cells from a saved state, by the same rules as `cellstep run`. */
final class Loading {
  private static final String SAVE_AGAIN = "Save the state again from this model";
  /** Where a variable has a value from, as bits. */
  private static final int BY_SET = 1, BY_TABLE = 2, BY_STATE = 4;

  private final String path;
  private final State state;
  private final Job job;
  /** By recipient. */
  private final int[] sources;

  Loading(String path, Job job) {
    this.path = path;
    this.job = job;
    state = new State(path);
    sources = new int[job.inputs.length];
    for (Settable settable : Settable.BY_NAME.values()) {
      if (!Double.isNaN(job.inputs[settable.input()])) sources[settable.recipient()] |= BY_SET;
      for (int place : job.varied) if (place == job.inputsAt + settable.input()) sources[settable.recipient()] |= BY_TABLE;
    }
  }

  /** One saved cell starts every cell. Of several, each starts its own. */
  void load() {
    int count = state.cells.size();
    if (count > 1 && job.numbered && job.cells != count) {
      String remedy = "Give the same --cells as when it was saved, or load the state of one cell";
      throw Stop.failure(path + " has " + count + " cells, but the run has " + job.cells, remedy);
    }
    List<Integer> taken = new ArrayList<>();
    for (int i = 0; i < state.names.size(); i++) if (isTaken(i)) taken.add(i);
    warnOfGaps();
    int column = job.varied.length;
    if (count > 1) widen(count, taken.size());
    for (int i : taken) {
      Settable target = Settable.BY_NAME.get(state.names.get(i));
      if (count == 1) {
        job.inputs[target.input()] = target.inputOf(state.cells.get(0)[i]);
        continue;
      }
      for (int cell = 0; cell < count; cell++) job.values[cell * job.varied.length + column] = target.inputOf(state.cells.get(cell)[i]);
      job.varied[column++] = job.inputsAt + target.input();
    }
  }

  /** Whether nothing else gives a variable of the state its value. */
  private boolean isTaken(int index) {
    String name = state.names.get(index), units = state.units.get(index), place = path + ": " + name;
    Settable settable = Settable.BY_NAME.get(name);
    if (settable == null && Arrays.stream(Manifest.REPLACED).anyMatch(row -> row[0].equals(name))) return false;
    if (settable == null) throw Stop.failure(place + " cannot be loaded: it is neither a state nor a parameter here", SAVE_AGAIN);
    if ((sources[settable.recipient()] & BY_STATE) != 0) throw Stop.failure(path + " has " + name + " twice", "Remove one");
    if (!units.equals(settable.units())) {
      throw Stop.failure(place + " was saved in " + units + ": the model has it in " + settable.units(), SAVE_AGAIN);
    }
    for (int cell = 0; cell < state.cells.size() && !settable.role().equals("discrete"); cell++) {
      if (!Double.isFinite(state.cells.get(cell)[index])) throw Stop.failure(place + " in cell " + cell + " is not a finite number", null);
    }
    return (sources[settable.recipient()] |= BY_STATE) == BY_STATE;
  }

  private void warnOfGaps() {
    for (String[] row : Manifest.SAVED) {
      Settable settable = Settable.BY_NAME.get(row[0]);
      int source = sources[settable.recipient()];
      if (settable.role().equals("other")) continue;
      if (source == 0) Stop.warn(path + " has no value for " + row[0] + ": the model's own initial value is used", null);
      if (state.cells.size() > 1 && (source & ~BY_SET) == (BY_TABLE | BY_STATE)) {
        Stop.warn("--cells replaces the saved values of " + row[0], "Leave it out of the table to go on from the saved state");
      }
    }
    for (String name : state.varied) {
      Settable settable = Settable.BY_NAME.get(name);
      if (settable != null && (sources[settable.recipient()] & ~BY_STATE) != 0) continue;
      Stop.warn(name + " came from a table when " + path + " was saved, and now does not", "Give the same --cells again");
    }
  }

  /** Makes a population with room for more values in each cell's row. */
  private void widen(int cells, int more) {
    int old = job.varied.length, width = old + more;
    double[] values = new double[Math.multiplyExact(cells, width)];
    for (int cell = 0; cell < cells; cell++) System.arraycopy(job.values, cell * old, values, cell * width, old);
    job.numbered = true;
    job.cells = cells;
    job.values = values;
    job.varied = Arrays.copyOf(job.varied, width);
  }
}
