package dev.egret.internal.quadratic;

/** One method at work on one {@link Iterate}. */
interface Stepper {
  /** Takes a step, and returns false if rounding leaves none to take. */
  boolean step();
}
