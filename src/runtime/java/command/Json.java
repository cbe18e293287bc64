import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** JSON as maps, lists, strings and doubles. The words true, false and null all come out as false. */
final class Json {
  private static final int DEEPEST = 64;
  private static final Pattern WORD = Pattern.compile("true|false|null|-?\\d+(\\.\\d+)?([eE][+-]?\\d+)?");
  private static final Pattern ESCAPE = Pattern.compile("[\"\\\\/bfnrt]|u\\p{XDigit}{4}");

  private final String path, text;
  private int at;

  private Json(String path, String text) {
    this.path = path;
    this.text = text;
  }

  static Object parse(String path, String text) {
    Json json = new Json(path, text);
    Object value = json.value(0);
    if (json.peek() != 0) throw json.expected("nothing more");
    return value;
  }

  static String quoted(String name) {
    StringBuilder out = new StringBuilder("\"");
    for (char sign : name.toCharArray()) {
      out.append(sign < ' ' ? String.format("\\u%04x", (int) sign) : sign == '"' || sign == '\\' ? "\\" + sign : sign);
    }
    return out + "\"";
  }

  private Stop expected(String what) {
    long line = 1 + text.substring(0, at).chars().filter(sign -> sign == '\n').count();
    String place = path + ":" + line + ":" + (at - text.lastIndexOf('\n', at - 1));
    return Stop.failure(place + ": this is not a valid state: expected " + what, "Give a file that --save-state wrote");
  }

  private char peek() {
    while (at < text.length() && " \t\r\n\ufeff".indexOf(text.charAt(at)) >= 0) at++;
    return at < text.length() ? text.charAt(at) : 0;
  }

  private boolean consume(char sign) {
    return peek() == sign && ++at > 0;
  }

  private String match(Pattern pattern, String what) {
    Matcher matcher = pattern.matcher(text).region(at, text.length());
    if (!matcher.lookingAt()) throw expected(what);
    at = matcher.end();
    return matcher.group();
  }

  private boolean hasMore(char closing, boolean first) {
    if (consume(closing)) return false;
    if (!first && !consume(',')) throw expected("a comma");
    return true;
  }

  private Object value(int depth) {
    if (depth > DEEPEST) throw expected("less nesting");
    if (peek() == '"') return string();
    if (consume('[')) {
      List<Object> items = new ArrayList<>();
      while (hasMore(']', items.isEmpty())) items.add(value(depth + 1));
      return items;
    }
    if (consume('{')) {
      Map<String, Object> members = new HashMap<>();
      while (hasMore('}', members.isEmpty())) {
        String key = string();
        if (!consume(':')) throw expected("a colon");
        members.put(key, value(depth + 1));
      }
      return members;
    }
    String word = match(WORD, "a number");
    return Character.isLetter(word.charAt(0)) ? (Object) false : Double.valueOf(word);
  }

  private String string() {
    if (!consume('"')) throw expected("a text in quotes");
    for (StringBuilder out = new StringBuilder(); ; ) {
      if (at == text.length() || text.charAt(at) < ' ') throw expected("a closing quote");
      char sign = text.charAt(at++);
      if (sign == '"') return out.toString();
      String escape = sign == '\\' ? match(ESCAPE, "an escape") : "";
      if (escape.length() > 1) sign = (char) Integer.parseInt(escape.substring(1), 16);
      else if (!escape.isEmpty()) sign = "\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(escape));
      out.append(sign);
    }
  }
}
