package dev.egret.flink;

import dev.egret.EgretException;
import dev.egret.RejectedRow;
import dev.egret.Snapshot;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.jspecify.annotations.Nullable;

/** The streams that come out of a learner. */
public final class Training {
  private final DataStream<Snapshot> snapshots;
  private final @Nullable DataStream<Snapshot> refits;
  private final DataStream<RejectedRow> rejectedRows;

  Training(
      DataStream<Snapshot> snapshots,
      @Nullable DataStream<Snapshot> refits,
      DataStream<RejectedRow> rejectedRows) {
    this.refits = refits;
    this.snapshots = snapshots;
    this.rejectedRows = rejectedRows;
  }

  /** Returns the snapshots, in order. A bounded input ends with one that has seen every row. */
  public DataStream<Snapshot> snapshots() {
    return snapshots;
  }

  /**
   * Returns the sidecar's sparse models, each optimal on the samples that the learner then stored.
   *
   * @throws EgretException unless the options have {@link TrainingOptions#refit}
   */
  public DataStream<Snapshot> refits() {
    if (refits == null) {
      throw new EgretException("there are no refits without the option refit");
    }
    return refits;
  }

  /** Returns the rows that were skipped. */
  public DataStream<RejectedRow> rejectedRows() {
    return rejectedRows;
  }
}
