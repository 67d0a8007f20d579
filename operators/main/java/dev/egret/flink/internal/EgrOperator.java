package dev.egret.flink.internal;

import dev.egret.Snapshot;
import dev.egret.internal.train.Progress;
import dev.egret.internal.train.RefitRequest;
import dev.egret.internal.train.Settings;
import dev.egret.internal.train.Trainer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.util.OutputTag;

/**
 * Runs a {@link Trainer}: batches of samples in, snapshots out. Its state is the trainer's: the
 * gradient store with its running sums, the schedule's position and the random state.
 */
public final class EgrOperator extends CoreOperator<byte[], Snapshot> {
  static final OutputTag<RefitRequest> REFIT_REQUESTS =
      new OutputTag<>("egret-refit-requests", Codecs.REFIT_REQUEST);

  private static final long serialVersionUID = 1L;
  private static final long REFIT_CHECK_MILLIS = 100;

  private final Settings settings;
  private transient Trainer trainer;
  private transient ChunkedState state;
  private transient LatestValue<Progress> progress;
  private transient Counter rows;

  public EgrOperator(String prefix, Settings settings) {
    super(prefix);
    this.settings = settings;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    trainer = new Trainer(settings, this::emit, request -> emit(REFIT_REQUESTS, request));
    state = new ChunkedState(context, "trainer", trainer::restore);
  }

  @Override
  public void open() {
    progress = report(trainer.progress());
    MetricGroup metrics = egretMetrics();
    rows = metrics.counter("rows");
    meter("rowsPerSecond", rows);
    metrics.gauge(
        "progressiveLoss", (Gauge<Double>) () -> progress.getLocalValue().progressiveLoss());
    metrics.gauge("storeSize", (Gauge<Integer>) () -> progress.getLocalValue().storeSize());
    metrics.gauge("features", (Gauge<Integer>) () -> progress.getLocalValue().features());

    long millis = settings.snapshotEvery().millis();
    if (millis > 0) {
      every(millis, trainer::snapshotIfNew);
    }
    if (settings.refits()) {
      every(REFIT_CHECK_MILLIS, trainer::refitIfDue);
    }
  }

  @Override
  void accept(byte[] batch) {
    rows.inc(trainer.learn(batch));
    progress.add(trainer.progress());
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    state.save(trainer::state);
  }

  @Override
  void finishInput() {
    trainer.finish();
  }
}
