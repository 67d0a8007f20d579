package dev.egret.flink.internal;

import dev.egret.Snapshot;
import dev.egret.internal.train.LocalModel;
import dev.egret.internal.train.Merger;
import dev.egret.internal.train.Settings;

/** Runs a {@link Merger}: the learners' models in, snapshots out. */
final class MergeOperator extends CoreOperator<LocalModel, Snapshot> {
  private static final long serialVersionUID = 1L;

  private final Settings settings;
  private transient Merger merger;

  MergeOperator(String prefix, Settings settings) {
    super(prefix);
    this.settings = settings;
  }

  @Override
  public void open() {
    merger = new Merger(settings, settings.parallelism(), this::emit);
  }

  @Override
  void accept(LocalModel model) {
    merger.accept(model);
  }

  @Override
  void finishInput() {
    // The last mark has come before the end of the input.
  }
}
