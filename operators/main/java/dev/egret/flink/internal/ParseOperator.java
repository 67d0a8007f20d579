package dev.egret.flink.internal;

import dev.egret.RejectedRow;
import dev.egret.internal.features.InputReport;
import dev.egret.internal.features.SampleEncoder;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.train.Settings;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.OutputTag;

/**
 * Runs a {@link SampleEncoder}: blocks of rows in, batches of samples out, bad rows to the side.
 */
public final class ParseOperator extends AbstractStreamOperator<byte[]>
    implements OneInputStreamOperator<RowBlock, byte[]>, BoundedOneInput {
  public static final OutputTag<RejectedRow> REJECTED =
      new OutputTag<>("egret-rejected", Codecs.REJECTED_ROW);

  private static final long serialVersionUID = 1L;
  private static final long FLUSH_MILLIS = 100;

  /** A warm-up that has had rows for this many flushes, 5 seconds, ends with the rows it has. */
  private static final int WARM_UP_FLUSHES = 50;

  private final String name;
  private final Settings settings;
  private final boolean mayBeSlow;
  private transient SampleEncoder encoder;
  private transient ChunkedState state;
  private transient LatestValue<InputReport> report;
  private transient int flushesInWarmUp;

  /**
   * Makes the operator.
   *
   * @param mayBeSlow whether the clock may end the warm-up; for files it never does
   */
  public ParseOperator(String name, Settings settings, boolean mayBeSlow) {
    this.name = name;
    this.settings = settings;
    this.mayBeSlow = mayBeSlow;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    encoder =
        new SampleEncoder(
            settings.data(),
            batch -> output.collect(new StreamRecord<>(batch)),
            row -> output.collect(REJECTED, new StreamRecord<>(row)));
    state = new ChunkedState(context, "encoder", encoder::restore);
  }

  @Override
  public void open() {
    report = new LatestValue<>(encoder.report());
    getRuntimeContext().addAccumulator(LatestValue.name(name, InputReport.class), report);
    getMetricGroup()
        .addGroup("egret")
        .gauge("badRows", (Gauge<Long>) () -> report.getLocalValue().badRows());
    Ticks.every(FLUSH_MILLIS, getProcessingTimeService(), this::flushOnTimer);
  }

  @Override
  public void processElement(StreamRecord<RowBlock> block) {
    NoRestart.onMistake(() -> encoder.accept(block.getValue()));
  }

  private void flushOnTimer() {
    if (mayBeSlow && encoder.holdsRowsBack() && ++flushesInWarmUp >= WARM_UP_FLUSHES) {
      encoder.cutWarmUpShort();
    }
    encoder.flush();
    report.add(encoder.report());
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpointId) {
    encoder.flush();
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    state.save(encoder::state);
  }

  @Override
  public void endInput() {
    NoRestart.onMistake(encoder::finish);
    report.add(encoder.report());
  }
}
