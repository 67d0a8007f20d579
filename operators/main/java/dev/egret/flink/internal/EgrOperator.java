package dev.egret.flink.internal;

import dev.egret.Snapshot;
import dev.egret.internal.train.Progress;
import dev.egret.internal.train.Settings;
import dev.egret.internal.train.Trainer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.metrics.MeterView;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.BoundedOneInput;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Runs a {@link Trainer}: batches of samples in, snapshots out. Its state is the trainer's: the
 * gradient store, the running sums, the schedule's position and the random state.
 */
public final class EgrOperator extends AbstractStreamOperator<Snapshot>
    implements OneInputStreamOperator<byte[], Snapshot>, BoundedOneInput {
  private static final long serialVersionUID = 1L;
  private static final int RATE_WINDOW_SECONDS = 10;

  private final String name;
  private final Settings settings;
  private transient Trainer trainer;
  private transient ChunkedState state;
  private transient LatestValue<Progress> progress;
  private transient Counter rows;

  public EgrOperator(String name, Settings settings) {
    this.name = name;
    this.settings = settings;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    trainer = new Trainer(settings, snapshot -> output.collect(new StreamRecord<>(snapshot)));
    state = new ChunkedState(context, "trainer", trainer::restore);
  }

  @Override
  public void open() {
    progress = new LatestValue<>(trainer.progress());
    getRuntimeContext().addAccumulator(LatestValue.name(name, Progress.class), progress);

    MetricGroup metrics = getMetricGroup().addGroup("egret");
    rows = metrics.counter("rows");
    metrics.meter("rowsPerSecond", new MeterView(rows, RATE_WINDOW_SECONDS));
    metrics.gauge(
        "progressiveLoss", (Gauge<Double>) () -> progress.getLocalValue().progressiveLoss());
    metrics.gauge("storeSize", (Gauge<Integer>) () -> progress.getLocalValue().storeSize());
    metrics.gauge("features", (Gauge<Integer>) () -> progress.getLocalValue().features());

    long millis = settings.snapshotEvery().millis();
    if (millis > 0) {
      Ticks.every(millis, getProcessingTimeService(), () -> run(trainer::snapshotIfNew));
    }
  }

  @Override
  public void processElement(StreamRecord<byte[]> batch) {
    run(() -> rows.inc(trainer.learn(batch.getValue())));
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    state.save(trainer::state);
  }

  @Override
  public void endInput() {
    run(trainer::finish);
  }

  private void run(Runnable work) {
    NoRestart.onMistake(work);
    progress.add(trainer.progress());
  }
}
