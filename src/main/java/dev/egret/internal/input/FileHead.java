package dev.egret.internal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.egret.EgretException;
import dev.egret.internal.io.Text;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Works out a file's layout from its first bytes, and refuses by name what can't be read.
 *
 * @param dataStart where the first row starts, past any byte-order mark and header
 */
record FileHead(Layout layout, int dataStart) {
  private static final int LINES_SNIFFED = 20;
  private static final String UTF8_MARK = "\u00ef\u00bb\u00bf";
  private static final Pattern LIBSVM_LINE =
      Pattern.compile("\\s*([^\\s,:|]+\\s+)?(qid|\\d+):[^\\s,:]+(\\s|$)");
  private static final Pattern VW_LINE =
      Pattern.compile("\\s*([-+.'\\d][^\\s,|]*\\s+){0,4}[^\\s,|]*\\|[^\\s,|]*\\s");
  private static final Pattern COMPRESSED =
      Pattern.compile("\\x1f\\x8b|BZh\\d1AY|\\xfd7zXZ|\\x28\\xb5\\x2f\\xfd|PK\\x03\\x04");

  /**
   * Reads the head of a file.
   *
   * @param whole whether these bytes are the whole file
   * @return null if the header goes on past {@code length}
   */
  static @Nullable FileHead of(
      String source, @Nullable Format given, byte[] bytes, int length, boolean whole) {
    String head = new String(bytes, 0, length, ISO_8859_1);
    refuseOtherThanText(source, head);
    int start = head.startsWith(UTF8_MARK) ? UTF8_MARK.length() : 0;
    List<String> lines =
        head.substring(start).lines().filter(line -> !line.isBlank()).limit(LINES_SNIFFED).toList();
    Format format = given != null ? given : detect(source, lines);
    if (format != Format.CSV || lines.isEmpty()) {
      // With no line at all there is no header to ask for; any headerless format yields no row.
      return lines.isEmpty() && !whole
          ? null
          : new FileHead(
              Layout.withoutHeader(source, lines.isEmpty() ? Format.LIBSVM : format), start);
    }
    byte separator = separator(source, lines.get(0));
    RawRow row = new RawRow();
    int headerStart = head.indexOf(lines.get(0), start);
    int end = new CsvRecord(separator).split(bytes, headerStart, length, whole, row);
    if (end == CsvRecord.INCOMPLETE) {
      return null;
    }
    if (row.isBad() || !ByteScan.isUtf8(bytes, headerStart, end)) {
      throw new EgretException(
          source
              + ": in the header, "
              + (row.isBad() ? row.cause() : "the text is not UTF-8 (save the file as UTF-8)"));
    }
    List<String> header = CsvRecord.texts(row);
    refuseRepeatedNames(source, header);
    return new FileHead(new Layout(source, format, separator, header), Math.min(length, end + 1));
  }

  private static void refuseOtherThanText(String source, String head) {
    if (COMPRESSED.matcher(head).lookingAt()) {
      throw new EgretException(
          source + " is compressed or an archive: unpack it, or save it as CSV");
    }
    int zero = head.indexOf(0);
    int newline = head.indexOf('\n');
    if (head.startsWith("\u00ff\u00fe")
        || head.startsWith("\u00fe\u00ff")
        || (zero >= 0 && (newline < 0 || zero < newline))) {
      throw new EgretException(source + " is UTF-16 or not text: save it as UTF-8");
    }
    if (newline < 0 && head.stripTrailing().indexOf('\r') >= 0) {
      throw new EgretException(source + " ends its lines with CR alone: save it with LF or CRLF");
    }
  }

  private static Format detect(String source, List<String> lines) {
    String name = source.toLowerCase(Locale.ROOT);
    List<String> rows =
        lines.stream().filter(line -> !line.stripLeading().startsWith("#")).toList();
    if (!rows.isEmpty() && rows.get(0).matches("\\s*\\[?\\s*\\{.*")) {
      throw new EgretException(source + " holds JSON; the formats are CSV, LIBSVM and VW text");
    }
    // A row of LIBSVM may be a bare label, which tells nothing; a header always comes first.
    String telling =
        rows.stream().filter(row -> Double.isNaN(Cells.number(row.strip()))).findFirst().orElse("");
    if (name.endsWith(".vw") || (!name.endsWith(".csv") && VW_LINE.matcher(telling).lookingAt())) {
      return Format.VW;
    }
    if (name.endsWith(".libsvm")
        || name.endsWith(".svm")
        || LIBSVM_LINE.matcher(telling).lookingAt()) {
      return Format.LIBSVM;
    }
    return Format.CSV;
  }

  private static byte separator(String source, String header) {
    String unquoted = header.replaceAll("\"[^\"]*\"", "");
    Comparator<Character> byCount =
        Comparator.comparingLong(c -> unquoted.chars().filter(x -> x == c).count());
    char commonest = Collections.max(List.of(',', '\t', ';', '|'), byCount);
    if (commonest == ';' || commonest == '|') {
      throw new EgretException(
          source
              + " separates its cells with "
              + commonest
              + ": save it with commas or tabs, and decimal points");
    }
    return (byte) commonest;
  }

  private static void refuseRepeatedNames(String source, List<String> header) {
    Set<String> seen = new HashSet<>();
    for (String name : header) {
      if (!name.isEmpty() && !seen.add(name)) {
        throw new EgretException(
            source
                + ": the first line must be a header that names each column once, but "
                + Text.quote(name)
                + " is there twice");
      }
    }
  }
}
