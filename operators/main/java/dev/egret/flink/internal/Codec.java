package dev.egret.flink.internal;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.Serializable;

/**
 * Turns an immutable value into bytes and back. A user's savepoint may hold such values, and names
 * the codec's class; so a codec keeps its name, and reads all that it ever wrote.
 */
public interface Codec<T> extends Serializable {
  byte[] encode(T value);

  T decode(byte[] bytes);

  /** Writes the length of the value's bytes, and then those. */
  default void write(T value, DataOutput out) throws IOException {
    byte[] bytes = encode(value);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  default T read(DataInput in) throws IOException {
    byte[] bytes = new byte[in.readInt()];
    in.readFully(bytes);
    return decode(bytes);
  }
}
