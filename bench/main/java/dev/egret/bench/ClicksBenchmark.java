package dev.egret.bench;

import dev.egret.Snapshot;
import dev.egret.connectors.FileRowSource;
import dev.egret.connectors.SnapshotSink;
import dev.egret.flink.Egret;
import dev.egret.flink.Training;
import dev.egret.flink.TrainingOptions;
import dev.egret.flink.internal.LatestValue;
import dev.egret.internal.train.Progress;
import dev.egret.jobs.internal.ClickStream;
import dev.egret.jobs.internal.Cluster;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Text to snapshot on a running cluster, beside Vowpal Wabbit, in alternating runs of one JVM. */
final class ClicksBenchmark {
  private static final int WARM_UP_ROUNDS = 2;
  private static final int ROUNDS = 7;

  // The fewest bits that hold the names are the fastest; more bits give the lowest loss.
  private static final List<String> VW_OPTIONS = List.of("-b 19", "-b 24");

  private ClicksBenchmark() {}

  private static final class Contender {
    final Series rate = new Series();
    final Series cpu = new Series();
    final Series egretsLead = new Series();
    double loss;

    void add(Timed<Double> run, Timed<Double> egret) {
      rate.add(Clicks.ROWS / run.seconds() / 1e6);
      cpu.add(run.cpuSeconds());
      egretsLead.add(run.seconds() / egret.seconds());
      loss = run.result();
    }
  }

  static void run(Path scratch) throws Exception {
    Path file = scratch.resolve("clicks.csv");
    ClickStream clicks = Clicks.stream();
    clicks.write(file, Clicks.ROWS);
    VowpalWabbit vw = new VowpalWabbit(file);
    Path model = scratch.resolve("model");
    Map<String, Contender> contenders = new LinkedHashMap<>();
    MiniCluster cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(Cluster.embedded(scratch))
                .withRandomPorts()
                .build());
    try {
      cluster.start();
      for (int round = 0; round < WARM_UP_ROUNDS; round++) {
        train(cluster, file, model);
      }
      vw.learn(VW_OPTIONS.get(0));
      for (int round = 1; round <= ROUNDS; round++) {
        System.err.println("round " + round + " of " + ROUNDS);
        Timed<Double> egret = Timed.of(() -> train(cluster, file, model));
        contenders.computeIfAbsent("Egret", name -> new Contender()).add(egret, egret);
        for (String options : VW_OPTIONS) {
          contenders
              .computeIfAbsent("vw-jni " + options, name -> new Contender())
              .add(vw.learn(options), egret);
        }
      }
    } finally {
      cluster.close();
    }
    System.out.printf(
        Locale.ROOT,
        "%,d rows, %,d names; the true model's loss is %.4f.%n%n",
        Clicks.ROWS,
        Snapshot.read(model).weights().size(),
        clicks.bestLoss());
    System.out.println(
        "| | million rows/s | Egret's speed over it | CPU seconds | progressive loss |");
    System.out.println("|---|---|---|---|---|");
    contenders.forEach(
        (name, c) ->
            System.out.printf(
                Locale.ROOT,
                "| %s | %s | %s | %.1f | %.4f |%n",
                name,
                c.rate.summary(),
                c.egretsLead.summary(),
                c.cpu.median(),
                c.loss));
  }

  /** Builds the job, submits it, and waits until its snapshot is published. */
  private static double train(MiniCluster cluster, Path file, Path model) throws Exception {
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    Training training =
        Egret.train(
            env,
            FileRowSource.of(file.toString()),
            TrainingOptions.defaults().label(ClickStream.LABEL));
    SnapshotSink.publish(training.snapshots(), model.toString());
    Map<String, Object> reported =
        cluster.executeJobBlocking(env.getStreamGraph().getJobGraph()).getAllAccumulatorResults();
    return LatestValue.among(reported, "egret", Progress.class)
        .findFirst()
        .orElseThrow()
        .progressiveLoss();
  }
}
