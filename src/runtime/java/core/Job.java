/** What a host is asked to do. Its places are offsets into the workspace. Nothing here depends on the model. */
final class Job {
  /** Where the workspace holds the records of a channel. With a width of 0, they are not wanted. */
  record Channel(int offset, int length, int width) {
    Channel withWidth(int numbers) {
      return new Channel(offset, length, numbers);
    }
  }

  /** The kernel's fields for a cell, mostly one that has ended. */
  record Ending(int cell, double[] fields) {}

  /** How the cells went, up to the first that failed. */
  static final class Outcome {
    int threads;
    /** Each is that of the busiest thread. */
    double simulateSeconds, outputSeconds;
    final double[] counters = new double[Protocol.COUNTER_COUNT];
    /** Null when there is none. */
    Ending failed, slid;
  }

  /** One thread at a time calls these. */
  interface Sink {
    /**
     * Gets frames in the order of the cells, in pieces that may end anywhere. A frame is a channel's number and a length
     * in bytes, as two ints, and then whole records. A record is its cell and its numbers, as doubles.
     */
    void write(byte[] bytes, int length);

    void progress(double fraction);

    /** Told of the first cell that would take very many steps. */
    void slow(Ending state);
  }

  double[] settings;
  /** The rows are the first. */
  Channel[] channels;
  int columnsAt, inputsAt;
  double[] columns = {};
  /** What every cell starts from. NaN keeps the model's own value. */
  double[] inputs;
  int cells = 1;
  /** The places that differ between cells, and a row of their values for each cell. */
  int[] varied = {};
  double[] values = {};
  /** 0 for all cores. */
  int threads;
  /** Whether rows are text, and whether a line of that begins with its cell. */
  boolean csv, numbered;
}
