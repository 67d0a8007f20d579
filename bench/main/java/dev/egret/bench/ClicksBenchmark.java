package dev.egret.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.egret.Snapshot;
import dev.egret.internal.io.Json;
import dev.egret.jobs.internal.ClickStream;
import dev.egret.jobs.internal.Main;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Text to snapshot through Flink, beside Vowpal Wabbit, in alternating runs of one warm JVM. */
final class ClicksBenchmark {
  private static final int WARM_UP_ROUNDS = 2;
  private static final int ROUNDS = 5;

  // From the fewest bits that hold the names, which is fastest, to few collisions and a tuned rate.
  private static final List<String> VW_OPTIONS = List.of("-b 19", "-b 22", "-b 22 -l 0.25");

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
    for (int round = 0; round < WARM_UP_ROUNDS; round++) {
      train(file, model);
    }
    vw.learn(VW_OPTIONS.get(0));
    for (int round = 1; round <= ROUNDS; round++) {
      System.err.println("round " + round + " of " + ROUNDS);
      Timed<Double> egret = Timed.of(() -> train(file, model));
      contenders.computeIfAbsent("Egret", name -> new Contender()).add(egret, egret);
      for (String options : VW_OPTIONS) {
        contenders
            .computeIfAbsent("vw-jni " + options, name -> new Contender())
            .add(vw.learn(options), egret);
      }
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

  /**
   * Runs the whole command: the checks, a new minicluster, the file, and the published snapshot.
   */
  private static double train(Path file, Path model) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    if (Main.run(Clicks.trainCommand(file, model), out, err) != 0) {
      throw new IllegalStateException(err.toString(UTF_8));
    }
    return Json.read(out.toByteArray()).number("progressive_loss");
  }
}
