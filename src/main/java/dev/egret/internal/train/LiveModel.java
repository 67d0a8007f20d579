package dev.egret.internal.train;

import dev.egret.EgretException;
import dev.egret.internal.features.BatchReader;
import dev.egret.internal.features.BatchSink;
import dev.egret.internal.features.SampleBatch;
import dev.egret.internal.features.Spread;
import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.keys.KeyDealer;
import dev.egret.internal.learn.Estimate;
import dev.egret.internal.learn.GradientStore;
import dev.egret.internal.learn.Learner;
import dev.egret.internal.learn.Penalty;
import dev.egret.internal.learn.ScaledSample;
import dev.egret.internal.learn.Scaler;
import dev.egret.internal.model.Loss;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A model while it learns: the names, the scaling and the learner, from the first batch on. */
public final class LiveModel {
  // No sane weight on a scaled feature comes near this.
  private static final double DIVERGED = 1e15;
  private static final int ROWS_AHEAD = 8;

  private final Settings settings;
  private final Share share;
  private final Loss loss;
  private final BatchReader batches;
  private final Scaler scaler;
  private final Penalty penalty;
  private final GradientStore store;
  private final Learner learner;
  private final @Nullable KeyDealer keys;
  private final ScaledSample sample = new ScaledSample();

  public LiveModel(Settings settings, Share share, BatchReader batches) {
    this.share = share;
    long seed = settings.seed() + share.index();
    this.settings = settings;
    this.batches = batches;
    loss = settings.loss();
    store = new GradientStore(settings.storeLimit(), share.count());
    scaler = new Scaler(batches.schema(), loss, store);
    penalty = new Penalty(settings.streamingL1(), settings.l2(), settings.standardize(), scaler);
    learner = settings.method().learner(loss, penalty, store, settings.refits(), seed);
    learner.reserve(batches.names().size());
    keys = settings.isKeyed() ? new KeyDealer(batches, loss) : null;
  }

  SampleBatch open(byte[] message) {
    SampleBatch batch = batches.read(message);
    learner.reserve(batches.names().size());
    return batch;
  }

  /** Learns from one row, and returns the loss on it before that, in the target's units. */
  public double learn(SampleBatch batch, int row) {
    if (row % ROWS_AHEAD == 0) {
      learner.expect(
          batch.ids, batch.starts[row], batch.starts[Math.min(batch.rows, row + ROWS_AHEAD)]);
    }
    double center = scaler.targetCenter();
    double scale = scaler.targetScale();
    scaler.scale(batch, row, sample);
    penalty.observe(sample);
    double margin = center + scale * learner.learn(sample);
    if (keys != null) {
      keys.add(
          batch,
          row,
          IntStream.range(0, learner.outputs())
              .mapToDouble(output -> center + scale * learner.servedMargin(output))
              .toArray(),
          sample.weight());
    }
    return loss.value(margin, Spread.bounded(batch.targets[row]));
  }

  /** Hands over the rows since the last call, for each group of keys. */
  void flushKeyRows(BatchSink groups) {
    if (keys != null) {
      keys.flush(groups);
    }
  }

  public boolean finish() {
    return learner.finish();
  }

  public long evaluations() {
    return learner.evaluations();
  }

  BatchReader batches() {
    return batches;
  }

  GradientStore store() {
    return store;
  }

  /** Takes in another learner of the same stream, and returns this one. */
  LiveModel absorb(LiveModel other) {
    batches.absorb(other.batches);
    learner.reserve(batches.names().size());
    scaler.absorb(other.scaler);
    penalty.absorb(other.penalty);
    learner.absorb(other.learner);
    return this;
  }

  /**
   * Returns the model as it stands, by output.
   *
   * @throws EgretException if it has diverged
   */
  public List<Estimate> estimates() {
    return IntStream.range(0, learner.outputs()).mapToObj(this::estimate).toList();
  }

  private Estimate estimate(int output) {
    double[] weights = learner.weights(output);
    boolean sane = Arrays.stream(weights).allMatch(weight -> Math.abs(weight) < DIVERGED);
    scaler.unscale(weights);
    if (!sane || !Arrays.stream(weights).allMatch(Double::isFinite)) {
      throw new EgretException(
          "the model diverged, and is not published"
              + (settings.method().step().isPresent() ? ": lower --step, or leave it out" : ""));
    }
    return scaler.estimate(
        weights, share.count() > 1 ? learner.evidence(output) : new double[0], learner.prior());
  }

  void write(ByteWriter out) {
    batches.write(out);
    scaler.write(out);
    penalty.write(out);
    learner.write(out);
  }

  static LiveModel restore(Settings settings, Share share, ByteReader in) {
    LiveModel model = new LiveModel(settings, share, BatchReader.restore(in));
    model.scaler.restore(in);
    model.penalty.restore(in);
    model.learner.restore(in);
    return model;
  }
}
