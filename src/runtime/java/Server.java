import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The java engine's entry to the Java host. It reads one job after another as doubles from standard input, and writes
 * frames to standard output, its reports among them. The other side is in external/wire.ts.
 */
final class Server implements Job.Sink {
  private final DataInputStream in = new DataInputStream(new BufferedInputStream(System.in));
  private final OutputStream out = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out), 1 << 16);

  /** The arguments name all the classes. Their files may go at the first report of progress. */
  public static void main(String[] classes) {
    try {
      for (String name : classes) Class.forName(name);
      new Server().run((KernelBase) Class.forName("Kernel").getDeclaredConstructor().newInstance());
    } catch (IOException | InterruptedException | ReflectiveOperationException | RuntimeException | Error fault) {
      Stop.say(Stop.of(fault).getMessage());
      System.exit(1);
    }
  }

  private void run(KernelBase kernel) throws IOException, InterruptedException {
    progress(0);
    while (hasJob()) {
      Job.Outcome outcome = Scheduler.run(kernel, readJob(), this);
      progress(1);
      double[] head = {1, outcome.threads, outcome.simulateSeconds, outcome.outputSeconds};
      report(Protocol.REPORT_OUTCOME, head, outcome.counters, numbersOf(outcome.failed), numbersOf(outcome.slid));
    }
  }

  private boolean hasJob() throws IOException {
    in.mark(1);
    boolean more = in.read() >= 0;
    in.reset();
    return more;
  }

  @Override
  public void slow(Job.Ending state) {
    report(Protocol.REPORT_SLOW, numbersOf(state));
  }

  private static double[] numbersOf(Job.Ending ending) {
    double[] numbers = new double[1 + Protocol.FIELD_COUNT];
    numbers[0] = ending == null ? -1 : ending.cell();
    if (ending != null) System.arraycopy(ending.fields(), 0, numbers, 1, Protocol.FIELD_COUNT);
    return numbers;
  }

  private double[] doubles(int count) throws IOException {
    boolean swapped = ByteOrder.nativeOrder() == ByteOrder.LITTLE_ENDIAN;
    double[] values = new double[count];
    for (int i = 0; i < count; i++) {
      values[i] = Double.longBitsToDouble(swapped ? Long.reverseBytes(in.readLong()) : in.readLong());
    }
    return values;
  }

  private int count() throws IOException {
    return (int) doubles(1)[0];
  }

  private int[] counts(int length) throws IOException {
    int[] values = new int[length];
    for (int i = 0; i < length; i++) values[i] = count();
    return values;
  }

  private Job readJob() throws IOException {
    Job job = new Job();
    job.settings = doubles(Protocol.SETTING_COUNT);
    job.cells = count();
    job.threads = count();
    job.csv = count() != 0;
    job.numbered = count() != 0;
    job.columnsAt = count();
    job.inputsAt = count();
    int inputs = count(), channels = count(), varied = count();
    job.channels = new Job.Channel[channels];
    for (int n = 0; n < channels; n++) job.channels[n] = new Job.Channel(count(), count(), count());
    job.varied = counts(varied);
    job.columns = doubles((int) job.settings[Protocol.COLUMN_COUNT]);
    job.inputs = doubles(inputs);
    job.values = doubles(Math.multiplyExact(job.cells, job.varied.length));
    return job;
  }

  // A write fails only when cellstep has gone.
  @Override
  public void write(byte[] bytes, int length) {
    try {
      out.write(bytes, 0, length);
    } catch (IOException gone) {
      throw Stop.quietly();
    }
  }

  @Override
  public void progress(double fraction) {
    report(Protocol.REPORT_PROGRESS, new double[] {fraction});
  }

  private void report(int kind, double[]... parts) {
    int length = 0;
    for (double[] part : parts) length += part.length * Double.BYTES;
    ByteBuffer frame = ByteBuffer.allocate(Protocol.FRAME_HEADER + length).order(ByteOrder.nativeOrder());
    frame.putInt(kind).putInt(length);
    for (double[] part : parts) for (double number : part) frame.putDouble(number);
    try {
      out.write(frame.array());
      out.flush();
    } catch (IOException gone) {
      throw Stop.quietly();
    }
  }
}
