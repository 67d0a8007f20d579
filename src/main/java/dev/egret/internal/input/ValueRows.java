package dev.egret.internal.input;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.egret.RejectedRow;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.io.Json;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Carries a map of Java values as text cells, so that it takes the same path as a file's row.
 *
 * <pre>
 * row:  weight (8-byte double), label, then a name and a value for each entry
 * text: length (4-byte int), UTF-8 bytes; both numbers little-endian
 * </pre>
 */
public final class ValueRows extends Rows {
  private static final Layout LAYOUT = Layout.withoutHeader("samples", Format.VALUES);

  // Below this, every whole number is exact in a double.
  private static final double LARGEST_EXACT = 0x1p53;

  ValueRows(Layout layout) {
    super(layout);
  }

  /** Returns a block of one row. A null label or value is a missing one. */
  public static RowBlock encode(
      @Nullable Object label, double weight, Map<String, ? extends @Nullable Object> values) {
    ByteWriter out = new ByteWriter(32 * (values.size() + 1));
    out.putDouble(weight);
    out.putString(text(label));
    for (Map.Entry<String, ? extends @Nullable Object> value : values.entrySet()) {
      out.putString(value.getKey());
      out.putString(text(value.getValue()));
    }
    return block(out.toBytes());
  }

  /** Returns the block whose {@link #encoded} form this is. */
  public static RowBlock block(byte[] encoded) {
    return new RowBlock(LAYOUT, 0, encoded, encoded.length);
  }

  public static byte[] encoded(RowBlock block) {
    return block.bytes();
  }

  /** Returns the row of a block as JSON. */
  public static String describe(RowBlock block) {
    ValueRows rows = new ValueRows(LAYOUT);
    RawRow row = new RawRow();
    rows.open(block);
    rows.next(row);
    return describe(row);
  }

  private static String describe(RawRow row) {
    Map<String, String> values = new LinkedHashMap<>();
    for (int i = 0; i < row.cells; i++) {
      values.put(
          row.text(row.nameStarts[i], row.nameEnds[i]), row.text(row.starts[i], row.ends[i]));
    }
    Map<String, Object> sample = new LinkedHashMap<>();
    sample.put("label", row.text(row.labelStart, row.labelEnd));
    sample.put("weight", row.weight);
    sample.put("values", values);
    return Json.write(sample);
  }

  /** Returns a Java value as the text of a cell. */
  public static String text(@Nullable Object value) {
    if (value instanceof Double || value instanceof Float) {
      double number = ((Number) value).doubleValue();
      if (number == Math.rint(number) && Math.abs(number) < LARGEST_EXACT) {
        return Long.toString((long) number); // So that 7.0 and 7 are one category.
      }
      return value instanceof Float single
          ? NumberOutput.toString(single, true)
          : NumberOutput.toString(number, true);
    }
    return value == null ? "" : value.toString();
  }

  @Override
  public boolean next(RawRow row) {
    if (position == length) {
      return false;
    }
    row.clear(bytes);
    row.weight = Double.longBitsToDouble(ByteScan.word(bytes, position));
    position += Double.BYTES;
    int label = skipText();
    int labelEnd = ByteScan.trimEnd(bytes, label, position);
    row.setLabel(ByteScan.skipBlanks(bytes, label, labelEnd), labelEnd);
    while (position < length) {
      int name = skipText();
      int nameEnd = position;
      int value = skipText();
      int valueEnd = ByteScan.trimEnd(bytes, value, position);
      row.addNamedCell(name, nameEnd, ByteScan.skipBlanks(bytes, value, valueEnd), valueEnd);
    }
    return true;
  }

  @Override
  public RejectedRow rejected(RawRow row) {
    return new RejectedRow(LAYOUT.source(), 0, row.cause(), describe(row));
  }

  /** Moves past one text, and returns where its bytes start. */
  private int skipText() {
    int start = position + Integer.BYTES;
    position = start + (int) ByteScan.word(bytes, position);
    return start;
  }
}
