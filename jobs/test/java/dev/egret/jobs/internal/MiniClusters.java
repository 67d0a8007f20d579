package dev.egret.jobs.internal;

import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Environments on a new minicluster, as strict about types and uids as production. */
final class MiniClusters {
  private MiniClusters() {}

  static Configuration config() {
    return Cluster.embedded(Path.of(System.getProperty("java.io.tmpdir")));
  }

  static Configuration withCheckpoints(Path folder, Duration interval) {
    Configuration config = config();
    config.set(CheckpointingOptions.CHECKPOINTING_INTERVAL, interval);
    config.set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, folder.toUri().toString());
    config.set(RestartStrategyOptions.RESTART_STRATEGY, "fixed-delay");
    config.set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_ATTEMPTS, 10);
    config.set(RestartStrategyOptions.RESTART_STRATEGY_FIXED_DELAY_DELAY, Duration.ZERO);
    return config;
  }

  static StreamExecutionEnvironment env(Configuration config) {
    return StreamExecutionEnvironment.createLocalEnvironment(1, config);
  }

  /** Waits for the job's end too, since its sinks may write until then. */
  static void cancel(JobClient job) {
    CompletableFuture.allOf(job.getJobExecutionResult(), job.cancel())
        .handle((done, cancellation) -> true)
        .join();
  }

  /** Waits for a condition; the test's own timeout bounds the wait. */
  static void await(Callable<Boolean> condition) throws Exception {
    while (!condition.call()) {
      Thread.sleep(20);
    }
  }
}
