package dev.egret.jobs.internal;

import dev.egret.connectors.RejectedRowSink;
import dev.egret.connectors.SnapshotSink;
import dev.egret.connectors.internal.InputFile;
import dev.egret.connectors.internal.Location;
import dev.egret.connectors.internal.ModelFolder;
import dev.egret.connectors.internal.OrderedFileSource;
import dev.egret.flink.Egret;
import dev.egret.flink.Training;
import dev.egret.flink.TrainingOptions;
import dev.egret.flink.internal.LatestValue;
import dev.egret.internal.features.InputReport;
import dev.egret.internal.io.Text;
import dev.egret.internal.train.Option;
import dev.egret.internal.train.Progress;
import dev.egret.internal.train.RefitReport;
import dev.egret.internal.train.Settings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The main job: files to snapshots. It checks all that it can before a cluster starts. */
final class TrainingJob {
  /** The prefix of the operators' uids. */
  static final String NAME = "egret";

  private final List<InputFile> files;
  private final List<Location> outputs;
  private final Map<Option, String> options;
  private final Console console;

  /** What a finished job reports. */
  record Outcome(
      Progress progress,
      InputReport input,
      RefitReport refits,
      double seconds,
      Location snapshot) {}

  static Location refitFolder(Location output) {
    return output.child("refit");
  }

  TrainingJob(
      List<InputFile> files, List<Location> outputs, Map<Option, String> options, Console console) {
    this.files = files;
    this.outputs = outputs;
    this.options = options;
    this.console = console;
  }

  Location rejectedFolder() {
    return outputs.get(0).child("rejected");
  }

  /** Runs the job to its end. Returns nothing if it was submitted detached. */
  Optional<Outcome> run(Scratch scratch) throws Exception {
    long start = System.nanoTime();
    Preflight.checkInput(files, new Settings(options).data());
    Preflight.checkOutputs(outputs, console);
    Cluster cluster = new Cluster(scratch);
    build(cluster.env());
    console.progress("starting Flink");
    Optional<Map<String, Object>> result = cluster.run("Egret: train", new ProgressLine(console));
    if (result.isEmpty()) {
      return Optional.empty();
    }
    InputReport input = reported(result.get(), InputReport.class).orElse(InputReport.EMPTY);
    console.report(input);
    RefitReport refits = reported(result.get(), RefitReport.class).orElse(RefitReport.NONE);
    if (refits.failure() != null) {
      console.warn("the last refit was not published: " + refits.failure());
    }
    Location folder = outputs.get(0);
    NavigableMap<Long, String> published = new ModelFolder(folder).snapshots();
    return Optional.of(
        new Outcome(
            reported(result.get(), Progress.class).orElse(Progress.NONE),
            input,
            refits,
            (System.nanoTime() - start) / 1e9,
            // A cluster's local folder may not be visible from here.
            published.isEmpty() ? folder : folder.child(published.lastEntry().getValue())));
  }

  static <T> Optional<T> reported(Map<String, Object> accumulators, Class<T> type) {
    return Optional.ofNullable(type.cast(accumulators.get(LatestValue.name(NAME, type))));
  }

  private void build(StreamExecutionEnvironment env) {
    Map<String, String> named = new HashMap<>();
    options.forEach((option, value) -> named.put(Text.spelling(option), value));
    Training training =
        Egret.train(
            env, new OrderedFileSource(files, List.of()), TrainingOptions.of(named).named(NAME));
    for (int i = 0; i < outputs.size(); i++) {
      String suffix = i == 0 ? "" : "-" + (i + 1);
      SnapshotSink.publish(
          training.snapshots(), outputs.get(i).address(), NAME + "-snapshots" + suffix);
      if (new Settings(options).refits()) {
        SnapshotSink.publish(
            training.refits(), refitFolder(outputs.get(i)).address(), NAME + "-refits" + suffix);
      }
    }
    RejectedRowSink.keep(training.rejectedRows(), rejectedFolder().address());
  }
}
