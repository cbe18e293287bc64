import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

final class Input {
  private static final int MOST_MEBIBYTES = 256;

  static byte[] read(String path) {
    try (InputStream file = Files.newInputStream(Path.of(path))) {
      byte[] bytes = file.readNBytes(MOST_MEBIBYTES << 20);
      if (file.read() >= 0) throw Stop.failure(path + " is larger than " + MOST_MEBIBYTES + " MiB", null);
      return bytes;
    } catch (IOException cause) {
      throw Stop.failure("cannot read " + path, cause, "Check the path.");
    }
  }
}
