package dev.egret.internal.lasso;

import static java.util.Objects.requireNonNull;

import dev.egret.internal.features.BatchReader;
import dev.egret.internal.features.BatchSink;
import dev.egret.internal.shards.Catalog;
import dev.egret.internal.shards.Shard;
import dev.egret.internal.shards.ShardCutter;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns the messages of a {@link SampleEncoder} into the shards of one problem. */
public final class ShardReader implements BatchSink {
  private final LassoOptions options;
  private final Consumer<Shard> shards;
  private @Nullable ShardCutter cutter;

  public ShardReader(LassoOptions options, Consumer<Shard> shards) {
    this.options = options;
    this.shards = shards;
  }

  @Override
  public void accept(int lane, byte[] message) {
    if (cutter == null) {
      cutter = options.cutter(BatchReader.startingAt(message), shards);
    }
    cutter.add(message);
  }

  /** Hands over the last shards. The encoder has refused an input without rows. */
  public Catalog finish() {
    return requireNonNull(cutter).finish();
  }
}
