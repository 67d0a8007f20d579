package dev.egret.internal.train;

import dev.egret.internal.io.ByteWriter;

/** One group of keys' answer to a {@link Mark}. Immutable. */
final class KeyPart implements ModelPart {
  final int group;
  final byte[] models;
  private final long sequence;

  KeyPart(long sequence, int group, byte[] models) {
    this.sequence = sequence;
    this.group = group;
    this.models = models;
  }

  @Override
  public long sequence() {
    return sequence;
  }

  @Override
  public void write(ByteWriter out) {
    out.putLong(sequence);
    out.putInt(group);
    out.putByteArray(models);
  }
}
