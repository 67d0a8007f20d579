package dev.egret.internal.learn;

import dev.egret.internal.features.Vocabulary;
import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.io.Capacity;
import java.util.Arrays;

/**
 * The L2 penalty, as a strength on each scaled weight. The user's {@code l2} is meant for
 * standardized features, or for the input's units, and sparse features are scaled as neither.
 */
public final class Ridge {
  // Any stronger penalty gives the same zero weight, and might overflow a float.
  private static final double STRONGEST = 1e6;

  private final double l2;
  private final boolean standardized;
  private final Scaler scaler;
  private double[] sums = new double[0];
  private double[] squares = new double[0];
  private long samples;

  public Ridge(double l2, boolean standardized, Scaler scaler) {
    this.l2 = l2;
    this.standardized = standardized;
    this.scaler = scaler;
  }

  boolean isZero() {
    return l2 == 0;
  }

  /** Takes a sample in, to follow the variance of its features. */
  public void observe(ScaledSample sample) {
    if (isZero() || !standardized) {
      return;
    }
    samples++;
    for (int i = 1; i < sample.size; i++) {
      int id = sample.ids[i];
      if (id >= sums.length) {
        sums = Capacity.atLeast(sums, id + 1);
        squares = Arrays.copyOf(squares, sums.length);
      }
      sums[id] += sample.values[i];
      squares[id] += (double) sample.values[i] * sample.values[i];
    }
  }

  /** Returns λ in the term (λ/2)·w² for the feature's scaled weight w. The intercept is free. */
  double strength(int id) {
    if (isZero() || id == Vocabulary.ROOT) {
      return 0;
    }
    double factor;
    if (!standardized) {
      double unit = scaler.unit(id);
      factor = unit > 0 ? 1 / (unit * unit) : 0;
    } else if (scaler.isDense(id)) {
      factor = 1;
    } else {
      double mean = id < sums.length ? sums[id] / samples : 0;
      factor = id < sums.length ? Math.max(0, squares[id] / samples - mean * mean) : 0;
    }
    return Math.min(STRONGEST, l2 * factor);
  }

  /** Takes in what another learner has observed. */
  public void absorb(Ridge other) {
    samples += other.samples;
    sums = Arrays.copyOf(sums, Math.max(sums.length, other.sums.length));
    squares = Arrays.copyOf(squares, sums.length);
    for (int id = 0; id < other.sums.length; id++) {
      sums[id] += other.sums[id];
      squares[id] += other.squares[id];
    }
  }

  public void write(ByteWriter out) {
    out.putLong(samples);
    out.putDoubleArray(sums);
    out.putDoubleArray(squares);
  }

  public void restore(ByteReader in) {
    samples = in.getLong();
    sums = in.getDoubleArray();
    squares = in.getDoubleArray();
  }
}
