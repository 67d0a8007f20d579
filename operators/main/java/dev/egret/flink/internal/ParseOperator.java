package dev.egret.flink.internal;

import dev.egret.RejectedRow;
import dev.egret.internal.features.InputReport;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.train.Delivery;
import dev.egret.internal.train.Feeder;
import dev.egret.internal.train.Settings;
import dev.egret.internal.train.StateParts;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/** Runs a {@link Feeder}: blocks of rows in, batches and marks out, bad rows to the side. */
public final class ParseOperator extends CoreOperator<RowBlock, Delivery> {
  public static final OutputTag<RejectedRow> REJECTED =
      new OutputTag<>("egret-rejected", Codecs.REJECTED_ROW);

  private static final long serialVersionUID = 1L;
  private static final long FLUSH_MILLIS = 100;

  /** A warm-up that has had rows for this many flushes, 5 seconds, ends with the rows it has. */
  private static final int WARM_UP_FLUSHES = 50;

  // Flink doesn't tell an operator that a barrier is the last; a signal stops the whole process.
  private static volatile boolean processStopping;

  private final Settings settings;
  private final boolean mayBeSlow;
  private final @Nullable StateParts parts;
  private transient Feeder feeder;
  private transient ChunkedState state;
  private transient LatestValue<InputReport> report;
  private transient int flushesInWarmUp;

  /**
   * Makes the operator.
   *
   * @param mayBeSlow whether the clock may end the warm-up; for files it never does
   */
  ParseOperator(String prefix, Settings settings, boolean mayBeSlow, @Nullable StateParts parts) {
    super(prefix);
    this.settings = settings;
    this.mayBeSlow = mayBeSlow;
    this.parts = parts;
  }

  /** From now on, every learner in this process takes a snapshot before each checkpoint. */
  public static void announceStop() {
    processStopping = true;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    feeder = new Feeder(settings, settings.parallelism(), this::emit, row -> emit(REJECTED, row));
    state = new ChunkedState(context, "feeder", feeder::restore);
    StateParts earlier = parts;
    if (earlier != null && !context.isRestored()) {
      guard(() -> earlier.load(part -> part == StateParts.FEEDER).forEach(feeder::restore));
    }
  }

  @Override
  public void open() {
    report = report(feeder.encoder().report());
    egretMetrics().gauge("badRows", (Gauge<Long>) () -> report.getLocalValue().badRows());
    egretMetrics()
        .gauge("sharedBuckets", (Gauge<Integer>) () -> report.getLocalValue().sharedBuckets());
    every(FLUSH_MILLIS, this::flushOnTimer);
    long millis = settings.snapshotEvery().millis();
    if (millis > 0) {
      every(millis, feeder::snapshotIfNew);
    }
  }

  @Override
  void accept(RowBlock block) {
    feeder.accept(block);
  }

  private void flushOnTimer() {
    if (mayBeSlow && feeder.encoder().holdsRowsBack() && ++flushesInWarmUp >= WARM_UP_FLUSHES) {
      feeder.encoder().cutWarmUpShort();
      if (settings.snapshotEvery().millis() > 0) {
        feeder.snapshotIfNew();
      }
    }
    feeder.encoder().flush();
    updateReport();
  }

  private void updateReport() {
    InputReport before = report.getLocalValue();
    InputReport now = feeder.encoder().report();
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
    if (processStopping) {
      guard(this::snapshotBeforeStop);
    }
    feeder.encoder().flush();
  }

  private void snapshotBeforeStop() {
    if (mayBeSlow) {
      feeder.encoder().cutWarmUpShort();
    }
    feeder.snapshotIfNew();
    updateReport();
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    state.save(feeder::state);
  }

  @Override
  void finishInput() {
    if (parts != null) {
      feeder.saveTo(parts);
    }
    feeder.finish();
    updateReport();
  }
}
