package dev.egret.flink.internal;

import static java.util.Objects.requireNonNull;

import dev.egret.EgretException;
import dev.egret.internal.train.Delivery;
import dev.egret.internal.train.ModelPart;
import dev.egret.internal.train.Progress;
import dev.egret.internal.train.RefitRequest;
import dev.egret.internal.train.Settings;
import dev.egret.internal.train.Share;
import dev.egret.internal.train.StateParts;
import dev.egret.internal.train.Trainer;
import java.util.function.Function;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.Gauge;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.util.OutputTag;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Trainer}: batches of samples in, its model out at each mark. Its state is the
 * trainer's: the gradient store with its running sums, the schedule's position and the random
 * state.
 */
final class EgrOperator extends CoreOperator<Delivery, ModelPart> {
  static final OutputTag<Delivery> KEY_ROWS = new OutputTag<>("egret-key-rows", Codecs.DELIVERY);
  static final OutputTag<RefitRequest> REFIT_REQUESTS =
      new OutputTag<>("egret-refit-requests", Codecs.REFIT_REQUEST);

  private static final long serialVersionUID = 1L;
  private static final long REFIT_CHECK_MILLIS = 100;

  private final Settings settings;
  private final @Nullable StateParts parts;
  private transient Trainer trainer;
  private transient ChunkedState state;
  private transient LatestValue<Progress> progress;
  private transient Counter rows;

  EgrOperator(String prefix, Settings settings, @Nullable StateParts parts) {
    super(prefix);
    this.settings = settings;
    this.parts = parts;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    Share share = new Share(task().getIndexOfThisSubtask(), task().getNumberOfParallelSubtasks());
    guard(
        () -> {
          if (share.count() != settings.parallelism()) {
            throw new EgretException(
                "the cluster runs %s learners, but the option parallelism is %s: rescale with that option alone"
                    .formatted(share.count(), settings.parallelism()));
          }
        });
    trainer =
        new Trainer(
            settings,
            share,
            new Trainer.Outputs(
                this::emit,
                keyRows -> emit(KEY_ROWS, keyRows),
                request -> emit(REFIT_REQUESTS, request),
                saved -> requireNonNull(parts).save(1 + share.index(), saved)));
    state = new ChunkedState(context, "trainer", trainer::restore);
    StateParts earlier = parts;
    if (earlier != null && !context.isRestored()) {
      guard(
          () ->
              earlier
                  .load(
                      part ->
                          part != StateParts.FEEDER && (part - 1) % share.count() == share.index())
                  .forEach(trainer::restore));
    }
  }

  @Override
  public void open() {
    progress = report(trainer.progress());
    rows = egretMetrics().counter("rows");
    meter("rowsPerSecond", rows);
    gauge("progressiveLoss", Progress::progressiveLoss);
    gauge("recentLoss", Progress::recentLoss);
    gauge("recentConstantLoss", Progress::recentConstantLoss);
    gauge("storeSize", Progress::storeSize);
    gauge("features", Progress::features);
    if (settings.refits()) {
      every(REFIT_CHECK_MILLIS, trainer::refitIfDue);
    }
  }

  private void gauge(String name, Function<Progress, Number> value) {
    egretMetrics().gauge(name, (Gauge<Number>) () -> value.apply(progress.getLocalValue()));
  }

  @Override
  void accept(Delivery delivery) {
    rows.inc(trainer.accept(delivery));
    progress.add(trainer.progress());
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    state.save(trainer::state);
  }
}
