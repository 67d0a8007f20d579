package dev.egret.flink.internal;

import org.apache.flink.api.common.operators.ProcessingTimeService;

/** Repeats work on an operator's own thread, with a fixed pause between runs. */
final class Ticks {
  private Ticks() {}

  // Flink itself fails the task if the work throws, and drops the timer when the task ends.
  @SuppressWarnings("FutureReturnValueIgnored")
  static void every(long millis, ProcessingTimeService clock, Runnable work) {
    clock.registerTimer(
        clock.getCurrentProcessingTime() + millis,
        time -> {
          NoRestart.onMistake(work);
          every(millis, clock, work);
        });
  }
}
