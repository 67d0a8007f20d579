package dev.egret.internal.input;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;

/** Whole rows of one source, still unparsed. Immutable: nobody writes to its bytes. */
public final class RowBlock {
  private final Layout layout;
  private final long firstLine;
  private final byte[] bytes;
  private final int length;

  RowBlock(Layout layout, long firstLine, byte[] bytes, int length) {
    this.layout = layout;
    this.firstLine = firstLine;
    this.bytes = bytes;
    this.length = length;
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

  int length() {
    return length;
  }

  public void write(ByteWriter out) {
    layout.write(out);
    out.putLong(firstLine);
    out.putInt(length);
    out.putBytes(bytes, 0, length);
  }

  public static RowBlock read(ByteReader in) {
    Layout layout = Layout.read(in);
    long firstLine = in.getLong();
    byte[] bytes = in.getByteArray();
    return new RowBlock(layout, firstLine, bytes, bytes.length);
  }
}
