package dev.egret.jobs.internal;

import dev.egret.EgretException;
import dev.egret.connectors.internal.StateFile;
import dev.egret.flink.internal.LearnerGraph;
import dev.egret.internal.gate.GateReport;
import dev.egret.internal.train.Feeder;
import dev.egret.internal.train.RefitReport;
import dev.egret.internal.train.Settings;
import dev.egret.internal.train.StateParts;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * The main job: rows to snapshots. It checks all that it can before a cluster starts.
 *
 * @param join where the labels come from, unless the rows have them
 * @param state the file of {@code --state}
 */
record TrainingJob(
    Inputs inputs,
    @Nullable LabelJoin join,
    Publishing publishing,
    Settings settings,
    Recovery recovery,
    @Nullable StateFile state,
    Console console) {
  /** The prefix of the operators' uids. */
  static final String NAME = "egret";

  /** What a job reports at its end. */
  record Outcome(Reports reports, double seconds, String snapshot, boolean stopped) {}

  /** Runs the job to its end. Returns nothing if it was submitted detached. */
  Optional<Outcome> run(Scratch scratch) throws Exception {
    long start = System.nanoTime();
    try (recovery) {
      Map<String, Long> nextOffsets = check();
      Cluster cluster = new Cluster(scratch, recovery, console);
      build(cluster.env(), nextOffsets);
      console.progress("starting Flink");
      BrokerWatch brokers =
          new BrokerWatch(join == null ? inputs : inputs.withTopicsOf(join.labels()), console);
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
    if (state != null && (join != null || settings.isKeyed())) {
      throw new EgretException(
          "--state can't hold the keyed state of --key or --labels; use --follow with"
              + " --checkpoints");
    }
    if (join == null) {
      Preflight.checkHeaders(inputs, settings.data());
    } else {
      join.checkHeaders(inputs);
    }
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
    if (!continues && join == null) {
      Preflight.rehearse(inputs, settings.data());
    }
    if (state != null) {
      state.prepare();
      if (recovery.start().isEmpty()) {
        state.discard(settings.parallelism());
      }
    }
    publishing.outputs().prepare(continues, console);
    return earlier.nextOffsets();
  }

  private void build(StreamExecutionEnvironment env, Map<String, Long> nextOffsets)
      throws IOException {
    LearnerGraph graph = new LearnerGraph(NAME, settings, state);
    publishing.add(
        graph.train(
            join == null ? inputs.stream(env, graph, nextOffsets) : join.stream(env, graph, inputs),
            inputs.follow()));
  }

  private Outcome report(Cluster.Result result, double seconds) throws IOException {
    Reports reports = new Reports(result.accumulators());
    console.report(reports.input());
    reports.of(GateReport.class).ifPresent(console::report);
    RefitReport refits = reports.refits();
    if (refits.failure() != null) {
      console.warn("the last refit was not published: " + refits.failure());
    }
    if (result.stopped() && state != null) {
      console.warn(state.file() + " is unchanged, because the input was not read to its end");
    }
    return new Outcome(reports, seconds, publishing.outputs().currentName(), result.stopped());
  }
}
