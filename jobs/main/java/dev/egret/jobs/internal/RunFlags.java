package dev.egret.jobs.internal;

import dev.egret.connectors.internal.CheckpointFolder;
import dev.egret.connectors.internal.Location;
import dev.egret.internal.train.Interval;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** The flags that say how long a Flink job runs, and how it recovers. */
final class RunFlags {
  @CommandLine.Option(
      names = "--follow",
      description = "Go on reading topics and watching folders until stopped.")
  private boolean follow;

  @CommandLine.Option(
      names = "--checkpoints",
      paramLabel = "DIR",
      description = "Keep checkpoints here. After a crash or a stop, the same command resumes.")
  private @Nullable String checkpoints;

  @CommandLine.Option(
      names = "--checkpoint-every",
      paramLabel = "DURATION",
      description = "Default: 10s with --checkpoints, and else as the cluster is configured.")
  private @Nullable String every;

  @CommandLine.Option(
      names = "--savepoint",
      paramLabel = "PATH",
      description = "Start from this savepoint or checkpoint.")
  private @Nullable String savepoint;

  boolean follow() {
    return follow;
  }

  Recovery recovery() {
    return new Recovery(
        checkpoints == null ? null : new CheckpointFolder(Location.of(checkpoints)),
        every == null ? null : Interval.duration("--checkpoint-every", every),
        savepoint == null ? null : Location.of(savepoint));
  }
}
