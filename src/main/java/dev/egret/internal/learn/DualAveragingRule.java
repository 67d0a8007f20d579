package dev.egret.internal.learn;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;

/**
 * Regularized dual averaging (Xiao, 2010): x minimizes ḡᵀx + the penalty + (γ/√k)·‖x‖², with the
 * step α for 1/(2γ). Each weight follows from its own sum of gradients, and is worked out when it
 * is read, so even with a penalty a step costs only its samples' features.
 */
final class DualAveragingRule extends StepRule {
  private static final int SUMS = 0;

  private final Penalty penalty;
  private long steps;
  private double length = 1;

  DualAveragingRule(Penalty penalty) {
    super(1);
    this.penalty = penalty;
  }

  @Override
  void apply(Step step) {
    for (int i = 0; i < step.gradient().size(); i++) {
      int id = step.gradient().id(i);
      columns[SUMS][id] += step.lossSlope(id);
    }
    steps = step.number();
    length = step.length();
  }

  @Override
  double weight(int id) {
    return Penalty.softThreshold(0 - columns[SUMS][id], steps * penalty.l1(id))
        / (1 / length + steps * penalty.l2(id));
  }

  @Override
  double margin(ScaledSample sample) {
    return sample.dot(this::weight);
  }

  @Override
  void write(ByteWriter out, int features) {
    super.write(out, features);
    out.putLong(steps);
    out.putDouble(length);
  }

  @Override
  void restore(ByteReader in, int features) {
    super.restore(in, features);
    steps = in.getLong();
    length = in.getDouble();
  }
}
