package dev.egret.connectors;

import dev.egret.Snapshot;
import dev.egret.connectors.internal.FolderSink;
import dev.egret.connectors.internal.Location;
import dev.egret.connectors.internal.ModelFolder;
import org.apache.flink.streaming.api.datastream.DataStream;

/**
 * Publishes snapshots to a model folder, numbered on from the highest that it holds.
 *
 * <p>A snapshot appears whole or not at all. With checkpoints on, it appears once, when its
 * checkpoint completes, so none is ever taken back; without them it appears at once. A run keeps
 * its five newest snapshots, and never deletes another run's. A folder takes one run at a time.
 */
public final class SnapshotSink {
  private SnapshotSink() {}

  /**
   * Adds the sink to the job. Enable checkpoints, if at all, before this call.
   *
   * @param folder a local path or a Flink file-system URI
   */
  public static void publish(DataStream<Snapshot> snapshots, String folder) {
    publish(snapshots, folder, "egret-snapshots");
  }

  /** Adds the sink under a uid of its own, as a job with several needs. */
  public static void publish(DataStream<Snapshot> snapshots, String folder, String uid) {
    boolean checkpointed =
        snapshots.getExecutionEnvironment().getCheckpointConfig().isCheckpointingEnabled();
    snapshots
        .sinkTo(new FolderSink(new ModelFolder(Location.of(folder)), checkpointed))
        .uid(uid)
        .name(uid)
        .setParallelism(1);
  }
}
