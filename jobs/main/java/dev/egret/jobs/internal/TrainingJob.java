package dev.egret.jobs.internal;

import dev.egret.EgretException;
import dev.egret.Snapshot;
import dev.egret.connectors.RejectedRowSink;
import dev.egret.connectors.internal.ModelFolder;
import dev.egret.connectors.internal.ModelStore;
import dev.egret.connectors.internal.StateFile;
import dev.egret.connectors.internal.StoreSink;
import dev.egret.flink.internal.LatestValue;
import dev.egret.flink.internal.LearnerGraph;
import dev.egret.internal.features.InputReport;
import dev.egret.internal.train.Feeder;
import dev.egret.internal.train.Progress;
import dev.egret.internal.train.RefitReport;
import dev.egret.internal.train.Settings;
import dev.egret.internal.train.StateParts;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The main job: rows to snapshots. It checks all that it can before a cluster starts.
 *
 * @param state the file of {@code --state}
 */
record TrainingJob(
    Inputs inputs,
    Outputs outputs,
    Settings settings,
    Recovery recovery,
    @Nullable StateFile state,
    Console console) {
  /** The prefix of the operators' uids. */
  static final String NAME = "egret";

  /** What a job reports at its end. */
  record Outcome(
      Progress progress,
      InputReport input,
      RefitReport refits,
      double seconds,
      String snapshot,
      boolean stopped) {}

  /** Runs the job to its end. Returns nothing if it was submitted detached. */
  Optional<Outcome> run(Scratch scratch) throws Exception {
    long start = System.nanoTime();
    try (recovery) {
      Map<String, Long> nextOffsets = check();
      Cluster cluster = new Cluster(scratch, recovery, console);
      build(cluster.env(), nextOffsets);
      console.progress("starting Flink");
      BrokerWatch brokers = new BrokerWatch(inputs, console);
      Optional<Cluster.Result> result =
          cluster.run("Egret: train", new ProgressLine(console).andThen(unused -> brokers.run()));
      if (result.isEmpty()) {
        return Optional.empty();
      }
      boolean stopped =
          result.get().stopped() || inputs.follow() || (state != null && !state.hasParts());
      if (!stopped) {
        if (state != null) {
          state.commit(settings.parallelism());
        }
        recovery.finished();
      }
      return Optional.of(
          report(
              new Cluster.Result(result.get().accumulators(), stopped),
              (System.nanoTime() - start) / 1e9));
    } finally {
      if (state != null && !recovery.keepsCheckpoints()) {
        state.discard(settings.parallelism());
      }
    }
  }

  /** Returns where the state file says that each partition goes on. */
  private Map<String, Long> check() throws IOException {
    if (state != null && (inputs.follow() || Cluster.isDetached())) {
      throw new EgretException(
          "--state is written at the end of the input, so it needs an attached run without"
              + " --follow; use --checkpoints");
    }
    Preflight.checkHeaders(inputs, settings.data());
    Feeder earlier = new Feeder(settings, 1, delivery -> {}, row -> {});
    List<byte[][]> saved =
        state == null ? List.of() : state.load(part -> part == StateParts.FEEDER);
    saved.forEach(earlier::restore);
    recovery.prepare(Cluster.isEmbedded(), console);
    boolean continues = !saved.isEmpty() || recovery.start().isPresent();
    if (state != null && !saved.isEmpty() && recovery.start().isEmpty()) {
      console.note(
          "Going on from "
              + state.file()
              + "; the counts include its rows, and every file given is learned as new.");
    }
    if (!continues) {
      Preflight.rehearse(inputs, settings.data());
    }
    if (state != null) {
      state.prepare();
      if (recovery.start().isEmpty()) {
        state.discard(settings.parallelism());
      }
    }
    outputs.prepare(continues, console);
    for (ModelStore store : outputs.stores()) {
      if (settings.refits() && !(store instanceof ModelFolder)) {
        store.refits().prepare();
      }
    }
    return earlier.nextOffsets();
  }

  private void build(StreamExecutionEnvironment env, Map<String, Long> nextOffsets) {
    LearnerGraph graph = new LearnerGraph(NAME, settings, state);
    LearnerGraph.Streams streams =
        graph.train(inputs.stream(env, graph, nextOffsets), inputs.follow());
    DataStream<Snapshot> refits = streams.refits();
    for (int i = 0; i < outputs.stores().size(); i++) {
      String suffix = i == 0 ? "" : "-" + (i + 1);
      StoreSink.add(streams.snapshots(), outputs.stores().get(i), NAME + "-snapshots" + suffix);
      if (refits != null) {
        StoreSink.add(refits, outputs.stores().get(i).refits(), NAME + "-refits" + suffix);
      }
    }
    outputs
        .rejected()
        .ifPresent(folder -> RejectedRowSink.keep(streams.rejectedRows(), folder.address()));
  }

  private Outcome report(Cluster.Result result, double seconds) throws IOException {
    InputReport input =
        reported(result.accumulators(), InputReport.class).orElse(InputReport.EMPTY);
    console.report(input);
    RefitReport refits =
        reported(result.accumulators(), RefitReport.class).orElse(RefitReport.NONE);
    if (refits.failure() != null) {
      console.warn("the last refit was not published: " + refits.failure());
    }
    if (result.stopped() && state != null) {
      console.warn(state.file() + " is unchanged, because the input was not read to its end");
    }
    return new Outcome(
        progress(result.accumulators()),
        input,
        refits,
        seconds,
        outputs.currentName(),
        result.stopped());
  }

  static <T> Optional<T> reported(Map<String, Object> accumulators, Class<T> type) {
    return LatestValue.among(accumulators, NAME, type).findFirst();
  }

  static Progress progress(Map<String, Object> accumulators) {
    return LatestValue.among(accumulators, NAME, Progress.class)
        .reduce(Progress::plus)
        .orElse(Progress.NONE);
  }
}
