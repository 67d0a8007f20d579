package dev.egret.flink.internal;

import dev.egret.internal.lasso.LassoOptions;
import dev.egret.internal.lasso.ShardReader;
import dev.egret.internal.train.Delivery;
import java.util.Arrays;
import org.apache.flink.util.OutputTag;

/** Runs a {@link ShardReader}: batches of samples in, shards out, and the catalog to the side. */
final class CutOperator extends CoreOperator<Delivery, byte[]> {
  /** The catalog's bytes, in order, in pieces that Flink can hand to a client. */
  static final OutputTag<byte[]> CATALOG = new OutputTag<>("egret-catalog", Codecs.BYTES);

  private static final long serialVersionUID = 1L;
  private static final int PIECE_BYTES = 1 << 18;

  private final LassoOptions options;
  private transient ShardReader reader;

  CutOperator(String prefix, LassoOptions options) {
    super(prefix);
    this.options = options;
  }

  @Override
  public void open() {
    reader = new ShardReader(options, shard -> emit(shard.toBytes()));
  }

  @Override
  void accept(Delivery delivery) {
    if (delivery.batch().length > 0) {
      reader.accept(0, delivery.batch());
    }
  }

  @Override
  void finishInput() {
    byte[] catalog = reader.finish().toBytes();
    for (int from = 0; from < catalog.length; from += PIECE_BYTES) {
      emit(
          CATALOG, Arrays.copyOfRange(catalog, from, Math.min(catalog.length, from + PIECE_BYTES)));
    }
  }
}
