package dev.egret.internal.input;

/**
 * Reads CSV. A record without quotes is split in place, eight bytes at a time; any other goes to
 * {@link CsvRecord}. docs/benchmarks.md shows why this isn't left to a library.
 */
final class CsvRows extends TextRows {
  private static final long NEWLINES = ByteScan.repeated('\n');
  private static final int QUOTED = -1;

  private final CsvRecord fullRules;
  private final long separators;
  private final int columns;
  private final int labelIndex;
  private final int weightIndex;

  CsvRows(Layout layout, LabelColumns labelColumns) {
    super(layout);
    fullRules = new CsvRecord(layout.separator());
    separators = ByteScan.repeated(layout.separator());
    columns = layout.header().size();
    labelIndex = labelColumns.labelIndex(layout);
    weightIndex = labelColumns.weightIndex(layout);
  }

  @Override
  int parse(int start, RawRow row) {
    int end = splitUnquoted(start, row);
    if (end == QUOTED) {
      end = fullRules.split(bytes, start, length, true, row);
    }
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
