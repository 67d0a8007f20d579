package dev.egret.internal.learn;

/** x ← x − α·g, then the proximal step of the L1 penalty. */
final class PlainRule extends StepRule {
  PlainRule() {
    super(1);
  }

  @Override
  void apply(Step step) {
    double[] weights = columns[WEIGHTS];
    for (int i = 0; i < step.gradient().size(); i++) {
      int id = step.gradient().id(i);
      double length = step.stableLength(id);
      weights[id] = step.shrink(id, weights[id] - length * step.slope(id, weights[id]), length);
    }
  }
}
