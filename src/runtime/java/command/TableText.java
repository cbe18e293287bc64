import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** A table's text, with one kind of line end, of space and of minus, to be cut into rows and fields. */
record TableText(String path, String text) {
  record Field(String text, int offset) {}

  /**
   * The end is the next row's start, or -1 if a quote is not closed where its field ends. The delimiter is 0 in a table
   * of one column.
   */
  record Row(List<Field> fields, int start, int end, char delimiter) {
    /** A row that is too short goes on with empty fields. */
    Field get(int column) {
      return column < fields.size() ? fields.get(column) : new Field("", fields.isEmpty() ? start
          : get(fields.size() - 1).offset);
    }
  }

  private static final Pattern LIKE_A_NUMBER = Pattern.compile("[+-]?[.,]?\\d");

  static TableText read(String path) {
    String text = decoded(Input.read(path));
    if (text.indexOf(0) >= 0) throw Stop.failure(path + " is not a text file", "Save it as CSV in UTF-8.");
    text = text.replaceFirst("^\ufeff+", "").replace("\r\n", " \n").replace('\r', '\n').replace('\u2212', '-');
    return new TableText(path, text.replaceAll("[\\p{Z}\\x0b\\f\ufeff&&[^ ]]", " "));
  }

  /** Bytes that are not valid give a zero, which no text has. */
  private static String decoded(byte[] bytes) {
    // Without a byte-order mark, UTF-16 shows in the zero bytes that pad ASCII characters.
    int head = Math.min(bytes.length, 256);
    int[] zeros = {0, 0};
    for (int i = 0; i < head; i++) if (bytes[i] == 0) zeros[i % 2]++;
    String encoding = 4 * zeros[1] > head ? "UTF-16LE" : 4 * zeros[0] > head ? "UTF-16BE" : "UTF-8";
    if (head >= 2 && ((bytes[0] == -1 && bytes[1] == -2) || (bytes[0] == -2 && bytes[1] == -1))) encoding = "UTF-16";
    int mark = head >= 4 ? ByteBuffer.wrap(bytes).getInt() : 0;
    if (mark == 0xfeff || mark == 0xfffe0000) encoding = "UTF-32";
    try {
      return Charset.forName(encoding).newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException invalid) {
      if (!encoding.equals("UTF-8")) return "\0";
      return new String(bytes, Charset.forName("windows-1252")).replaceFirst("^\u00ef\u00bb\u00bf", "");
    }
  }

  Row rowAt(int start, char delimiter) {
    // A single column may have decimal commas.
    char mark = delimiter == 0 ? ';' : delimiter;
    List<Field> fields = new ArrayList<>();
    for (int offset = start, end; ; offset = end + 1) {
      int first = afterPadding(offset, mark), closing = at(first) == '"' ? text.indexOf('"', first + 1) : -1;
      while (closing >= 0 && at(closing + 1) == '"') closing = text.indexOf('"', closing + 2);
      boolean quoted = closing >= 0 && endsField(afterPadding(closing + 1, mark), mark);
      if (!quoted && at(offset) == '"') return new Row(fields, start, -1, delimiter);
      for (end = quoted ? closing : first; !endsField(end, mark); ) end++;
      String content = unpadded(quoted ? text.substring(first + 1, closing).replace("\"\"", "\"") : text.substring(first, end));
      // A spreadsheet keeps the quotes of a padded field, and saves them within its own.
      boolean twice = content.length() > 1 && content.startsWith("\"") && content.endsWith("\"");
      fields.add(new Field(twice ? unpadded(content.substring(1, content.length() - 1)) : content, offset));
      if (at(end) != mark) return new Row(fields, start, end + 1, delimiter);
    }
  }

  /** `strip` would also take control characters, which the other hosts keep. */
  private static String unpadded(String field) {
    int start = 0, end = field.length();
    while (start < end && " \t\n".indexOf(field.charAt(start)) >= 0) start++;
    while (start < end && " \t\n".indexOf(field.charAt(end - 1)) >= 0) end--;
    return field.substring(start, end);
  }

  /** NaN unless it is a finite number, with a decimal point or a decimal comma. */
  static double numberIn(String text) {
    return Numbers.decimal(text.replace(',', '.'));
  }

  static boolean isNumber(String text) {
    return !Double.isNaN(numberIn(text));
  }

  static boolean beginsLikeNumber(String text) {
    return LIKE_A_NUMBER.matcher(text).lookingAt();
  }

  /** The remedy may be null. */
  Stop fault(int offset, String message, String remedy) {
    return Stop.failure(message + place(offset), remedy);
  }

  void warn(int offset, String message, String remedy) {
    Stop.warn(message + place(offset), remedy);
  }

  private String place(int offset) {
    return ", at " + path + ":" + (text.substring(0, offset) + ".").lines().count();
  }

  private char at(int offset) {
    return offset < text.length() ? text.charAt(offset) : '\n';
  }

  private boolean endsField(int offset, char mark) {
    return at(offset) == '\n' || at(offset) == mark;
  }

  private int afterPadding(int offset, char mark) {
    while (at(offset) != mark && (at(offset) == ' ' || at(offset) == '\t')) offset++;
    return offset;
  }
}
