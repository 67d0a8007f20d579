package dev.egret.jobs.internal;

import java.net.URI;
import org.apache.flink.api.common.RuntimeExecutionMode;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExecutionOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.LocalStreamEnvironment;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * A cluster for a series of batch jobs: the one that the program was submitted to, or an embedded
 * one. Flink's public API starts a new cluster for each local job, which would lose the cached
 * input; so this class starts a {@code MiniCluster} itself.
 */
final class BatchSession {
  private BatchSession() {}

  /** Work that submits jobs. */
  interface Driver<T> {
    T drive(StreamExecutionEnvironment env) throws Exception;
  }

  static <T> T run(Scratch scratch, int slots, Driver<T> driver) throws Exception {
    Configuration batch = new Configuration();
    batch.set(ExecutionOptions.RUNTIME_MODE, RuntimeExecutionMode.BATCH);
    batch.set(PipelineOptions.GENERIC_TYPES, false);
    StreamExecutionEnvironment found = StreamExecutionEnvironment.getExecutionEnvironment(batch);
    if (!(found instanceof LocalStreamEnvironment)) {
      try {
        return driver.drive(found);
      } finally {
        found.close(); // Frees the cached input.
      }
    }
    MiniCluster cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(Cluster.embedded(scratch.folder()))
                .setNumSlotsPerTaskManager(
                    Math.min(slots, Runtime.getRuntime().availableProcessors()))
                .withRandomPorts()
                .build());
    try {
      cluster.start();
      URI rest = cluster.getRestAddress().get();
      return driver.drive(
          StreamExecutionEnvironment.createRemoteEnvironment(
              rest.getHost(), rest.getPort(), batch));
    } finally {
      cluster.close();
    }
  }
}
