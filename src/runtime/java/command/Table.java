import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A table of cells: a row for each cell, and a column for each variable that varies, or for labels. It is read by the
 * same rules as in `cellstep run`.
 */
final class Table {
  /** It has a text for each cell. */
  record Label(String name, List<String> texts) {}

  /**
   * Labels may be anything, and the numbers of an index must be whole. An unknown name may be a misspelt variable's, so
   * nothing below it may begin like a number.
   */
  private enum Kind { NAMELESS, VALUES, LABELS, INDEX, UNKNOWN }

  private record Column(Kind kind, String name, int offset, List<String> texts) {
    Column(Kind kind, String name, int offset) {
      this(kind, name, offset, new ArrayList<>());
    }
  }

  private static final String ADD_NAMES = "Start with a row that names a parameter or a state for each column.";
  private static final String AS_LABELS = " If the column holds labels, end its name with _label.";
  private static final String SEE_MANIFEST = "Use a variable's full name. Manifest.java lists them." + AS_LABELS;
  /** pandas calls an index that it has read back "Unnamed: 0". */
  private static final String LABEL_NAMES = "(?is)id|cell[ _]?id|cell|index|name|(.*[ _])?label|unnamed: 0.*";
  /** 1,234 and 1.234 may each be a little over one, or a little over a thousand. */
  private static final Pattern MAY_BE_THOUSANDS = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");

  /** The variables, as the model spells them. */
  final List<String> names = new ArrayList<>();
  final List<Label> labels = new ArrayList<>();
  int rows;
  /** A row for each cell, and then perhaps unused room. */
  double[] values = new double[64];

  private final TableText sheet;
  private final List<Column> columns = new ArrayList<>();
  /** The next that is not empty, or null. */
  private TableText.Row row;
  private int length;
  /** One table has one decimal mark, and this is the first number that has one. */
  private TableText.Field first;
  private boolean certain;

  Table(String path) {
    sheet = TableText.read(path);
    TableText.Row header = row = TableHeader.find(sheet);
    if (header == null) throw sheet.fault(0, path + " has no header", ADD_NAMES);
    advance();
    for (TableText.Field field : header.fields()) columns.add(columnNamed(field.text(), field.offset()));
    // These are the names that pandas gives an index.
    String index = header.fields().stream().anyMatch(field -> field.text().equals("index")) ? "level_0" : "index";
    if (columns.get(0).kind == Kind.NAMELESS) columns.set(0, new Column(Kind.INDEX, index, header.start()));
    if (row != null) passUnits();
    readCells();
    if (rows == 0) {
      throw sheet.fault(header.start(), path + " has no row of numbers", "Add a row for each cell, below the header.");
    }
    if (names.isEmpty()) throw sheet.fault(header.start(), path + " names no variable", ADD_NAMES);
    for (Column column : columns) {
      if (column.kind == Kind.UNKNOWN) {
        sheet.warn(column.offset, column.name + " is no variable, so its column sets nothing", SEE_MANIFEST);
      }
      if (!column.texts.stream().allMatch(String::isEmpty)) labels.add(new Label(column.name, column.texts));
    }
  }

  private void advance() {
    for (TableText.Row last = row; ; row = sheet.rowAt(row.end(), row.delimiter())) {
      if (row.end() < 0) throw sheet.fault(row.start(), "a quote in this row is not closed where its field ends", null);
      if (row != last && row.fields().stream().anyMatch(field -> !field.text().isEmpty())) return;
      if (row.end() >= sheet.text().length()) break;
    }
    row = null;
  }

  private Column columnNamed(String name, int offset) {
    List<String> spellings = TableHeader.spellingsOf(name);
    boolean labelling = name.matches(LABEL_NAMES);
    if (spellings.isEmpty()) {
      return new Column(name.isEmpty() ? Kind.NAMELESS : labelling ? Kind.LABELS : Kind.UNKNOWN, name, offset);
    }
    String spelling = spellings.get(0);
    // The numbers under "ID" must not become values of a current Id, nor those under a misspelt name and M values of m.
    boolean doubtful = labelling || (!Double.isNaN(TableUnits.sizeOf(name)) && sheet.text().lastIndexOf('\n', offset) >= 0);
    if (spellings.size() > 1 || !TableHeader.UNITS.containsKey(spelling) || (doubtful && !spelling.equals(name))) {
      String remedy = "Give the full name, in the model's letter case." + AS_LABELS;
      throw sheet.fault(offset, "the name " + name + " is ambiguous", remedy);
    }
    return new Column(Kind.VALUES, spelling, offset);
  }

