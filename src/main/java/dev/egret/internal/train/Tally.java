package dev.egret.internal.train;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import java.io.Serializable;

/** The rows that a learner has had, and its summed loss on each just before it learned from it. */
public record Tally(long rows, double summedLoss, double summedWeight) implements Serializable {
  static final Tally NONE = new Tally(0, 0, 0);

  Tally plus(Tally other) {
    return new Tally(
        rows + other.rows, summedLoss + other.summedLoss, summedWeight + other.summedWeight);
  }

  double meanLoss() {
    return summedLoss / summedWeight;
  }

  void write(ByteWriter out) {
    out.putLong(rows);
    out.putDouble(summedLoss);
    out.putDouble(summedWeight);
  }

  static Tally read(ByteReader in) {
    return new Tally(in.getLong(), in.getDouble(), in.getDouble());
  }
}
