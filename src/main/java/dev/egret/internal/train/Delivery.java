package dev.egret.internal.train;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * A batch of samples or a {@link Mark}, on its way to one learner, or from there to one group of
 * keys. Immutable.
 */
public final class Delivery {
  private static final byte[] NO_BATCH = {};

  private final int learner;
  final byte[] batch;
  final @Nullable Mark mark;

  Delivery(int learner, byte[] batch, @Nullable Mark mark) {
    this.learner = learner;
    this.batch = batch;
    this.mark = mark;
  }

  static Delivery of(int learner, Mark mark) {
    return new Delivery(learner, NO_BATCH, mark);
  }

  public int learner() {
    return learner;
  }

  /** Returns the message for a {@link BatchReader}, which is empty if this is a mark. */
  public byte[] batch() {
    return batch;
  }

  public byte[] toBytes() {
    ByteWriter out = new ByteWriter(batch.length + 9);
    out.putInt(learner);
    out.putByteArray(batch);
    out.putBoolean(mark != null);
    if (mark != null) {
      mark.write(out);
    }
    return out.toBytes();
  }

  public static Delivery fromBytes(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    return new Delivery(in.getInt(), in.getByteArray(), in.getBoolean() ? Mark.read(in) : null);
  }
}
