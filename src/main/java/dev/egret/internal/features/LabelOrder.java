package dev.egret.internal.features;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;

/** Notices an input that is sorted by its label, from how often the target rises and falls. */
final class LabelOrder {
  private static final int ENOUGH_CHANGES = 10;
  private static final double ALMOST_NONE = 0.01;

  private long rows;
  private long positives;
  private long rises;
  private long falls;
  private double last;

  void add(double target) {
    if (rows++ > 0) {
      rises += target > last ? 1 : 0;
      falls += target < last ? 1 : 0;
    }
    positives += target == 1 ? 1 : 0;
    last = target;
  }

  long rows() {
    return rows;
  }

  long positives() {
    return positives;
  }

  boolean isSorted(boolean regression) {
    // What a random order would give, of each of the two.
    double expected =
        regression ? (rises + falls) / 2.0 : (double) positives * (rows - positives) / rows;
    return expected >= ENOUGH_CHANGES
        && Math.min(rises, falls) <= Math.max(regression ? 0 : 1, ALMOST_NONE * expected);
  }

  void write(ByteWriter out) {
    out.putLongs(new long[] {rows, positives, rises, falls}, 0, 4);
    out.putDouble(last);
  }

  void restore(ByteReader in) {
    rows = in.getLong();
    positives = in.getLong();
    rises = in.getLong();
    falls = in.getLong();
    last = in.getDouble();
  }
}
