package dev.egret.internal.input;

import dev.egret.RejectedRow;

/** A cursor over the rows of blocks that share one layout. */
public abstract sealed class Rows permits TextRows, ValueRows {
  private final Layout layout;
  byte[] bytes = new byte[0];
  int length;
  int position;

  Rows(Layout layout) {
    this.layout = layout;
  }

  public static Rows of(Layout layout, LabelColumns columns) {
    return switch (layout.format()) {
      case CSV -> new CsvRows(layout, columns);
      case LIBSVM -> new LibsvmRows(layout);
      case VW -> new VwRows(layout);
      case JSONL -> new JsonRows(layout, columns);
      case VALUES -> new ValueRows(layout);
    };
  }

  public final Layout layout() {
    return layout;
  }

  /** Moves to the start of a block. */
  public void open(RowBlock block) {
    bytes = block.bytes();
    length = block.length();
    position = 0;
  }

  /** Fills {@code row} with the block's next row, good or bad. Returns false at the block's end. */
  public abstract boolean next(RawRow row);

  /** Returns the line on which the last row starts, or 0 where there are no lines. */
  public long line() {
    return 0;
  }

  /** Returns whether any line so far was not UTF-8, and so was read as Windows-1252. */
  public boolean sawWindows1252() {
    return false;
  }

  /** Describes the bad row that {@link #next} last gave. */
  public abstract RejectedRow rejected(RawRow row);
}
