package dev.egret.jobs.internal;

import dev.egret.EgretException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Asks the brokers for a sign of life now and then. Kafka's consumer waits for a lost broker in
 * silence and without end, which is right only for a job that follows its topics.
 */
final class BrokerWatch implements Runnable {
  private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(20);
  private static final int MOST_FAILURES = 3;

  private final Inputs inputs;
  private final Console console;
  private long lastLook = System.nanoTime();
  private CompletableFuture<String> look = CompletableFuture.completedFuture("");
  private int failures;

  BrokerWatch(Inputs inputs, Console console) {
    this.inputs = inputs;
    this.console = console;
  }

  @Override
  public void run() {
    if (inputs.topics().isEmpty() || !look.isDone() || System.nanoTime() - lastLook < PAUSE_NANOS) {
      return;
    }
    String problem = look.join();
    failures = problem.isEmpty() ? 0 : failures + 1;
    if (failures == MOST_FAILURES && !inputs.follow()) {
      throw new EgretException(problem);
    }
    if (failures == 1) {
      console.warn(problem + "; waiting for it");
    }
    lastLook = System.nanoTime();
    look = CompletableFuture.supplyAsync(this::problem);
  }

  private String problem() {
    try {
      inputs.topics().forEach(input -> input.topic().partitions());
      return "";
    } catch (EgretException e) {
      return String.valueOf(e.getMessage());
    }
  }
}
