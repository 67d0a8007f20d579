package dev.egret.internal.learn;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.io.Capacity;
import dev.egret.internal.model.Loss;
import java.util.stream.IntStream;

/**
 * The default learner: EGR-SAGA made sparse and self-tuning. Each arrival takes one fresh step in
 * three {@link Lanes}, joins the store, and pays for some replays. The model is their {@link
 * Blend}.
 */
public final class AutoLearner implements Learner {
  private static final double REPLAY_BUDGET = 100_000;
  private static final double MOST_REPLAYS = 8;
  private static final double FEWEST_REPLAYS = 1.0 / 16;
  private static final double SAMPLES_PER_FEATURE_PER_REPLAY = 8;

  private final Loss loss;
  private final Ridge ridge;
  private final GradientStore store;
  private final boolean storesAll;
  private final SplitMix random;
  private final Lanes lanes = new Lanes();
  private final Blend blend = new Blend();
  private final ScaledSample stored = new ScaledSample();
  private final double[] margins = new double[Lanes.MARGINS];
  private float[] ridgeTerms = new float[0];
  private long samples;
  private long entries;
  private double replaysOwed;

  /**
   * Makes a learner at the zero model.
   *
   * @param storesAll whether samples are stored even if they are unlikely to be replayed
   */
  public AutoLearner(Loss loss, Ridge ridge, GradientStore store, boolean storesAll, long seed) {
    this.storesAll = storesAll;
    this.loss = loss;
    this.ridge = ridge;
    this.store = store;
    random = new SplitMix(seed);
  }

  /**
   * Returns how many replays the arrival with this number, from 1, can afford. They pay most while
   * data is scarce, so they thin out as the stream gets long. Below 1 this is also the arrival's
   * chance to be stored, because one that is evicted without a replay has cost time for nothing.
   */
  static double affordableReplays(long arrival) {
    return Math.max(FEWEST_REPLAYS, Math.min(MOST_REPLAYS, REPLAY_BUDGET / arrival));
  }

  /** Returns how many replays it pays for. With few samples per feature, they would fit noise. */
  static double replays(long arrival, int featuresSeen) {
    return Math.min(
        affordableReplays(arrival), arrival / (SAMPLES_PER_FEATURE_PER_REPLAY * featuresSeen));
  }

  @Override
  public void reserve(int features) {
    lanes.reserve(features);
    store.sums().reserve(features);
  }

  @Override
  public void expect(int[] ids, int from, int to) {
    lanes.touch(ids, from, to);
  }

  @Override
  public double learn(ScaledSample sample) {
    samples++;
    entries += sample.size;
    lanes.margins(sample, margins);
    double weakServed = margins[Lanes.WEAK_AVERAGE];
    double strongServed = margins[Lanes.STRONG_AVERAGE];
    double served = blend.of(weakServed, strongServed, margins[Lanes.NIMBLE]);
    double servedDerivative = derivative(served, sample);
    blend.update(weakServed, strongServed, margins[Lanes.NIMBLE], servedDerivative);

    double weak = derivative(margins[Lanes.WEAK], sample);
    double strong = derivative(margins[Lanes.STRONG], sample);
    double nimble = derivative(margins[Lanes.NIMBLE], sample);
    lanes.stepFresh(
        sample,
        (float) weak,
        (float) strong,
        (float) nimble,
        curvature(servedDerivative, sample),
        ridgeTerms(sample));
    if (random.fraction() < affordableReplays(samples) || storesAll) {
      store.add(sample, weak, strong);
      store.evictExcess();
    }

    for (replaysOwed += replays(samples, lanes.featuresSeen()); replaysOwed >= 1; replaysOwed--) {
      replay(random.below(store.size()));
    }
    return served;
  }

  private void replay(int position) {
    store.read(position, stored);

    lanes.margins(stored, margins);
    double weak = derivative(margins[Lanes.WEAK], stored);
    double strong = derivative(margins[Lanes.STRONG], stored);
    lanes.stepReplay(
        stored,
        (float) (weak - store.derivative(position, Lanes.WEAK)),
        (float) (strong - store.derivative(position, Lanes.STRONG)),
        store.sums(),
        ridgeTerms(stored));
    store.update(position, stored, weak, strong);
  }

  private double derivative(double margin, ScaledSample sample) {
    return sample.weight * loss.derivative(margin, sample.target);
  }

  /** For logistic loss, the second derivative follows from the first. */
  private float curvature(double derivative, ScaledSample sample) {
    double miss = Math.abs(derivative);
    return (float)
        (loss == Loss.SQUARED || miss == 0 ? sample.weight : miss * (1 - miss / sample.weight));
  }

  /** A penalty on the mean loss is that many times as strong on the summed loss, like a prior. */
  private float[] ridgeTerms(ScaledSample sample) {
    if (sample.size > ridgeTerms.length) {
      ridgeTerms = Capacity.atLeast(ridgeTerms, sample.size);
    }
    for (int i = 0; !ridge.isZero() && i < sample.size; i++) {
      ridgeTerms[i] = (float) (ridge.strength(sample.ids[i]) * samples);
    }
    return ridgeTerms;
  }

  @Override
  public boolean finish() {
    return false; // Every sample is learned from as it arrives.
  }

  @Override
  public double[] weights() {
    return lanes.weights(blend);
  }

  @Override
  public double[] evidence() {
    return IntStream.range(0, lanes.features())
        .mapToDouble(id -> lanes.evidence(id) + ridge.strength(id) * samples)
        .toArray();
  }

  /**
   * A rare feature is held back less by the lanes' priors than by the length of its first steps.
   */
  @Override
  public double prior() {
    return 1 / Lanes.longestStep(samples == 0 ? 1 : (double) entries / samples);
  }

  @Override
  public void absorb(Learner learner) {
    AutoLearner other = (AutoLearner) learner;
    samples += other.samples;
    entries += other.entries;
    lanes.absorb(other.lanes, (float) prior());
    store.absorb(other.store);
  }

  @Override
  public void write(ByteWriter out) {
    out.putLong(samples);
    out.putLong(entries);
    out.putDouble(replaysOwed);
    random.write(out);
    blend.write(out);
    lanes.write(out);
    store.write(out);
  }

  @Override
  public void restore(ByteReader in) {
    samples = in.getLong();
    entries = in.getLong();
    replaysOwed = in.getDouble();
    random.restore(in);
    blend.restore(in);
    lanes.restore(in);
    reserve(lanes.features());
    store.restore(in);
  }
}
