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
public final class LocalModel {
  final int learner;
  final Mark mark;
  final boolean changedAtEnd;
  final Tally tally;
  final List<Estimate> estimates;

  /** The names and the schema, which all learners have alike, so that only the first sends them. */
  final @Nullable BatchReader batches;

  LocalModel(
      int learner,
      Mark mark,
      boolean changedAtEnd,
      Tally tally,
      List<Estimate> estimates,
      @Nullable BatchReader batches) {
    this.learner = learner;
    this.mark = mark;
    this.changedAtEnd = changedAtEnd;
    this.tally = tally;
    this.estimates = estimates;
    this.batches = batches;
  }

  public byte[] toBytes() {
    ByteWriter out = new ByteWriter();
    out.putInt(learner);
    mark.write(out);
    out.putBoolean(changedAtEnd);
    tally.write(out);
    out.putInt(estimates.size());
    estimates.forEach(estimate -> estimate.write(out));
    out.putBoolean(batches != null);
    if (batches != null) {
      batches.write(out);
    }
    return out.toBytes();
  }

  public static LocalModel fromBytes(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    return new LocalModel(
        in.getInt(),
        Mark.read(in),
        in.getBoolean(),
        Tally.read(in),
        in.getList(Estimate::read),
        in.getBoolean() ? BatchReader.restore(in) : null);
  }
}
