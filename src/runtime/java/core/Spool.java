import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Deals cells to threads, and puts their frames in order. Those of the earliest unfinished cell, the head, go straight to
 * the sink. The others wait in memory, and beyond a limit in files.
 */
final class Spool {
  /** Progress shows only between calls of the kernel, so a call is kept to about this many seconds. */
  static final double CALL_SECONDS = 0.05;
  private static final long BYTES_PER_THREAD = 16_000_000;
  /** What the JVM spends on an array beside its bytes. */
  private static final int OVERHEAD = 32;
  private static final int WIDEST_WINDOW = 16384;

  private static final class Slot {
    final List<byte[]> chunks = new ArrayList<>();
    /** The rows after the chunks, if any. */
    SeekableByteChannel file;
    Job.Ending ending;
  }

  private final int cells, threads;
  private final long memory;
  private final Job.Sink sink;
  private final Slot[] slots;
  private final Job.Outcome outcome = new Job.Outcome();
  private int head, next, files;
  private long held;
  private double done, reportedAt = seconds();
  private Stop fault;
  private boolean toldSlow;

  Spool(int cells, int threads, Job.Sink sink) {
    this.cells = cells;
    this.threads = threads;
    this.sink = sink;
    memory = Math.min(BYTES_PER_THREAD * (threads + 1), Runtime.getRuntime().maxMemory() / 4);
    slots = new Slot[Math.min(cells, WIDEST_WINDOW)];
    for (int i = 0; i < slots.length; i++) slots[i] = new Slot();
  }

  static double seconds() {
    return System.nanoTime() * 1e-9;
  }

  private boolean stopped() {
    return fault != null || outcome.failed != null;
  }

  private Slot slotOf(int cell) {
    return slots[cell % slots.length];
  }

  /** The next cell, or -1 when there is no more to do. It waits while too much is ahead of the head. */
  synchronized int deal() throws InterruptedException {
    while (!stopped() && next < cells && (next - head >= slots.length || files >= 2 * threads)) wait();
    return stopped() || next == cells ? -1 : next++;
  }

  /** Takes a cell's rows, its further progress, and its ending or null. Returns whether the job goes on. */
  synchronized boolean handIn(int cell, byte[] rows, int length, double progress, Job.Ending ending) {
    if (stopped()) return false;
    try {
      if (cell == head) sink.write(rows, length);
      else if (length > 0) keep(slotOf(cell), rows, length);
      slotOf(cell).ending = ending;
      while (!stopped() && slotOf(head).ending != null) passHead();
    } catch (IOException cause) {
      String remedy = "Free some space there, or name another folder in TMPDIR.";
      throw Stop.failure("cannot keep rows in " + temporaryFolder(), cause, remedy);
    }
    done += progress;
    if (seconds() - reportedAt > CALL_SECONDS) {
      sink.progress(done / cells);
      reportedAt = seconds();
    }
    return !stopped();
  }

  synchronized void abort(Stop cause) {
    if (fault == null) fault = cause;
    notifyAll();
  }

  /** Call it when the threads have ended. It throws what stopped one of them. */
  synchronized Job.Outcome close() {
    try {
      for (Slot slot : slots) if (slot.file != null) slot.file.close();
    } catch (IOException ignored) {
      // Nobody needs those rows any more.
    }
    if (fault != null) throw fault;
    return outcome;
  }

  synchronized void noteSlow(Job.Ending state) {
    if (!toldSlow) sink.slow(state);
    toldSlow = true;
  }

  private static String temporaryFolder() {
    String folder = System.getenv("TMPDIR");
    return folder == null || folder.isEmpty() ? System.getProperty("java.io.tmpdir") : folder;
  }

  private void keep(Slot slot, byte[] rows, int length) throws IOException {
    if (slot.file == null && held + length + OVERHEAD <= memory) {
      slot.chunks.add(Arrays.copyOf(rows, length));
      held += length + OVERHEAD;
      return;
    }
    if (slot.file == null) {
      Path path = Files.createTempFile(Path.of(temporaryFolder()), "cellstep-", null);
      slot.file = Files.newByteChannel(path, StandardOpenOption.READ, StandardOpenOption.WRITE, StandardOpenOption.DELETE_ON_CLOSE);
      files++;
    }
    for (ByteBuffer bytes = ByteBuffer.wrap(rows, 0, length); bytes.hasRemaining(); ) slot.file.write(bytes);
  }

  /** Accounts for the head, which has ended, and writes what the next cell has so far. */
  private void passHead() throws IOException {
    Job.Ending ending = slotOf(head).ending;
    slotOf(head).ending = null;
    double[] fields = ending.fields();
    for (int i = 0; i < Protocol.COUNTER_COUNT; i++) outcome.counters[i] += fields[Protocol.FIRST_COUNTER + i];
    if (fields[Protocol.SLID] != 0 && outcome.slid == null) outcome.slid = ending;
    if (fields[Protocol.STATUS] != Protocol.STATUS_FINISHED) outcome.failed = ending;
    else flush(slotOf(++head));
    notifyAll();
  }

  private void flush(Slot slot) throws IOException {
    for (byte[] chunk : slot.chunks) {
      sink.write(chunk, chunk.length);
      held -= chunk.length + OVERHEAD;
    }
    slot.chunks.clear();
    if (slot.file == null) return;
    try (SeekableByteChannel file = slot.file.position(0)) {
      ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
      while (file.read(buffer.clear()) > 0) sink.write(buffer.array(), buffer.position());
    }
    slot.file = null;
    files--;
  }
}
