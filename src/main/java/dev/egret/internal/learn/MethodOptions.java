package dev.egret.internal.learn;

import dev.egret.internal.model.Loss;
import java.util.OptionalDouble;

/**
 * A method with its settings; each method ignores those that aren't its own.
 *
 * @param step α, or empty to take one from the data
 * @param controlVariate the thesis's β, in section 3.1.1
 * @param chunk the thesis's C, in Algorithm 7
 * @param passes over the store, at the end of the input
 */
public record MethodOptions(
    Method method,
    OptionalDouble step,
    Decay decay,
    int batch,
    double momentum,
    GrowthSchedule schedule,
    double controlVariate,
    int chunk,
    int passes) {
  /** The most samples that one step adds, and the most that it updates. */
  public static final int LARGEST_BATCH = 10_000;

  /**
   * Returns a learner at the zero model.
   *
   * @param storesAll whether every sample is stored, even if the method has no use for it
   */
  public Learner learner(
      Loss loss, Penalty penalty, GradientStore store, boolean storesAll, long seed) {
    if (method == Method.AUTO) {
      return new AutoLearner(loss, penalty, store, storesAll, seed);
    }
    SplitMix random = new SplitMix(seed);
    Descent descent = new Descent(loss, this, penalty);
    GradientEstimator estimator =
        switch (method.source()) {
          case FRESH, GROWING -> new FreshBatches(this, descent, storesAll ? store : null);
          case RESAMPLED, STORED -> new Resampling(this, descent, store, random);
          case ANCHORED -> new Anchored(this, descent, store, random);
        };
    return new ComposedLearner(estimator, descent, store, random);
  }

  StepRule newRule(Penalty penalty) {
    return switch (method.update()) {
      case PLAIN -> new PlainRule();
      case MOMENTUM -> new MomentumRule(momentum, method == Method.NESTEROV);
      case PER_FEATURE -> new AdaptiveRule(method, momentum);
      case DUAL -> new DualAveragingRule(penalty);
    };
  }
}
