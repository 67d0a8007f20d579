package dev.egret.internal.train;

import dev.egret.EgretException;
import dev.egret.internal.features.BatchReader;
import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.lasso.Lasso;
import dev.egret.internal.lasso.LassoOptions;
import dev.egret.internal.learn.StoredSamples;
import dev.egret.internal.model.SnapshotContent;
import dev.egret.internal.model.SnapshotEnvelope;
import dev.egret.internal.quadratic.Solver;
import dev.egret.internal.shards.Catalog;
import dev.egret.internal.shards.LocalShards;
import dev.egret.internal.shards.Shard;
import dev.egret.internal.shards.ShardCutter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A copy of the learner's stored samples and their names. Immutable, and never checkpointed. */
public final class RefitRequest {
  // With this many rows held out, further folds would hardly move the penalty.
  private static final long ENOUGH_HELD_OUT = 20_000;

  private final byte[][] chunks;

  private RefitRequest(byte[][] chunks) {
    this.chunks = chunks;
  }

  RefitRequest(LiveModel model, String run, long sequence, long rows) {
    ByteWriter out = new ByteWriter();
    out.putLong(sequence);
    out.putString(run);
    out.putLong(rows);
    model.batches().write(out);
    StoredSamples.write(model.store(), out);
    chunks = out.toChunks();
  }

  public static RefitRequest fromBytes(byte[] bytes) {
    return new RefitRequest(new byte[][] {bytes});
  }

  public byte[] toBytes() {
    ByteWriter out = new ByteWriter();
    Arrays.stream(chunks).forEach(chunk -> out.putBytes(chunk, 0, chunk.length));
    return out.toBytes();
  }

  /**
   * Returns the sparse model that is optimal on these samples.
   *
   * @throws EgretException if there is none, or the solve does not converge
   */
  public SnapshotContent solve(Settings settings, int threads) {
    ByteReader in = new ByteReader(chunks);
    long sequence = in.getLong();
    String run = in.getString();
    long rows = in.getLong();
    BatchReader batches = BatchReader.restore(in);
    LassoOptions options = settings.lasso(true, Solver.IICG_2, LassoOptions.DEFAULT_TOLERANCE);
    List<Shard> cut = new ArrayList<>();
    ShardCutter cutter = options.cutter(batches, cut::add);
    StoredSamples.read(in, batches.schema().recipe().denseCount(), cutter::add);
    Catalog catalog = cutter.finish();
    Lasso lasso;
    try (LocalShards shards = new LocalShards(cut, catalog, threads)) {
      lasso = Lasso.fit(shards, catalog, options, settings.data().labelColumns(), ENOUGH_HELD_OUT);
    }
    if (lasso.warning().isPresent()) {
      throw new EgretException(lasso.warning().get());
    }
    return lasso.snapshot(
        new SnapshotEnvelope(sequence, run, Instant.now(), rows), settings.describeLasso());
  }
}
