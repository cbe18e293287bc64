import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** One thread's workspace, and what a host does to it between calls of the kernel. */
final class Lane {
  final double[] w;
  /** What `collect` gives the length of. */
  final ByteBuffer frames;
  private final Job job;
  private int cell;

  Lane(int size, Job job) {
    this.job = job;
    w = new double[size];
    int room = 0;
    for (Job.Channel channel : job.channels) room += Protocol.FRAME_HEADER + 2 * channel.length() * (Numbers.BYTES + 1);
    frames = ByteBuffer.allocate(room).order(ByteOrder.nativeOrder());
    System.arraycopy(job.settings, 0, w, 0, Protocol.SETTING_COUNT);
    System.arraycopy(job.columns, 0, w, job.columnsAt, job.columns.length);
  }

  void begin(int number) {
    cell = number;
    w[Protocol.STATUS] = Protocol.STATUS_FRESH;
    System.arraycopy(job.inputs, 0, w, job.inputsAt, job.inputs.length);
    for (int i = 0; i < job.varied.length; i++) w[job.varied[i]] = job.values[cell * job.varied.length + i];
  }

  Job.Ending ending() {
    return new Job.Ending(cell, java.util.Arrays.copyOf(w, Protocol.FIELD_COUNT));
  }

  /** Moves the records to `frames`. */
  int collect() {
    int length = 0;
    for (int n = 0; n < job.channels.length; n++) length = takeChannel(n, length);
    return length;
  }

  private int takeChannel(int n, int frame) {
    int records = (int) w[Protocol.RECORDS + n], offset = job.channels[n].offset(), width = job.channels[n].width();
    w[Protocol.RECORDS + n] = 0;
    if (records == 0 || width == 0) return frame;
    boolean text = job.csv && n == 0;
    int at = frame + Protocol.FRAME_HEADER;
    while (records-- > 0) {
      if (!text || job.numbered) at = encode(at, cell, text);
      for (int i = 0; i < width; i++) at = encode(at, w[offset++], text);
      if (text) frames.put(at - 1, (byte) '\n');
    }
    frames.putInt(frame, n).putInt(frame + Integer.BYTES, at - frame - Protocol.FRAME_HEADER);
    return at;
  }

  private int encode(int at, double value, boolean text) {
    if (!text) {
      frames.putDouble(at, value);
      return at + Double.BYTES;
    }
    int end = Numbers.write(frames.array(), at, value);
    frames.put(end, (byte) ',');
    return end + 1;
  }
}
