import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** Ends the program with an exit status and a message. */
final class Stop extends RuntimeException {
  private static final long serialVersionUID = 1;

  final int status;

  /** The remedy may be null. */
  private Stop(int status, String message, String remedy) {
    super(message == null ? "" : "error: " + message + (remedy == null ? "" : "\n  = " + remedy) + "\n");
    this.status = status;
  }

  /** The reader has all that it wants. */
  static Stop quietly() {
    return new Stop(0, null, null);
  }

  static Stop failure(String message, String remedy) {
    return new Stop(1, message, remedy);
  }

  static Stop failure(String message, IOException cause, String remedy) {
    String reason = cause instanceof FileSystemException refusal ? refusal.getReason() : cause.getMessage();
    if (cause instanceof NoSuchFileException) reason = "no such file or directory";
    if (cause instanceof AccessDeniedException) reason = "permission denied";
    return failure(message + ": " + reason, remedy);
  }

  static Stop wrongCall(String message, String remedy) {
    return new Stop(2, message, remedy);
  }

  static Stop of(Throwable fault) {
    if (fault instanceof Stop stop) return stop;
    if (!(fault instanceof OutOfMemoryError)) return failure("internal error: " + fault, null);
    return failure("out of memory", "Use fewer threads or a smaller table, or raise -Xmx in JDK_JAVA_OPTIONS.");
  }

  /** The remedy may be null. */
  static void warn(String message, String remedy) {
    say("warning: " + message + (remedy == null ? "" : "\n  = " + remedy) + "\n");
  }

  /** Writes to standard error, in UTF-8 whatever the locale. */
  static void say(String text) {
    System.err.writeBytes(text.getBytes(StandardCharsets.UTF_8));
    System.err.flush();
  }
}
