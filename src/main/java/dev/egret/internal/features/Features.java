package dev.egret.internal.features;

import dev.egret.internal.io.Capacity;
import java.util.Arrays;

/** The features of one row in the input's units, reused from row to row. */
public final class Features {
  /** The value of each dense column, NaN if it is missing. */
  final double[] dense;

  int count;
  int[] ids = new int[32];
  double[] values = new double[32];
  boolean allOnes;

  Features(int denseCount) {
    dense = new double[denseCount];
  }

  /** Returns the sparse features' dot product with weights that are indexed by id. */
  public double dot(double[] weights) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += weights[ids[i]] * values[i];
    }
    return sum;
  }

  void add(int id, double value) {
    if (count == ids.length) {
      ids = Capacity.atLeast(ids, count + 1);
      values = Arrays.copyOf(values, ids.length);
    }
    ids[count] = id;
    values[count++] = value;
  }
}
