package dev.egret.flink;

import dev.egret.RejectedRow;
import dev.egret.Snapshot;
import org.apache.flink.streaming.api.datastream.DataStream;

/** The streams that come out of a learner. */
public final class Training {
  private final DataStream<Snapshot> snapshots;
  private final DataStream<RejectedRow> rejectedRows;

  Training(DataStream<Snapshot> snapshots, DataStream<RejectedRow> rejectedRows) {
    this.snapshots = snapshots;
    this.rejectedRows = rejectedRows;
  }

  /** Returns the snapshots, in order. A bounded input ends with one that has seen every row. */
  public DataStream<Snapshot> snapshots() {
    return snapshots;
  }

  /** Returns the rows that were skipped. */
  public DataStream<RejectedRow> rejectedRows() {
    return rejectedRows;
  }
}
