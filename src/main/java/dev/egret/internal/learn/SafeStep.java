package dev.egret.internal.learn;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.model.Loss;

/**
 * A step length from the data: 1/(3L), which SAGA's analysis (Defazio, Bach and Lacoste-Julien,
 * 2014) allows. For one sample, L is the largest smoothness seen so far; a batch averages that
 * toward the mean.
 */
final class SafeStep {
  private static final double FRACTION = 1.0 / 3;

  private final Loss loss;
  private long count;
  private double sum;
  private double largest;

  SafeStep(Loss loss) {
    this.loss = loss;
  }

  void observe(ScaledSample sample) {
    double smoothness = loss.largestCurvature() * sample.weight * sample.squaredNorm();
    count++;
    sum += smoothness;
    largest = Math.max(largest, smoothness);
  }

  double length(int batch, double penalty) {
    double mean = sum / count;
    double smoothness = mean + (largest - mean) / batch;
    return FRACTION / (smoothness + penalty);
  }

  long count() {
    return count;
  }

  void absorb(SafeStep other) {
    count += other.count;
    sum += other.sum;
    largest = Math.max(largest, other.largest);
  }

  void write(ByteWriter out) {
    out.putLong(count);
    out.putDouble(sum);
    out.putDouble(largest);
  }

  void restore(ByteReader in) {
    count = in.getLong();
    sum = in.getDouble();
    largest = in.getDouble();
  }
}
