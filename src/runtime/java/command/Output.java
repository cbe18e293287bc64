import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;

/** A file, or standard output. A file that exists is replaced only by a complete result. */
final class Output {
  /** Whether its reader has all that it wants. */
  boolean unread;
  private final boolean standard;
  private final String name;
  private final OutputStream stream;
  /** While a file is being replaced: that file, and the one that is written meanwhile. */
  private Path target, draft;

  /** Null or "-" is standard output. */
  Output(String path) {
    standard = path == null || isStandard(path);
    name = standard ? "the output" : path;
    try {
      if (!standard && Files.isRegularFile(Path.of(path))) createDraft(Path.of(path));
      OutputStream raw = standard
          ? new FileOutputStream(FileDescriptor.out)
          : Files.newOutputStream(draft == null ? Path.of(path) : draft);
      stream = new BufferedOutputStream(raw, 1 << 16);
    } catch (IOException cause) {
      throw Stop.failure("cannot write " + name, cause, null);
    }
  }

  static boolean isStandard(String path) {
    return "-".equals(path) || "/dev/stdout".equals(path);
  }

  /** For a file that is opened only after the run. It may be null. */
  static void checkWritable(String path) {
    if (path == null || isStandard(path)) return;
    Path file = Path.of(path).toAbsolutePath(), tried = Files.exists(file) ? file : file.getParent();
    String reason = Files.isDirectory(file) ? "it is a folder" : Files.exists(tried) ? "permission denied" : "no such file or directory";
    if (Files.isDirectory(file) || !Files.isWritable(tried)) throw Stop.failure("cannot write " + path + ": " + reason, null);
  }

  /** Refuses to write one file twice, or over an input. Either may be null. */
  static void checkDifferent(String written, String other) throws IOException {
    if (written == null || written.equals("-")) return;
    if (written.isEmpty()) throw Stop.wrongCall("the name of an output file is empty", null);
    if (other == null) return;
    Path a = Path.of(written), b = Path.of(other);
    boolean same = Files.exists(a)
        ? Files.isRegularFile(a) && Files.exists(b) && Files.isSameFile(a, b)
        : a.toAbsolutePath().normalize().equals(b.toAbsolutePath().normalize());
    if (same) throw Stop.wrongCall(written + " is named twice, and would be overwritten", "Choose another name.");
  }

  private void createDraft(Path path) throws IOException {
    if (!Files.isWritable(path)) throw new AccessDeniedException(name);
    target = path.toRealPath();
    for (int n = 1; draft == null; n++) {
      try {
        draft = Files.createFile(Path.of(target + ".partial" + (n > 1 ? n : "")));
      } catch (FileAlreadyExistsException taken) {
        // It holds the rows of an earlier run, so the next name is tried.
      }
    }
    PosixFileAttributeView old = Files.getFileAttributeView(target, PosixFileAttributeView.class);
    if (old != null) Files.setPosixFilePermissions(draft, old.readAttributes().permissions());
  }

  /** Java tells a closed pipe from other faults only in the locale's words, so this breaks one to learn them. */
  private static boolean isClosedPipe(IOException cause) {
    try {
      // On Windows a Pipe is a pair of sockets, which fail in other words.
      if (System.getProperty("os.name").startsWith("Windows")) {
        Process reader = new ProcessBuilder("cmd", "/d", "/c", "exit").start().onExit().join();
        reader.getOutputStream().write(0);
        reader.getOutputStream().flush();
      } else {
        Pipe pipe = Pipe.open();
        pipe.source().close();
        pipe.sink().write(ByteBuffer.allocate(1));
      }
    } catch (IOException closed) {
      if (String.valueOf(closed.getMessage()).equals(cause.getMessage())) return true;
    }
    // Windows has a second message.
    return String.valueOf(cause.getMessage()).startsWith("The pipe ");
  }

  private void meet(IOException cause) {
    if (!isClosedPipe(cause)) throw Stop.failure("cannot write " + name, cause, null);
    unread = true;
  }

  void write(byte[] bytes, int offset, int length) {
    try {
      if (!unread) stream.write(bytes, offset, length);
    } catch (IOException cause) {
      meet(cause);
    }
  }

  void write(String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    write(bytes, 0, bytes.length);
  }

  void flush() {
    try {
      if (!unread) stream.flush();
    } catch (IOException cause) {
      meet(cause);
    }
  }

  void finish() {
    flush();
    try {
      if (!standard) stream.close();
      if (draft != null) Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
      draft = null;
    } catch (IOException cause) {
      meet(cause);
    }
  }

  void mentionDraft() {
    if (draft != null) Stop.warn(name + " is unchanged: the rows so far are in " + draft, null);
  }
}
