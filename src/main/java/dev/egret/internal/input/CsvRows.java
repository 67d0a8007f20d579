package dev.egret.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.IntStream;

/**
 * Reads CSV. A record without quotes is split in place, eight bytes at a time; any other goes to
 * {@link CsvRecord}. docs/benchmarks.md shows why this isn't left to a library.
 */
final class CsvRows extends TextRows {
  private static final long NEWLINES = ByteScan.repeated('\n');
  private static final int QUOTED = -1;
  private static final int NO_BREAK_SPACE_START = 0xC2;

  private final RowText mended = new RowText();
  private final CsvRecord fullRules;
  private final long separators;
  private final int columns;
  private final byte[][] names;
  private final int labelIndex;
  private final int weightIndex;

  CsvRows(Layout layout, LabelColumns labelColumns) {
    super(layout);
    fullRules = new CsvRecord(layout.separator(), layout.header().size());
    names = layout.header().stream().map(name -> name.getBytes(UTF_8)).toArray(byte[][]::new);
    separators = ByteScan.repeated(layout.separator());
    columns = layout.header().size();
    labelIndex = labelColumns.labelIndex(layout);
    weightIndex = labelColumns.weightIndex(layout);
  }

  @Override
  int parse(int start, RawRow row) {
    int end = layout().separator() == ' ' ? QUOTED : splitUnquoted(start, row);
    if (end == QUOTED) {
      end = fullRules.split(bytes, start, length, true, row);
    }
    if (beyondAscii && ByteScan.find(bytes, start, end, NO_BREAK_SPACE_START) < end) {
      mendNoBreakSpaces(row);
    }
    CsvRecord.dropTrailingEmpties(row, columns);
    row.blank =
        !row.isBad()
            && row.starts[0] == row.ends[0]
            && IntStream.range(0, row.cells).allMatch(cell -> row.starts[cell] == row.ends[cell]);
    if (row.cells != columns) {
      row.reject("the row doesn't have the header's " + columns + " cells", "it has " + row.cells);
      return end;
    }
    if (labelIndex >= 0) {
      row.setLabel(row.starts[labelIndex], row.ends[labelIndex]);
    }
    if (weightIndex >= 0) {
      row.setWeight(row.starts[weightIndex], row.ends[weightIndex]);
    }
    return end;
  }

  /** Text that was copied from a web page has them where it shows spaces. */
  private void mendNoBreakSpaces(RawRow row) {
    List<String> cells = CsvRecord.texts(row);
    mended.clear();
    for (int cell = 0; cell < cells.size(); cell++) {
      row.starts[cell] = mended.length();
      mended.append(cells.get(cell), row);
      row.ends[cell] = mended.length();
    }
  }

  @Override
  boolean isNoRow(int start, RawRow row) {
    if (row.blank) {
      return row.isBad();
    }
    return (bytes[start] == '#' && isComment(start, row)) || (!row.isBad() && repeatsHeader(row));
  }

  /** A cell may start with # too, as a colour or Excel's #N/A does. */
  private boolean isComment(int start, RawRow row) {
    boolean spaced = start + 1 == length || bytes[start + 1] <= ' ';
    return row.isBad()
        || (spaced
            && IntStream.range(0, columns)
                .allMatch(cell -> Double.isNaN(row.number(row.starts[cell], row.ends[cell]))));
  }

  /** Files that were joined keep their headers. */
  private boolean repeatsHeader(RawRow row) {
    for (int cell = 0; cell < columns; cell++) {
      if (row.ends[cell] - row.starts[cell] != names[cell].length) {
        return false;
      }
    }
    return columns > 1
        && IntStream.range(0, columns)
            .allMatch(
                cell ->
                    row.text(row.starts[cell], row.ends[cell])
                        .equalsIgnoreCase(layout().header().get(cell)));
  }

  private int splitUnquoted(int start, RawRow row) {
    byte[] text = bytes;
    int cellStart = start;
    for (int at = start; at < length; at += Long.BYTES) {
      long word = ByteScan.word(text, at);
      long hits = ByteScan.matches(word, separators) | ByteScan.matches(word, NEWLINES);
      for (; hits != 0; hits &= hits - 1) {
        int cellEnd = Math.min(length, at + (Long.numberOfTrailingZeros(hits) >>> 3));
        if (!addCell(text, cellStart, cellEnd, row)) {
          return QUOTED;
        }
        if (cellEnd == length || text[cellEnd] == '\n') {
          return cellEnd;
        }
        cellStart = cellEnd + 1;
      }
    }
    return addCell(text, cellStart, length, row) ? length : QUOTED;
  }

  private static boolean addCell(byte[] text, int start, int end, RawRow row) {
    // Blanks and the quote all sort at or below '"', so one test clears an ordinary cell.
    if (start == end || (text[start] > '"' && text[end - 1] > '"')) {
      row.addCell(start, end);
      return true;
    }
    int first = ByteScan.skipBlanks(text, start, end);
    row.addCell(first, ByteScan.trimEnd(text, first, end));
    return first == end || text[first] != '"';
  }
}
