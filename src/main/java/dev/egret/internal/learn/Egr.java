package dev.egret.internal.learn;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.io.Capacity;
import dev.egret.internal.model.Loss;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * Evolving Gradient Resampling: Algorithm 2 of Byrd and others, "An Evolving Gradient Resampling
 * Method for Stochastic Optimization". Each step costs the whole dimension.
 *
 * <p>Three things go beyond the paper. The store and the batch are capped, so that a stream may be
 * endless. The L2 term is applied outside the store, which keeps one derivative per sample enough.
 * And new samples join the store as they arrive, so a step takes them out of A again.
 */
public final class Egr implements Learner {
  /** The most samples that one step adds, and the most that it updates. */
  static final int LARGEST_BATCH = 10_000;

  private final Loss loss;
  private final Direction direction;
  private final GrowthSchedule schedule;
  private final OptionalDouble fixedStep;
  private final Ridge ridge;
  private final GradientStore store;
  private final SplitMix random;
  private final SafeStep safeStep;
  private final ScaledSample stored = new ScaledSample();
  private double[] weights = new double[0];
  private double[] gradient = new double[0];
  private int features;
  private long steps;

  /** The newest samples of the store, which no step has used yet: U. */
  private int added;

  /**
   * Makes a learner at the zero model.
   *
   * @param fixedStep α, or empty to take a safe one from the data
   */
  public Egr(
      Loss loss,
      Direction direction,
      GrowthSchedule schedule,
      OptionalDouble fixedStep,
      Ridge ridge,
      GradientStore store,
      long seed) {
    this.loss = loss;
    this.direction = direction;
    this.schedule = schedule;
    this.fixedStep = fixedStep;
    this.ridge = ridge;
    this.store = store;
    random = new SplitMix(seed);
    safeStep = new SafeStep(loss);
  }

  @Override
  public void reserve(int count) {
    features = count;
    weights = Capacity.atLeast(weights, count);
    gradient = Capacity.atLeast(gradient, count);
    store.sums().reserve(count);
  }

  @Override
  public double learn(ScaledSample sample) {
    double margin = sample.dot(weights);
    safeStep.observe(sample);
    store.add(sample, sample.weight * loss.derivative(margin, sample.target), 0);
    added++;
    if (schedule.kind() == GrowthSchedule.Kind.ONLY_UPDATE) {
      store.evictExcess();
      added = Math.min(added, store.size());
    } else if (added >= capped(schedule.added(steps))) {
      step();
    }
    return margin;
  }

  @Override
  public boolean finish() {
    if (added == 0) {
      return false;
    }
    step();
    if (schedule.kind() == GrowthSchedule.Kind.ONLY_UPDATE) {
      for (long left = Math.round(schedule.rate() * store.size()); left > 0; left--) {
        step();
      }
    }
    return true;
  }

  private void step() {
    int earlier = store.size() - added;
    int updated = Math.min(earlier, capped(schedule.updated(steps)));
    double shareOfSum = direction.shareOfSum(earlier, updated);
    for (int id = 0; id < features; id++) {
      gradient[id] = shareOfSum * store.sums().sum(id, 0);
    }
    for (int position = earlier; position < store.size(); position++) {
      store.read(position, stored);
      stored.addTo(gradient, (1 - shareOfSum) * store.derivative(position, 0));
    }
    for (int position : random.distinct(updated, earlier)) {
      store.read(position, stored);
      double derivative = stored.weight * loss.derivative(stored.dot(weights), stored.target);
      stored.addTo(gradient, derivative - store.derivative(position, 0));
      store.update(position, stored, derivative, 0);
    }
    descend(direction.divisor(earlier, updated, added), updated + added);
    added = 0;
    steps++;
    store.evictExcess();
  }

  private void descend(double divisor, int batch) {
    double strongest = 0;
    for (int id = 0; id < features; id++) {
      // A name can be known before its first sample, and must not sway the step until then.
      double strength = gradient[id] == 0 && weights[id] == 0 ? 0 : ridge.strength(id);
      strongest = strength > strongest ? strength : strongest;
      gradient[id] = gradient[id] / divisor + strength * weights[id];
    }
    double length = fixedStep.orElse(safeStep.length(batch, strongest));
    for (int id = 0; id < features; id++) {
      weights[id] -= length * gradient[id];
    }
  }

  private int capped(double count) {
    return (int) Math.min(count, Math.min(LARGEST_BATCH, store.capacity()));
  }

  @Override
  public double[] weights() {
    return Arrays.copyOf(weights, features);
  }

  /** Every weight rests on all the samples, so learners are averaged by their number. */
  @Override
  public double[] evidence() {
    double[] evidence = new double[features];
    Arrays.fill(evidence, (double) safeStep.count());
    return evidence;
  }

  @Override
  public double prior() {
    return 0;
  }

  @Override
  public void absorb(Learner learner) {
    Egr other = (Egr) learner;
    // The newest samples of a store are its open batch, so that is closed before two are joined.
    Stream.of(this, other).filter(each -> each.added > 0).forEach(Egr::step);
    double theirs =
        other.safeStep.count() / Math.max(1.0, (double) safeStep.count() + other.safeStep.count());
    for (int id = 0; id < features; id++) {
      weights[id] += theirs * ((id < other.features ? other.weights[id] : 0) - weights[id]);
    }
    safeStep.absorb(other.safeStep);
    store.absorb(other.store);
  }

  @Override
  public void write(ByteWriter out) {
    out.putInt(features);
    out.putDoubles(weights, 0, features);
    out.putLong(steps);
    out.putInt(added);
    safeStep.write(out);
    random.write(out);
    store.write(out);
  }

  @Override
  public void restore(ByteReader in) {
    reserve(in.getInt());
    in.getDoubles(weights, 0, features);
    steps = in.getLong();
    added = in.getInt();
    safeStep.restore(in);
    random.restore(in);
    store.restore(in);
  }
}
