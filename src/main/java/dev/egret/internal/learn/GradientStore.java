package dev.egret.internal.learn;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import java.util.Arrays;

/**
 * The recent samples with their stored gradients, and the running sums of those. A linear model's
 * gradient is the sample times one loss derivative, so only that is kept (the paper's section 4.1),
 * for each of two lanes. Position 0 is the oldest sample.
 */
public final class GradientStore {
  private final StoreLimit limit;
  private final int stores;
  private final SampleLog samples = new SampleLog();
  private final RunningSums sums = new RunningSums();
  private final ScaledSample scratch = new ScaledSample();

  /** A ring of pairs, in step with {@link #samples}. */
  private double[] derivatives = new double[32];

  private int head;

  /** While above 0, how many samples a store that was saved by fewer learners may still hold. */
  private int inherited;

  public GradientStore(StoreLimit limit) {
    this(limit, 1);
  }

  /** Makes one of several stores that share a limit. */
  public GradientStore(StoreLimit whole, int stores) {
    this.stores = stores;
    limit = new StoreLimit((whole.samples() + stores - 1) / stores, whole.bytes() / stores);
  }

  public int size() {
    return samples.size();
  }

  int capacity() {
    return limit.samples();
  }

  SampleLog samples() {
    return samples;
  }

  RunningSums sums() {
    return sums;
  }

  void add(ScaledSample sample, double first, double second) {
    if (2 * size() == derivatives.length) {
      derivatives = inOrder(2 * derivatives.length);
      head = 0;
    }
    derivatives[slot(size())] = first;
    derivatives[slot(size()) + 1] = second;
    samples.append(sample);
    // It shrinks to its share as fast as the other stores fill.
    inherited = Math.max(0, inherited - (stores - 1));
    sums.account(sample, first, second, 1);
  }

  /** Evicts the oldest samples, never the last one, until the store is within its limit. */
  void evictExcess() {
    while (size() > inherited
        && (size() > limit.samples() || (size() > 1 && samples.bytes() > limit.bytes()))) {
      samples.read(0, scratch);
      sums.account(scratch, derivative(0, 0), derivative(0, 1), -1);
      samples.removeOldest();
      head = slot(1);
    }
  }

  void read(int position, ScaledSample sample) {
    samples.read(position, sample);
  }

  double derivative(int position, int lane) {
    return derivatives[slot(position) + lane];
  }

  /** Replaces the derivatives at a position, whose sample the caller has just read. */
  void update(int position, ScaledSample sample, double first, double second) {
    int slot = slot(position);
    sums.account(sample, derivatives[slot], derivatives[slot + 1], -1);
    sums.account(sample, first, second, 1);
    derivatives[slot] = first;
    derivatives[slot + 1] = second;
  }

  /** Adds all that another store holds. */
  void absorb(GradientStore other) {
    for (int position = 0; position < other.size(); position++) {
      other.read(position, scratch);
      add(scratch, other.derivative(position, 0), other.derivative(position, 1));
    }
    inherited = stores > 1 ? size() : 0;
  }

  void write(ByteWriter out) {
    samples.write(out);
    out.putDoubles(inOrder(2 * size()), 0, 2 * size());
  }

  /** Fills an empty store. The sums are exact, so adding them up again gives the same bits. */
  void restore(ByteReader in) {
    samples.restore(in);
    inherited = stores > 1 ? size() : 0;
    derivatives = new double[4 * Integer.highestOneBit(Math.max(1, size()))];
    in.getDoubles(derivatives, 0, 2 * size());
    for (int position = 0; position < size(); position++) {
      samples.read(position, scratch);
      sums.account(scratch, derivative(position, 0), derivative(position, 1), 1);
    }
  }

  private int slot(int position) {
    return (head + 2 * position) & (derivatives.length - 1);
  }

  private double[] inOrder(int length) {
    double[] ordered = new double[length];
    Arrays.setAll(ordered, i -> i < 2 * size() ? derivative(i / 2, i % 2) : 0);
    return ordered;
  }
}
