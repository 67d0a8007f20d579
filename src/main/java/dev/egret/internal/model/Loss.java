package dev.egret.internal.model;

/** A loss as a function of the margin, which is the model's linear output. */
public enum Loss {
  /** Log loss, for targets 0 and 1. */
  LOGISTIC(0.25),
  /** Half the squared error. */
  SQUARED(1);

  // Beyond this the derivative is below a double's precision; stopping here avoids subnormals.
  private static final double SATURATION = 35;

  private final double largestCurvature;

  Loss(double largestCurvature) {
    this.largestCurvature = largestCurvature;
  }

  /** Returns the bound on the second derivative. */
  public double largestCurvature() {
    return largestCurvature;
  }

  /** Returns what a user sees: the positive class's probability, or the value. */
  public double prediction(double margin) {
    return this == SQUARED ? margin : 1 / (1 + Math.exp(-margin));
  }

  /** Returns the margin whose {@link #prediction} this is. */
  public double margin(double prediction) {
    return this == SQUARED ? prediction : Math.log(prediction / (1 - prediction));
  }

  public double value(double margin, double target) {
    if (this == SQUARED) {
      return 0.5 * (margin - target) * (margin - target);
    }
    double against = target == 1 ? -margin : margin;
    return against > SATURATION ? against : Math.log(1 + Math.exp(against));
  }

  public double derivative(double margin, double target) {
    if (this == SQUARED) {
      return margin - target;
    }
    // Written alike for both classes, so that swapping them negates a model exactly.
    double sign = 2 * target - 1;
    double agreement = sign * margin;
    return -sign / (1 + Math.exp(agreement > SATURATION ? SATURATION : agreement));
  }
}
