package dev.egret.internal.features;

/** Takes the messages of a {@link SampleEncoder}, which deals its rows out to lanes in turn. */
public interface BatchSink {
  /** Takes a message for the {@link BatchReader} of one lane. */
  void accept(int lane, byte[] message);

  default int lanes() {
    return 1;
  }

  /** Hears of each good row, by the number of them so far. */
  default void afterRow(long rows) {}
}
