package dev.egret.flink.internal;

import dev.egret.EgretException;
import java.io.Serializable;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MeterView;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;

/**
 * An operator around a piece of the core, and the one class that reaches past Flink's public API.
 *
 * <p>Functions can't flush before a checkpoint barrier or emit at the end of input, so it takes an
 * operator; and that interface, though public, hands out types marked internal. Flink also has no
 * public meter, and no public way to fail a job for good, as a user's mistake must: a restart would
 * only meet it again.
 */
abstract class CoreOperator<I, O> extends AbstractStreamOperator<O>
    implements OneInputStreamOperator<I, O>, BoundedOneInput {
  private static final long serialVersionUID = 1L;
  private static final int RATE_WINDOW_SECONDS = 10;

  private final String prefix;

  /** Makes an operator of the learner whose uids start with {@code prefix}. */
  CoreOperator(String prefix) {
    this.prefix = prefix;
  }

  abstract void accept(I value);

  /** Runs at the end of a bounded input. */
  void finishInput() {}

  @Override
  public final void processElement(StreamRecord<I> record) {
    guard(() -> accept(record.getValue()));
  }

  @Override
  public final void endInput() {
    guard(this::finishInput);
  }

  final void emit(O value) {
    output.collect(new StreamRecord<>(value));
  }

  final <T> void emit(OutputTag<T> side, T value) {
    output.collect(side, new StreamRecord<>(value));
  }

  /** Returns an accumulator that carries values of this type to the job's client. */
  final <T extends Serializable> LatestValue<T> report(T first) {
    return LatestValue.register(getRuntimeContext(), prefix, first);
  }

  final TaskInfo task() {
    return getRuntimeContext().getTaskInfo();
  }

  final MetricGroup egretMetrics() {
    return getMetricGroup().addGroup("egret");
  }

  final void meter(String name, Counter counter) {
    egretMetrics().meter(name, new MeterView(counter, RATE_WINDOW_SECONDS));
  }

  /** Repeats work on the operator's own thread, with a fixed pause between runs. */
  @SuppressWarnings("FutureReturnValueIgnored") // Flink fails the task itself if the work throws.
  final void every(long millis, Runnable work) {
    getProcessingTimeService()
        .registerTimer(
            getProcessingTimeService().getCurrentProcessingTime() + millis,
            time -> {
              guard(work);
              every(millis, work);
            });
  }

  /** Runs work, and keeps Flink from restarting the job if it meets a user's mistake. */
  static void guard(Runnable work) {
    try {
      work.run();
    } catch (EgretException mistake) {
      throw new SuppressRestartsException(mistake);
    }
  }
}
