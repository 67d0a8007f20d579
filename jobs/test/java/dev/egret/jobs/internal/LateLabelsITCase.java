package dev.egret.jobs.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.egret.Scorer;
import dev.egret.Snapshot;
import dev.egret.connectors.SnapshotSink;
import dev.egret.flink.Egret;
import dev.egret.flink.LateLabels;
import dev.egret.flink.PublishGate;
import dev.egret.flink.Sample;
import dev.egret.flink.TrainingOptions;
import dev.egret.flink.internal.LearnerGraph;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.io.JsonObject;
import dev.egret.internal.labels.Fate;
import dev.egret.internal.labels.JoinCounts;
import dev.egret.internal.train.Settings;
import dev.egret.testing.InMemoryRun;
import dev.egret.testing.Prerequisites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

@Timeout(180)
class LateLabelsITCase {
  private static final String FLAGS = "--id id --time time --wait 10m --lateness 2m";

  @TempDir Path folder;

  private record Line(double arrival, String text) {}

  private Path write(String name, String header, List<Line> lines) throws IOException {
    return Files.write(
        folder.resolve(name),
        Stream.concat(
                Stream.of(header),
                lines.stream().sorted(Comparator.comparingDouble(Line::arrival)).map(Line::text))
            .toList());
  }

  private static double loss(Path model) {
    return Cli.ok(
            "evaluate --json --positive >50K --model",
            model,
            "--input",
            Prerequisites.shared("data/adult-test.csv"))
        .json()
        .number("loss");
  }

  @Test
  void impressionsAndDelayedClicksGiveTheJoinedFilesLossAcrossFailures() throws Exception {
    Path joined = Prerequisites.shared("data/adult-train.csv");
    List<String> lines = Files.readAllLines(joined);
    List<Line> impressions = new ArrayList<>();
    List<Line> clicks = new ArrayList<>();
    Random random = new Random(1);
    for (int id = 1; id < lines.size(); id++) {
      long time = 1_700_000_000L + id;
      String line = lines.get(id);
      impressions.add(
          new Line(
              time + 120 * random.nextDouble(),
              id + "," + time + "," + line.substring(0, line.lastIndexOf(','))));
      long clicked = time + random.nextInt(630) - 30;
      if (line.endsWith(">50K")) {
        clicks.add(
            new Line(
                clicked + 120 * random.nextDouble(), Instant.ofEpochSecond(clicked) + "," + id));
      }
    }
    Path rows =
        write("impressions.csv", "id,time," + lines.get(0).replace(",income", ""), impressions);
    Path labels = write("clicks.csv", "time,id", clicks);
    Cli.ok("train --label income --input", joined, "--output", folder.resolve("joined"));

    JsonObject counts =
        Cli.ok(
                "train --json --label income",
                FLAGS,
                "--input",
                rows,
                "--labels",
                labels,
                "--output",
                folder.resolve("split"))
            .json()
            .object("labels");
    JoinCounts afterFailures = trainWithFailures(rows, labels);

    assertThat(counts.number("labelled_rows"))
        .isEqualTo(clicks.size())
        .isEqualTo(afterFailures.of(Fate.LABELLED_ROWS));
    assertThat(counts.number("unlabelled_rows"))
        .isEqualTo(impressions.size() - clicks.size())
        .isEqualTo(afterFailures.of(Fate.UNLABELLED_ROWS));
    assertThat(Saboteur.FAILED_AT).hasSize(Saboteur.FAILURES);
    for (String model : List.of("split", "restored")) {
      assertThat(loss(folder.resolve(model)))
          .isCloseTo(loss(folder.resolve("joined")), withinPercentage(1));
    }
  }

  private JoinCounts trainWithFailures(Path rows, Path labels) throws Exception {
    Settings settings = InMemoryRun.settings("label=income snapshot-every=500");
    StreamExecutionEnvironment env =
        MiniClusters.env(
            MiniClusters.withCheckpoints(folder.resolve("checkpoints"), Duration.ofMillis(20)));
    try (Scratch scratch = new Scratch()) {
      LabelJoin join =
          CommandLine.populateCommand(
                  new LabelFlags(), Cli.words(FLAGS, "--labels", labels).toArray(String[]::new))
              .open(
                  settings,
                  new Sources(scratch, new KafkaFlag(), new Console(System.out, System.err)),
                  false);
      LearnerGraph graph = new LearnerGraph(TrainingJob.NAME, settings, null);
      DataStream<RowBlock> labelled = join.stream(env, graph, Inputs.of(rows));
      SnapshotSink.publish(
          Saboteur.after(graph.train(labelled, false).snapshots()),
          folder.resolve("restored").toString());
      return new Reports(env.execute().getAllAccumulatorResults())
          .of(JoinCounts.class)
          .orElseThrow();
    }
  }

