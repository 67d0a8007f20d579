package dev.egret.internal.learn;

import dev.egret.internal.features.Spread;
import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;

/** The running mean and deviation of one column, by Welford's method, with outliers pulled back. */
final class Moments {
  // The warm-up's estimate counts as at most this many values, so that the stream soon takes over.
  private static final int WARM_UP_WEIGHT = 100;

  // A deviation this far below the mean is rounding, not signal.
  private static final double ROUNDING = 1e-12;

  private long count;
  private double mean;
  private double squares;
  private double deviation;

  Moments(Spread warmUp, int warmUpRows) {
    count = Math.min(warmUpRows, WARM_UP_WEIGHT);
    mean = warmUp.mean();
    squares = count * warmUp.deviation() * warmUp.deviation();
    updateDeviation();
  }

  double mean() {
    return mean;
  }

  /** Returns the deviation, which is 0 for a column that has not moved. */
  double deviation() {
    return deviation;
  }

  /** Takes the value in, and returns it standardized. */
  double add(double given) {
    double shift = Spread.pulledBack(Spread.bounded(given) - mean, deviation);
    double rest = shift - shift / ++count;
    mean += shift - rest;
    squares += shift * rest;
    updateDeviation();
    return deviation > 0 ? Spread.pulledBack(rest / deviation, 1) : 0;
  }

  private void updateDeviation() {
    double exact = Math.sqrt(squares / count);
    deviation = exact > ROUNDING * Math.abs(mean) ? exact : 0;
  }

  void write(ByteWriter out) {
    out.putLong(count);
    out.putDouble(mean);
    out.putDouble(squares);
  }

  void restore(ByteReader in) {
    count = in.getLong();
    mean = in.getDouble();
    squares = in.getDouble();
    updateDeviation();
  }
}
