package dev.egret.flink.internal;

import dev.egret.EgretException;
import org.apache.flink.runtime.execution.SuppressRestartsException;

/**
 * Fails the job for good on a user's mistake, which a restart would only meet again. Flink has no
 * public way to say so, hence this one use of its runtime's exception.
 */
final class NoRestart {
  private NoRestart() {}

  static void onMistake(Runnable work) {
    try {
      work.run();
    } catch (EgretException mistake) {
      throw new SuppressRestartsException(mistake);
    }
  }
}
