package dev.egret.internal.input;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;

/** Whole rows of one source, still unparsed. Immutable: nobody writes to its bytes. */
public final class RowBlock {
  private final Layout layout;
  private final long firstLine;
  private final byte[] bytes;
  private final int length;
  private final boolean tooLong;

  RowBlock(Layout layout, long firstLine, byte[] bytes, int length, boolean tooLong) {
    this.layout = layout;
    this.firstLine = firstLine;
    this.bytes = bytes;
    this.length = length;
    this.tooLong = tooLong;
  }

  /** Returns whether the bytes are only the start of one row, which was too long to read. */
  boolean tooLong() {
    return tooLong;
  }

  public Layout layout() {
    return layout;
  }

  long firstLine() {
    return firstLine;
  }

  byte[] bytes() {
    return bytes;
  }

  public int length() {
    return length;
  }

  public void write(ByteWriter out) {
    layout.write(out);
    out.putLong(firstLine);
    out.putInt(length);
    out.putBytes(bytes, 0, length);
    out.putBoolean(tooLong);
  }

  public static RowBlock read(ByteReader in) {
    Layout layout = Layout.read(in);
    long firstLine = in.getLong();
    byte[] bytes = in.getByteArray();
    return new RowBlock(layout, firstLine, bytes, bytes.length, in.getBoolean());
  }
}
