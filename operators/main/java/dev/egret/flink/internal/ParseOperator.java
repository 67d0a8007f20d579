package dev.egret.flink.internal;

import dev.egret.RejectedRow;
import dev.egret.internal.features.InputReport;
import dev.egret.internal.features.SampleEncoder;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.train.Settings;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.util.OutputTag;

/**
 * Runs a {@link SampleEncoder}: blocks of rows in, batches of samples out, bad rows to the side.
 */
public final class ParseOperator extends CoreOperator<RowBlock, byte[]> {
  public static final OutputTag<RejectedRow> REJECTED =
      new OutputTag<>("egret-rejected", Codecs.REJECTED_ROW);

  private static final long serialVersionUID = 1L;
  private static final long FLUSH_MILLIS = 100;

  /** A warm-up that has had rows for this many flushes, 5 seconds, ends with the rows it has. */
  private static final int WARM_UP_FLUSHES = 50;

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
  public ParseOperator(String prefix, Settings settings, boolean mayBeSlow) {
    super(prefix);
    this.settings = settings;
    this.mayBeSlow = mayBeSlow;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    encoder = new SampleEncoder(settings.data(), this::emit, row -> emit(REJECTED, row));
    state = new ChunkedState(context, "encoder", encoder::restore);
  }

  @Override
  public void open() {
    report = report(encoder.report());
    egretMetrics().gauge("badRows", (Gauge<Long>) () -> report.getLocalValue().badRows());
    egretMetrics()
        .gauge("sharedBuckets", (Gauge<Integer>) () -> report.getLocalValue().sharedBuckets());
    every(FLUSH_MILLIS, this::flushOnTimer);
  }

  @Override
  void accept(RowBlock block) {
    encoder.accept(block);
  }

  private void flushOnTimer() {
    if (mayBeSlow && encoder.holdsRowsBack() && ++flushesInWarmUp >= WARM_UP_FLUSHES) {
      encoder.cutWarmUpShort();
    }
    encoder.flush();
    updateReport();
  }

  private void updateReport() {
    InputReport before = report.getLocalValue();
    InputReport now = encoder.report();
    report.add(now);
    now.noticesForOnePass().stream()
        .filter(notice -> !before.noticesForOnePass().contains(notice))
        .forEach(LOG::warn);
    now.firstBadRows().stream()
        .skip(before.firstBadRows().size())
        .forEach(row -> LOG.warn("Bad row at {}", row));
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
  void finishInput() {
    encoder.finish();
    updateReport();
  }
}
