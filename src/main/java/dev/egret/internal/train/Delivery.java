package dev.egret.internal.train;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A batch of samples or a {@link Mark}, on its way to one learner, or from there to one group of
 * keys. Immutable.
 */
public final class Delivery {
  private static final byte[] NO_BATCH = {};
  private static final int HEAD_BYTES = 2 * Integer.BYTES;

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
    ByteWriter out = new ByteWriter(batch.length + HEAD_BYTES + 1);
    out.putInt(learner);
    out.putByteArray(batch);
    writeMark(out);
    return out.toBytes();
  }

  public static Delivery fromBytes(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    return new Delivery(in.getInt(), in.getByteArray(), readMark(in));
  }

  /** Writes the length of {@link #toBytes} and then the same bytes, without a copy of the batch. */
  public void writeSized(DataOutput out) throws IOException {
    ByteWriter tail = new ByteWriter(1);
    writeMark(tail);
    byte[] tailBytes = tail.toBytes();
    out.writeInt(HEAD_BYTES + batch.length + tailBytes.length);
    out.writeInt(Integer.reverseBytes(learner));
    out.writeInt(Integer.reverseBytes(batch.length));
    out.write(batch);
    out.write(tailBytes);
  }

  public static Delivery readSized(DataInput in) throws IOException {
    int size = in.readInt();
    int learner = Integer.reverseBytes(in.readInt());
    byte[] batch = new byte[Integer.reverseBytes(in.readInt())];
    byte[] tail = new byte[size - HEAD_BYTES - batch.length];
    in.readFully(batch);
    in.readFully(tail);
    return new Delivery(learner, batch, readMark(new ByteReader(tail)));
  }

  private void writeMark(ByteWriter out) {
    out.putBoolean(mark != null);
    if (mark != null) {
      mark.write(out);
    }
  }

  private static @Nullable Mark readMark(ByteReader in) {
    return in.getBoolean() ? Mark.read(in) : null;
  }
}