  @Test
  void oddLabelsAreCountedAndBadRowsKept() throws IOException {
    Path rows =
        Files.writeString(
            folder.resolve("rows.csv"),
            "id,time,x\na,0,1\nb,1,2\nc,2,3\nd,soon,4\n,3,5\ne,3,6\nf,3,7\n");
    Path labels =
        Files.writeString(
            folder.resolve("labels.jsonl"),
            "{\"id\":\"a\",\"time\":5,\"label\":7}\n".repeat(2)
                + "{\"id\":\"b\",\"time\":700,\"label\":1}\n"
                + "{\"id\":\"z\",\"time\":700,\"label\":1}\n");

    Cli trained =
        Cli.ok(
            "train --loss squared",
            FLAGS,
            "--input",
            rows,
            "--labels",
            labels,
            "--output",
            folder.resolve("model"));

    assertThat(trained.out())
        .contains(
            "1 labelled row, 4 unlabelled rows, 1 duplicate label, 1 late label, 1 orphan label");
    assertThat(trained.err())
        .contains(
            "rows.csv:5: column 'time' is neither an epoch number nor ISO 8601: 'soon'",
            "rows.csv:6: the row has no 'id'");
    assertThat(folder.resolve("model/rejected").toFile().listFiles()[0])
        .content()
        .contains("d,soon,4");
    Cli.run(
            "train --id key --time time --wait 1h --input",
            rows,
            "--labels",
            labels,
            "--output",
            folder)
        .assertMistake("has no column 'key' for --id");
    Path headless = Files.writeString(folder.resolve("headless.csv"), "a,160\nb,400\n");
    Cli.run("train", FLAGS, "--input", rows, "--labels", headless, "--output", folder)
        .assertMistake("not a header: add a header");
    Cli.run("train --wait 1h --input", rows, "--output", folder).assertMistake("need --labels");
    Cli.run("train --unlabelled drop", FLAGS, "--input", rows, "--labels", rows, "--output", folder)
        .assertMistake("--label");
  }

  @Test
  void theJavaApiJoinsAndGates() throws Exception {
    StreamExecutionEnvironment env = MiniClusters.env(MiniClusters.config());
    DataStream<Long> ids =
        env.fromSequence(0, 999)
            .uid("ids")
            .assignTimestampsAndWatermarks(
                WatermarkStrategy.<Long>forMonotonousTimestamps()
                    .withTimestampAssigner((id, unused) -> id))
            .uid("times");
    DataStream<Sample> samples =
        LateLabels.within(Duration.ofSeconds(1))
            .join(
                ids.map(id -> Tuple2.of("" + id, Sample.of(0, Map.of("odd", id % 2))))
                    .returns(Types.TUPLE(Types.STRING, TypeInformation.of(Sample.class)))
                    .uid("rows"),
                ids.filter(id -> id % 2 == 1)
                    .uid("odd")
                    .map(id -> Tuple2.of("" + id, "1"))
                    .returns(Types.TUPLE(Types.STRING, Types.STRING))
                    .uid("labels"));
    List<Sample> trusted = List.of(Sample.of(1, Map.of("odd", 1)), Sample.of(0, Map.of("odd", 0)));
    SnapshotSink.publish(
        PublishGate.on(Egret.train(samples, TrainingOptions.defaults()).snapshots(), trusted)
            .passed(),
        folder.toString());
    env.execute();

    assertThat(Snapshot.read(folder).samples()).isEqualTo(1000);
    assertThat(Scorer.load(folder).predict(Map.of("odd", 1))).isGreaterThan(0.9);
    assertThat(Scorer.load(folder).predict(Map.of("odd", 0))).isLessThan(0.1);
  }
}
