package dev.egret.bench;

import dev.egret.Snapshot;
import dev.egret.connectors.internal.InputFile;
import dev.egret.internal.input.ReadOptions;
import dev.egret.internal.train.Delivery;
import dev.egret.internal.train.Feeder;
import dev.egret.internal.train.Merger;
import dev.egret.internal.train.ModelPart;
import dev.egret.internal.train.Option;
import dev.egret.internal.train.Settings;
import dev.egret.internal.train.Share;
import dev.egret.internal.train.Trainer;
import dev.egret.jobs.internal.ClickStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What each stage of the job costs by itself, on one thread and without Flink, on the clicks. */
final class StagesBenchmark {
  private static final int ROUNDS = 3;
  private static final int MANY = 16;
  private static final Settings SETTINGS = new Settings(Map.of(Option.LABEL, ClickStream.LABEL));

  private final Map<String, Series> figures = new LinkedHashMap<>();

  private StagesBenchmark() {}

  static void run(Path scratch) throws Exception {
    Path file = scratch.resolve("clicks.csv");
    Clicks.stream().write(file, Clicks.ROWS);
    StagesBenchmark stages = new StagesBenchmark();
    for (int round = 0; round < ROUNDS; round++) {
      stages.measure(file, 1);
      stages.measure(file, MANY);
    }
    stages.figures.forEach((name, series) -> System.out.println(name + ": " + series.summary()));
  }

  private void note(String name, int learners, double value) {
    figures.computeIfAbsent(learners + " learner(s), " + name, unused -> new Series()).add(value);
  }

  private void measure(Path file, int count) throws Exception {
    List<Delivery> deliveries = new ArrayList<>();
    Feeder feeder = new Feeder(SETTINGS, count, deliveries::add, row -> {});
    Timed<Boolean> parsing =
        Timed.of(
            () ->
                InputFile.readAll(
                    InputFile.list(List.of(file.toString()), ReadOptions.DETECTED),
                    block -> {
                      feeder.accept(block);
                      return true;
                    }));
    feeder.finish();
    note("reading and parsing, microseconds a row", count, 1e6 * parsing.seconds() / Clicks.ROWS);
    note(
        "sent to learners, bytes a row",
        count,
        deliveries.stream().mapToDouble(each -> each.batch().length).sum() / Clicks.ROWS);

    List<byte[]> models = new ArrayList<>();
    Trainer.Outputs outputs =
        new Trainer.Outputs(
            model -> models.add(model.toBytes()), rows -> {}, request -> {}, state -> {});
    List<Trainer> trainers =
        IntStream.range(0, count)
            .mapToObj(index -> new Trainer(SETTINGS, new Share(index, count), outputs))
            .toList();
    Timed<Integer> learning =
        Timed.of(
            () ->
                deliveries.stream()
                    .mapToInt(each -> trainers.get(each.learner()).accept(each))
                    .sum());
    note("learning, microseconds a row", count, 1e6 * learning.seconds() / learning.result());

    List<Snapshot> snapshots = new ArrayList<>();
    Merger merger = new Merger(SETTINGS, count, snapshots::add);
    Timed<Snapshot> merging =
        Timed.of(
            () -> {
              models.forEach(model -> merger.accept(ModelPart.fromBytes(model)));
              return snapshots.get(0);
            });
    note("merging and writing a snapshot, seconds", count, merging.seconds());
    note("snapshot, MB", count, merging.result().toBytes().length / 1e6);
    note(
        "checkpoint, MB",
        count,
        Stream.concat(Stream.<byte[][]>of(feeder.state()), trainers.stream().map(Trainer::state))
                .flatMap(Arrays::stream)
                .mapToDouble(chunk -> chunk.length)
                .sum()
            / 1e6);
  }
}
