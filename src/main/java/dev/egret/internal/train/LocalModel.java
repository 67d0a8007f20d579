package dev.egret.internal.train;

import dev.egret.internal.features.BatchReader;
import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.learn.Estimate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One learner's answer to a {@link Mark}. It may share that learner's names, so it lasts only until
 * the learner's next batch.
 */
final class LocalModel implements ModelPart {
  final int learner;
  final Mark mark;
  final boolean changedAtEnd;
  final LearningCurve curve;
  final List<Estimate> estimates;

  /** The names and the schema, which all learners have alike, so that only the first sends them. */
  final @Nullable BatchReader batches;

  LocalModel(
      int learner,
      Mark mark,
      boolean changedAtEnd,
      LearningCurve curve,
      List<Estimate> estimates,
      @Nullable BatchReader batches) {
    this.learner = learner;
    this.mark = mark;
    this.changedAtEnd = changedAtEnd;
    this.curve = curve;
    this.estimates = estimates;
    this.batches = batches;
  }

  @Override
  public long sequence() {
    return mark.sequence();
  }

  @Override
  public void write(ByteWriter out) {
    out.putInt(learner);
    mark.write(out);
    out.putBoolean(changedAtEnd);
    curve.write(out);
    out.putInt(estimates.size());
    estimates.forEach(estimate -> estimate.write(out));
    out.putBoolean(batches != null);
    if (batches != null) {
      batches.write(out);
    }
  }

  static LocalModel read(ByteReader in) {
    return new LocalModel(
        in.getInt(),
        Mark.read(in),
        in.getBoolean(),
        LearningCurve.read(in),
        in.getList(Estimate::read),
        in.getBoolean() ? BatchReader.restore(in) : null);
  }
}
