package dev.egret.jobs.internal;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.HeartbeatManagerOptions;
import org.apache.flink.configuration.JobManagerOptions;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.configuration.RestOptions;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.configuration.WebOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.environment.LocalStreamEnvironment;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The cluster that a job runs on: the one that it was submitted to, or an embedded one. */
public final class Cluster {
  private static final String LOOPBACK = "127.0.0.1";
  private static final long POLL_MILLIS = 250;

  private final StreamExecutionEnvironment env;
  private final boolean embedded;

  Cluster(Scratch scratch) {
    StreamExecutionEnvironment found = StreamExecutionEnvironment.getExecutionEnvironment(strict());
    embedded = found instanceof LocalStreamEnvironment;
    env =
        embedded
            ? StreamExecutionEnvironment.createLocalEnvironment(embedded(scratch.folder()))
            : found;
  }

  private static Configuration strict() {
    Configuration config = new Configuration();
    config.set(PipelineOptions.GENERIC_TYPES, false);
    config.set(PipelineOptions.AUTO_GENERATE_UIDS, false);
    return config;
  }

  /** Returns the embedded cluster's configuration: on loopback, with its files in one folder. */
  public static Configuration embedded(Path scratch) {
    Configuration config = strict();
    config.set(RestOptions.BIND_ADDRESS, LOOPBACK);
    config.set(RestOptions.ADDRESS, LOOPBACK);
    config.set(JobManagerOptions.BIND_HOST, LOOPBACK);
    config.set(TaskManagerOptions.BIND_HOST, LOOPBACK);
    config.set(WebOptions.SUBMIT_ENABLE, false);
    config.set(CoreOptions.TMP_DIRS, scratch.toString());
    config.set(WebOptions.TMP_DIR, scratch.toString());
    // Progress travels with the heartbeats. In one process, a late one is no sign of a lost worker.
    config.set(HeartbeatManagerOptions.HEARTBEAT_INTERVAL, Duration.ofMillis(POLL_MILLIS));
    config.set(HeartbeatManagerOptions.HEARTBEAT_TIMEOUT, Duration.ofDays(1));
    return config;
  }

  StreamExecutionEnvironment env() {
    return env;
  }

  /**
   * Runs the job, showing its accumulators to {@code watcher} meanwhile.
   *
   * @return the final accumulators, or nothing if the job was submitted detached
   */
  Optional<Map<String, Object>> run(String jobName, Consumer<Map<String, Object>> watcher)
      throws Exception {
    JobClient job = env.executeAsync(jobName);
    if (!embedded && !env.getConfiguration().get(DeploymentOptions.ATTACHED)) {
      return Optional.empty();
    }
    CompletableFuture<JobExecutionResult> result = job.getJobExecutionResult();
    while (true) {
      try {
        return Optional.of(
            result.get(POLL_MILLIS, TimeUnit.MILLISECONDS).getAllAccumulatorResults());
      } catch (TimeoutException stillRunning) {
        peek(job).ifPresent(watcher);
      }
    }
  }

  private static Optional<Map<String, Object>> peek(JobClient job) throws InterruptedException {
    try {
      return Optional.of(job.getAccumulators().get(1, TimeUnit.SECONDS));
    } catch (ExecutionException | TimeoutException | IllegalStateException busyOrEnding) {
      return Optional.empty(); // The job's result tells what happened.
    }
  }
}
