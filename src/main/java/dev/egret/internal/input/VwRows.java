package dev.egret.internal.input;

import dev.egret.internal.io.Capacity;

/**
 * Reads Vowpal Wabbit text: {@code label weight 'tag |namespace:scale name:value ...}. A feature's
 * name is {@code namespace^name}, or {@code name} in the nameless namespace.
 */
final class VwRows extends TextRows {
  // Names are joined to their namespace here, so the row can't point into the block.
  private byte[] text = new byte[256];
  private int textLength;

  VwRows(Layout layout) {
    super(layout);
  }

  @Override
  int parse(int start, RawRow row) {
    int lineEnd = lineEnd(start);
    int bar = ByteScan.find(bytes, start, lineEnd, '|');
    textLength = 0;
    if (bar == lineEnd) {
      row.reject("the row has no | before its features", "");
    }
    parseHead(start, bar, row);
    while (bar < lineEnd) {
      int nextBar = ByteScan.find(bytes, bar + 1, lineEnd, '|');
      parseNamespace(bar + 1, nextBar, row);
      bar = nextBar;
    }
    row.bytes = text;
    row.mayRepeat = true;
    return lineEnd;
  }

  private void parseHead(int start, int bar, RawRow row) {
    int at = ByteScan.skipBlanks(bytes, start, bar);
    for (int field = 0; at < bar; field++) {
      int end = ByteScan.tokenEnd(bytes, at, bar);
      int next = ByteScan.skipBlanks(bytes, end, bar);
      if (end == bar || (next == bar && bytes[at] == '\'')) {
        return; // The last word is a tag if it touches the bar or starts with a quote.
      }
      switch (field) {
        case 0 -> {
          append(at, end);
          row.setLabel(0, textLength);
        }
        case 1 -> row.setWeight(at, end);
        default -> row.reject("an initial prediction is not supported", quoted(at, end));
      }
      at = next;
    }
  }

  private void parseNamespace(int start, int end, RawRow row) {
    int headEnd = ByteScan.tokenEnd(bytes, start, end);
    int namespaceEnd = ByteScan.find(bytes, start, headEnd, ':');
    double scale = valueAfter(namespaceEnd, headEnd);
    for (int at = ByteScan.skipBlanks(bytes, headEnd, end); at < end; ) {
      int tokenEnd = ByteScan.tokenEnd(bytes, at, end);
      int colon = ByteScan.find(bytes, at, tokenEnd, ':');
      double value = scale * valueAfter(colon, tokenEnd);
      if (colon == at) {
        row.reject("a feature has no name", quoted(at, tokenEnd));
      } else if (!Double.isFinite(value)) {
        row.reject("a value or its namespace's scale is not a finite number", quoted(at, tokenEnd));
      }
      int nameStart = textLength;
      if (namespaceEnd > start) {
        append(start, namespaceEnd);
        text[textLength++] = '^';
      }
      append(at, colon);
      row.addNumber(nameStart, textLength, value);
      at = ByteScan.skipBlanks(bytes, tokenEnd, end);
    }
  }

  private double valueAfter(int colon, int end) {
    return colon == end ? 1 : Cells.number(bytes, colon + 1, end);
  }

  /** Copies the range, and leaves room for one byte more. */
  private void append(int start, int end) {
    text = Capacity.atLeast(text, textLength + end - start + 1);
    System.arraycopy(bytes, start, text, textLength, end - start);
    textLength += end - start;
  }
}
