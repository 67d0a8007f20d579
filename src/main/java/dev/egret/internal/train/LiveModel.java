package dev.egret.internal.train;

import dev.egret.EgretException;
import dev.egret.internal.features.BatchReader;
import dev.egret.internal.features.SampleBatch;
import dev.egret.internal.features.Spread;
import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.learn.AutoLearner;
import dev.egret.internal.learn.Direction;
import dev.egret.internal.learn.Egr;
import dev.egret.internal.learn.Estimate;
import dev.egret.internal.learn.GradientStore;
import dev.egret.internal.learn.Learner;
import dev.egret.internal.learn.Ridge;
import dev.egret.internal.learn.ScaledSample;
import dev.egret.internal.learn.Scaler;
import dev.egret.internal.model.Loss;
import java.util.Arrays;

/** A model while it learns: the names, the scaling and the learner, from the first batch on. */
final class LiveModel {
  // No sane weight on a scaled feature comes near this.
  private static final double DIVERGED = 1e15;
  private static final int ROWS_AHEAD = 8;

  private final Settings settings;
  private final Share share;
  private final Loss loss;
  private final BatchReader batches;
  private final Scaler scaler;
  private final Ridge ridge;
  private final GradientStore store;
  private final Learner learner;
  private final ScaledSample sample = new ScaledSample();

  LiveModel(Settings settings, Share share, BatchReader batches) {
    this.share = share;
    long seed = settings.seed() + share.index();
    this.settings = settings;
    this.batches = batches;
    loss = settings.loss();
    store = new GradientStore(settings.storeLimit(), share.count());
    scaler = new Scaler(batches.schema(), loss, store);
    ridge = new Ridge(settings.l2(), settings.standardize(), scaler);
    learner =
        settings.method() == Method.AUTO
            ? new AutoLearner(loss, ridge, store, settings.refits(), seed)
            : new Egr(
                loss,
                settings.method() == Method.EGR_SAG ? Direction.SAG : Direction.SAGA,
                settings.schedule(),
                settings.step(),
                ridge,
                store,
                seed);
  }

  SampleBatch open(byte[] message) {
    SampleBatch batch = batches.read(message);
    learner.reserve(batches.names().size());
    return batch;
  }

  /** Learns from one row, and returns the loss on it before that, in the target's units. */
  double learn(SampleBatch batch, int row) {
    if (row % ROWS_AHEAD == 0) {
      learner.expect(
          batch.ids, batch.starts[row], batch.starts[Math.min(batch.rows, row + ROWS_AHEAD)]);
    }
    double center = scaler.targetCenter();
    double scale = scaler.targetScale();
    scaler.scale(batch, row, sample);
    ridge.observe(sample);
    return loss.value(center + scale * learner.learn(sample), Spread.bounded(batch.targets[row]));
  }

  boolean finish() {
    return learner.finish();
  }

  Loss loss() {
    return loss;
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
    ridge.absorb(other.ridge);
    learner.absorb(other.learner);
    return this;
  }

  /** Returns the model as it stands. */
  Estimate estimate() {
    double[] weights = learner.weights();
    boolean sane = Arrays.stream(weights).allMatch(weight -> Math.abs(weight) < DIVERGED);
    scaler.unscale(weights);
    if (!sane || !Arrays.stream(weights).allMatch(Double::isFinite)) {
      throw new EgretException(
          "the model diverged, and is not published"
              + (settings.step().isPresent() ? ": lower --step, or leave it out" : ""));
    }
    return scaler.estimate(
        weights, share.count() > 1 ? learner.evidence() : new double[0], learner.prior());
  }

  void write(ByteWriter out) {
    batches.write(out);
    scaler.write(out);
    ridge.write(out);
    learner.write(out);
  }

  static LiveModel restore(Settings settings, Share share, ByteReader in) {
    LiveModel model = new LiveModel(settings, share, BatchReader.restore(in));
    model.scaler.restore(in);
    model.ridge.restore(in);
    model.learner.restore(in);
    return model;
  }
}
