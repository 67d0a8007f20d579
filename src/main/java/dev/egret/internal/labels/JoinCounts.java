package dev.egret.internal.labels;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumMap;

/** How many rows and labels have met each {@link Fate}, and how many rows still wait. Immutable. */
public final class JoinCounts implements Serializable {
  public static final JoinCounts NONE = new JoinCounts(new EnumMap<>(Fate.class), 0);

  private static final long serialVersionUID = 1L;
  private static final int VERSION = 1;

  private final EnumMap<Fate, Long> counts;
  private final long rows;

  private JoinCounts(EnumMap<Fate, Long> counts, long rows) {
    this.counts = counts;
    this.rows = rows;
  }

  public long of(Fate fate) {
    return counts.getOrDefault(fate, 0L);
  }

  public long waitingRows() {
    return rows
        - of(Fate.LABELLED_ROWS)
        - of(Fate.UNLABELLED_ROWS)
        - of(Fate.LATE_ROWS)
        - of(Fate.DUPLICATE_ROWS);
  }

  public JoinCounts plusArrival(Event event) {
    return event.row() == null ? this : new JoinCounts(counts, rows + 1);
  }

  public JoinCounts plus(Fate fate) {
    EnumMap<Fate, Long> more = new EnumMap<>(counts);
    more.merge(fate, 1L, Long::sum);
    return new JoinCounts(more, rows);
  }

  /** Version 1: the version, the rows that came, and a count for each fate. */
  public byte[] toBytes() {
    ByteWriter out = new ByteWriter();
    out.putInt(VERSION);
    out.putLong(rows);
    Arrays.stream(Fate.values()).forEach(fate -> out.putLong(of(fate)));
    return out.toBytes();
  }

  public static JoinCounts fromBytes(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    in.getVersion("join's counts", VERSION);
    long rows = in.getLong();
    EnumMap<Fate, Long> counts = new EnumMap<>(Fate.class);
    Arrays.stream(Fate.values()).forEach(fate -> counts.put(fate, in.getLong()));
    return new JoinCounts(counts, rows);
  }
}
