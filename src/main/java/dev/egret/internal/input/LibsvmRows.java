package dev.egret.internal.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/** Reads LIBSVM text: {@code label index:value ... # comment}. The index as written is the name. */
final class LibsvmRows extends TextRows {
  private static final byte[] QUERY_ID = "qid".getBytes(UTF_8);

  LibsvmRows(Layout layout) {
    super(layout);
  }

  @Override
  boolean startsNoRow(byte first) {
    return first == '\n' || first == '#';
  }

  @Override
  int parse(int start, RawRow row) {
    int lineEnd = lineEnd(start);
    int end = ByteScan.find(bytes, start, lineEnd, '#');
    int first = ByteScan.skipBlanks(bytes, start, end);
    for (int at = first; at < end; ) {
      int tokenEnd = ByteScan.tokenEnd(bytes, at, end);
      int colon = ByteScan.find(bytes, at, tokenEnd, ':');
      if (at == first && colon == tokenEnd) {
        row.setLabel(at, tokenEnd);
      } else if (colon < tokenEnd && Cells.isDigits(bytes, at, colon)) {
        addFeature(at, colon, tokenEnd, row);
      } else if (!Arrays.equals(bytes, at, colon, QUERY_ID, 0, QUERY_ID.length)) {
        row.reject("a feature is not written as index:value", quoted(at, tokenEnd));
      }
      at = ByteScan.skipBlanks(bytes, tokenEnd, end);
    }
    return lineEnd;
  }

  private void addFeature(int start, int colon, int end, RawRow row) {
    double value = Cells.number(bytes, colon + 1, end);
    if (!Double.isFinite(value) && (colon + 1 == end || !Cells.isMissing(bytes, colon + 1, end))) {
      row.reject("a value is not a finite number", quoted(start, end));
    }
    if (row.cells > 0 && !row.mayRepeat) {
      // Ascending indices, the usual case, can't repeat.
      int previousStart = row.nameStarts[row.cells - 1];
      int previousEnd = row.nameEnds[row.cells - 1];
      int order = (colon - start) - (previousEnd - previousStart);
      row.mayRepeat =
          (order != 0
                  ? order
                  : Arrays.compare(bytes, start, colon, bytes, previousStart, previousEnd))
              <= 0;
    }
    row.addNumber(start, colon, value);
  }
}