  /** Checks a row of units, and passes it. Some must be known as units, or a cell with bad values would be dropped. */
  private void passUnits() {
    boolean known = false;
    for (int i = 0; i < columns.size(); i++) {
      String given = row.get(i).text();
      if (columns.get(i).kind != Kind.VALUES || List.of("", "1", "-").contains(given)) continue;
      if (TableText.isNumber(given)) return;
      known |= given.equals(TableHeader.UNITS.get(columns.get(i).name)) || !Double.isNaN(TableUnits.sizeOf(given));
    }
    if (!known) return;
    for (int i = 0; i < columns.size(); i++) {
      String name = columns.get(i).name, units = TableHeader.UNITS.get(name), given = row.get(i).text();
      if (columns.get(i).kind != Kind.VALUES || given.isEmpty() || given.equals(units)) continue;
      double difference = Math.abs(TableUnits.sizeOf(given) / TableUnits.sizeOf(units) - 1);
      if (difference < 1e-9) continue;
      int offset = row.get(i).offset();
      String remedy = "Nothing is converted. The model has it in " + (units.isEmpty() ? "no units" : units) + ".";
      if (!Double.isNaN(difference)) {
        throw sheet.fault(offset, name + " is in " + units + " in the model, not in " + given, remedy);
      }
      // It may be a second header, which is then refused as a row of values.
      if (TableHeader.knows(given)) return;
      sheet.warn(offset, "cannot tell whether " + name + " is in " + given, remedy);
    }
    advance();
  }

  private void readCells() {
    Set<String> taken = new HashSet<>();
    for (Column column : columns) {
      if (column.kind == Kind.NAMELESS) continue;
      if (!taken.add(column.name)) {
        throw sheet.fault(column.offset, "there are two columns named " + column.name, "Remove one of them.");
      }
      if (column.kind == Kind.VALUES) names.add(column.name);
    }
    for (Column beyond = new Column(Kind.NAMELESS, "", 0); row != null; rows++, advance()) {
      for (int i = 0; i < Math.max(columns.size(), row.fields().size()); i++) {
        Column column = i < columns.size() ? columns.get(i) : beyond;
        if (column.kind == Kind.VALUES) readValue(row.get(i), column.name);
        else readText(row.get(i), column);
      }
    }
    if (first != null && !certain) {
      String remedy = "Add a zero after the decimals, or remove the thousands separators.";
      throw sheet.fault(first.offset(), first.text() + " is ambiguous", remedy);
    }
  }

  private void readText(TableText.Field field, Column column) {
    String text = field.text();
    if (column.kind == Kind.UNKNOWN && TableText.beginsLikeNumber(text)) {
      throw sheet.fault(column.offset, "the model has no variable " + column.name, SEE_MANIFEST);
    }
    if (column.kind == Kind.NAMELESS ? !text.isEmpty()
        : column.kind == Kind.INDEX && TableText.isNumber(text) && !text.matches("\\d+")) {
      String remedy = "Name the column or remove it. Decimal commas need semicolons between columns.";
      throw sheet.fault(field.offset(), "\"" + text + "\" is in a column without a name", remedy);
    }
    if (column.kind != Kind.NAMELESS) column.texts.add(text);
  }

  private void readValue(TableText.Field field, String name) {
    String text = field.text();
    if (length == values.length) values = Arrays.copyOf(values, 2 * length);
    values[length] = TableText.numberIn(text);
    if (Double.isNaN(values[length++])) {
      String message = text.isEmpty() ? "a value for " + name + " is missing" : "\"" + text + "\" is not a value for " + name;
      String remedy = "Write a number like 12, -0.5 or 1.5e-3, without units or thousands separators.";
      throw sheet.fault(field.offset(), message, remedy);
    }
    boolean comma = text.contains(",");
    if (!comma && !text.contains(".")) return;
    if (first == null) first = field;
    if (comma != first.text().contains(",")) {
      String remedy = "Use one decimal mark throughout, and no thousands separators.";
      throw sheet.fault(field.offset(), "the table has both " + first.text() + " and " + text, remedy);
    }
    certain = certain || comma == (row.delimiter() == ';') || !MAY_BE_THOUSANDS.matcher(text).matches();
  }
}
