package dev.egret.internal.train;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;

/** An answer to a {@link Mark}, on its way to the {@link Merger}. */
public sealed interface ModelPart permits LocalModel, KeyPart {
  long sequence();

  void write(ByteWriter out);

  default byte[] toBytes() {
    ByteWriter out = new ByteWriter();
    out.putBoolean(this instanceof KeyPart);
    write(out);
    return out.toBytes();
  }

  static ModelPart fromBytes(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    return in.getBoolean()
        ? new KeyPart(in.getLong(), in.getInt(), in.getByteArray())
        : LocalModel.read(in);
  }
}
