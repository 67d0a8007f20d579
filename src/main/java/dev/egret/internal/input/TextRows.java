package dev.egret.internal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.egret.RejectedRow;
import dev.egret.internal.io.Text;

/** The rows of a text format: skips blank lines, checks the encoding and tracks line numbers. */
abstract sealed class TextRows extends Rows permits CsvRows, LibsvmRows, VwRows {
  private boolean blockIsUtf8;
  private int rowStart;
  private int rowEnd;

  // Lines are counted only when a bad row needs its number.
  private int countedTo;
  private long countedLine;

  TextRows(Layout layout) {
    super(layout);
  }

  /** Parses the row that starts at {@code start}, and returns the position of its line end. */
  abstract int parse(int start, RawRow row);

  /** Returns whether a line that starts with this byte, after any blanks, holds no row. */
  boolean startsNoRow(byte first) {
    return first == '\n';
  }

  @Override
  public final void open(RowBlock block) {
    super.open(block);
    blockIsUtf8 = ByteScan.isUtf8(bytes, 0, length);
    countedTo = 0;
    countedLine = block.firstLine();
  }

  @Override
  public final boolean next(RawRow row) {
    while (position < length) {
      int first = ByteScan.skipBlanks(bytes, position, length);
      if (first == length || startsNoRow(bytes[first])) {
        position = lineEnd(first) + 1;
        continue;
      }
      row.clear(bytes);
      rowStart = position;
      rowEnd = parse(position, row);
      position = rowEnd + 1;
      if (!blockIsUtf8 && !ByteScan.isUtf8(bytes, rowStart, rowEnd)) {
        row.reject("the text is not UTF-8 (save the file as UTF-8)", "");
      }
      return true;
    }
    return false;
  }

  @Override
  public final RejectedRow rejected(RawRow row) {
    countedLine += ByteScan.count(bytes, countedTo, rowStart, '\n');
    countedTo = rowStart;
    int end = bytes[rowEnd - 1] == '\r' ? rowEnd - 1 : rowEnd;
    // Latin-1 maps each byte to one character, so a row in another encoding loses nothing.
    String text =
        new String(
            bytes,
            rowStart,
            end - rowStart,
            ByteScan.isUtf8(bytes, rowStart, end) ? UTF_8 : ISO_8859_1);
    return new RejectedRow(layout().source(), countedLine, row.cause(), text);
  }

  final int lineEnd(int from) {
    return ByteScan.find(bytes, from, length, '\n');
  }

  final String quoted(int start, int end) {
    return Text.quote(new String(bytes, start, end - start, UTF_8));
  }
}
