package dev.egret.flink.internal;

import dev.egret.Snapshot;
import dev.egret.internal.train.KeyReport;
import dev.egret.internal.train.Merger;
import dev.egret.internal.train.ModelPart;
import dev.egret.internal.train.Settings;
import org.apache.flink.metrics.Gauge;
import org.jspecify.annotations.Nullable;

/** Runs a {@link Merger}: the learners' models in, snapshots out. */
final class MergeOperator extends CoreOperator<ModelPart, Snapshot> {
  private static final long serialVersionUID = 1L;

  private final Settings settings;
  private transient Merger merger;
  private transient @Nullable LatestValue<KeyReport> keys;

  MergeOperator(String prefix, Settings settings) {
    super(prefix);
    this.settings = settings;
  }

  @Override
  public void open() {
    merger = new Merger(settings, settings.parallelism(), this::emit);
    if (settings.isKeyed()) {
      LatestValue<KeyReport> latest = report(merger.keyReport());
      egretMetrics().gauge("keys", (Gauge<Integer>) () -> latest.getLocalValue().keys());
      keys = latest;
    }
  }

  @Override
  void accept(ModelPart model) {
    merger.accept(model);
    if (keys != null) {
      keys.add(merger.keyReport());
    }
  }
}
