package dev.egret.internal.learn;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;

/** Turns arriving samples into the gradients of a {@link Descent}, and says when it steps. */
sealed interface GradientEstimator permits FreshBatches, Resampling, Anchored {
  /** Takes a new sample, with its loss's derivative for each output at the present point. */
  void accept(ScaledSample sample, double[] derivatives);

  /** Steps on samples that wait for their batch to fill, and returns whether any did. */
  boolean closeBatch();

  /** Makes the passes that are due at the end of the input, and returns whether there were any. */
  default boolean finalPasses() {
    return false;
  }

  void write(ByteWriter out);

  void restore(ByteReader in);
}
