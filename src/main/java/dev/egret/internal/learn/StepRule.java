package dev.egret.internal.learn;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.io.Capacity;
import java.util.Arrays;

/**
 * How one output's weights answer a gradient. Its state is some columns with a cell per feature.
 */
abstract sealed class StepRule permits PlainRule, MomentumRule, AdaptiveRule, DualAveragingRule {
  /** The first column, unless a rule says otherwise. */
  static final int WEIGHTS = 0;

  final double[][] columns;

  StepRule(int columnCount) {
    columns = new double[columnCount][0];
  }

  /** Takes every value of the step's gradient. */
  abstract void apply(Step step);

  /** Returns the sample's margin at the point where the next gradient is taken. */
  double margin(ScaledSample sample) {
    return sample.dot(columns[WEIGHTS]);
  }

  double weight(int id) {
    return columns[WEIGHTS][id];
  }

  final void reserve(int features) {
    Arrays.setAll(columns, column -> Capacity.atLeast(columns[column], features));
  }

  /** Moves this share of the way to another rule's state, which has room for as many features. */
  final void blend(StepRule other, double share, int features) {
    for (int column = 0; column < columns.length; column++) {
      for (int id = 0; id < features; id++) {
        columns[column][id] += share * (other.columns[column][id] - columns[column][id]);
      }
    }
  }

  void write(ByteWriter out, int features) {
    Arrays.stream(columns).forEach(column -> out.putDoubles(column, 0, features));
  }

  void restore(ByteReader in, int features) {
    Arrays.stream(columns).forEach(column -> in.getDoubles(column, 0, features));
  }
}
