package dev.egret.internal.input;

/**
 * Reads Vowpal Wabbit text: {@code label weight 'tag |namespace:scale name:value ...}. A feature's
 * name is {@code namespace^name}, or {@code name} in the nameless namespace. As in VW 9, a value
 * without a name is named by its position, and {@code name:word} is the feature {@code name^word}.
 */
final class VwRows extends TextRows {
  private static final byte[] JOINT = {'^'};

  private final RowText text = new RowText();

  VwRows(Layout layout) {
    super(layout);
  }

  @Override
  boolean startsNoRow(byte first) {
    return first == '\n' || first == '#';
  }

  @Override
  int parse(int start, RawRow row) {
    int lineEnd = lineEnd(start);
    int bar = ByteScan.find(bytes, start, lineEnd, '|');
    text.clear();
    parseHead(start, bar, bar < lineEnd, row);
    if (bar == lineEnd && Double.isNaN(Cells.number(row.bytes, row.labelStart, row.labelEnd))) {
      row.reject("the row has no | before its features", "");
    }
    while (bar < lineEnd && !row.isBad()) {
      int nextBar = ByteScan.find(bytes, bar + 1, lineEnd, '|');
      parseNamespace(bar + 1, nextBar, row);
      bar = nextBar;
    }
    row.mayRepeat = true;
    return lineEnd;
  }

  private void parseHead(int start, int bar, boolean hasBar, RawRow row) {
    int at = ByteScan.skipBlanks(bytes, start, bar);
    for (int field = 0; at < bar; field++) {
      int end = ByteScan.tokenEnd(bytes, at, bar);
      int next = ByteScan.skipBlanks(bytes, end, bar);
      if (hasBar && end == bar && field == 0) {
        row.whyNoLabel = "a word that touches the | is a tag; put a space before the |";
      }
      if ((hasBar && end == bar) || (next == bar && bytes[at] == '\'')) {
        return; // The last word is a tag if it touches the bar or starts with a quote.
      }
      if (field == 0) {
        text.append(bytes, at, end, row);
        row.setLabel(0, text.length());
      } else if (field == 1) {
        row.weight = Cells.number(bytes, at, end);
      } else if (!hasBar) {
        row.reject("the row has no | before its features", "");
      } else if (field > 2 || Cells.number(bytes, at, end) != 0) {
        row.reject("an initial prediction is not supported", quoted(at, end));
      }
      at = next;
    }
  }

  private void parseNamespace(int start, int end, RawRow row) {
    int headEnd = ByteScan.tokenEnd(bytes, start, end);
    int namespaceEnd = ByteScan.find(bytes, start, headEnd, ':');
    double scale = namespaceEnd == headEnd ? 1 : Cells.number(bytes, namespaceEnd + 1, headEnd);
    if (!Double.isFinite(scale)) {
      row.reject("a namespace's scale is not a finite number", quoted(start, headEnd));
    }
    int nameless = 0;
    for (int at = ByteScan.skipBlanks(bytes, headEnd, end); at < end && !row.isBad(); ) {
      int tokenEnd = ByteScan.tokenEnd(bytes, at, end);
      int colon = ByteScan.find(bytes, at, tokenEnd, ':');
      int nameStart = text.length();
      if (namespaceEnd > start) {
        text.append(bytes, start, namespaceEnd, row);
        text.append(JOINT, 0, 1, row);
      }
      if (colon == at) {
        text.append(Integer.toString(nameless++), row);
      }
      text.append(bytes, at, colon, row);
      double value = colon == tokenEnd ? scale : valueOf(at, colon + 1, tokenEnd, scale, row);
      row.addNumber(nameStart, text.length(), value);
      at = ByteScan.skipBlanks(bytes, tokenEnd, end);
    }
  }

  /** Returns the value after a colon, or NaN if it is missing. A word joins the name instead. */
  private double valueOf(int tokenStart, int start, int end, double scale, RawRow row) {
    double value = Cells.number(bytes, start, end);
    if (Double.isFinite(scale * value) || (start < end && Cells.isMissing(bytes, start, end))) {
      return scale * value;
    }
    if (Double.isNaN(value) && start < end && (bytes[start] & 0xFF) >= 'A') {
      text.append(JOINT, 0, 1, row);
      text.append(bytes, start, end, row);
    } else {
      row.reject("a value is not a finite number", quoted(tokenStart, end));
    }
    return 1;
  }
}
