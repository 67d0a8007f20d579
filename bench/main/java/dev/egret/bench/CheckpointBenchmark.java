package dev.egret.bench;

import dev.egret.jobs.internal.ClickStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** 16 million clicks with a checkpoint every 10 seconds and with none, in alternating runs. */
final class CheckpointBenchmark {
  private static final int COPIES = 8;
  private static final int ROUNDS = 4;

  private CheckpointBenchmark() {}

  static void run(Path scratch) throws IOException {
    Path file = scratch.resolve("clicks.csv");
    Clicks.stream().write(file, Clicks.ROWS);
    train(file, 1, "--checkpoints", scratch.resolve("checkpoints"), "--checkpoint-every", "1s");
    Series without = new Series();
    Series cost = new Series();
    for (int round = 0; round < ROUNDS; round++) {
      double plain = train(file, COPIES);
      double checkpointed = train(file, COPIES, "--checkpoints", scratch.resolve("checkpoints"));
      without.add(plain);
      cost.add(100 * (1 - plain / checkpointed));
    }
    System.out.println(
        "Seconds without checkpoints: "
            + without.summary()
            + "; throughput lost with them, in %: "
            + cost.summary());
  }

  private static double train(Path file, int copies, Object... flags) {
    List<Object> command =
        new ArrayList<>(
            List.of(
                "train", "--label", ClickStream.LABEL, "--output", file.resolveSibling("model")));
    IntStream.range(0, copies).forEach(copy -> command.addAll(List.of("--input", file)));
    command.addAll(List.of(flags));
    return Commands.run(command.toArray()).number("seconds");
  }
}
