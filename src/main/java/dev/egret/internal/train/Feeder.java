package dev.egret.internal.train;

import dev.egret.RejectedRow;
import dev.egret.internal.features.BatchSink;
import dev.egret.internal.features.SampleEncoder;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * The reading half of training: deals samples out to the learners, and marks where in the stream
 * they all take a snapshot.
 *
 * <pre>
 * state, version 2 (little-endian; each part is laid out by its class's write method):
 *   version, the options that shape the state, run id, snapshots, rows at the last snapshot,
 *   the next offset of each partition that records came from, the encoder
 * version 1 has two classes at most
 * </pre>
 */
public final class Feeder {
  private static final int STATE_VERSION = 2;
  // A gate can only fall back on a snapshot that was taken, and a file may be read in a second.
  private static final int GATED_LEAST_ROWS = 1000;
  private static final int GATED_GROWTH_DIVISOR = 6;

  private final Settings settings;
  private final int learners;
  private final long rowsPerSnapshot;
  private final boolean snapshotsAsRowsGrow;
  private final Consumer<Delivery> deliveries;
  private final SampleEncoder encoder;
  private final Map<String, Long> nextOffsets = new TreeMap<>();
  private String run = UUID.randomUUID().toString();
  private long sequence;
  private long rowsAtSnapshot;
  private boolean restoredSinceSnapshot;

  public Feeder(
      Settings settings,
      int learners,
      Consumer<Delivery> deliveries,
      Consumer<RejectedRow> rejects) {
    this.settings = settings;
    this.learners = learners;
    this.deliveries = deliveries;
    rowsPerSnapshot = settings.snapshotEvery().rows();
    snapshotsAsRowsGrow = settings.snapshotsAsRowsGrow();
    encoder = new SampleEncoder(settings.data(), new Dealer(), rejects);
  }

  private final class Dealer implements BatchSink {
    @Override
    public void accept(int lane, byte[] message) {
      deliveries.accept(new Delivery(lane, message, null));
    }

    @Override
    public int lanes() {
      return learners;
    }

    @Override
    public void afterRow(long rows) {
      if ((rowsPerSnapshot > 0 && rows % rowsPerSnapshot == 0)
          || (snapshotsAsRowsGrow
              && rows
                  >= rowsAtSnapshot
                      + Math.max(GATED_LEAST_ROWS, rowsAtSnapshot / GATED_GROWTH_DIVISOR))) {
        snapshotIfNew();
      }
    }
  }

  /** Returns the encoder, for its warm-up, its partial batch and its report. */
  public SampleEncoder encoder() {
    return encoder;
  }

  public void accept(RowBlock block) {
    block.requireRows();
    if (block.isRecord()) {
      nextOffsets.put(block.layout().source(), block.firstLine() + 1);
    }
    encoder.accept(block);
  }

  /** Returns the offset after the last record so far, by the name of its partition. */
  public Map<String, Long> nextOffsets() {
    return nextOffsets;
  }

  /** Asks for a snapshot, unless no row has come since the last. */
  public void snapshotIfNew() {
    if (encoder.rows() > rowsAtSnapshot) {
      snapshot(Mark.Kind.SNAPSHOT);
    }
  }

  /**
   * Has every learner save its state, and saves this one's. It comes before {@link #finish}, which
   * cuts the warm-up and the last batch short as one longer run would not.
   */
  public void saveTo(StateParts parts) {
    mark(Mark.Kind.STATE);
    parts.save(StateParts.FEEDER, state());
  }

  /** Ends a bounded input, and asks for the final snapshot. */
  public void finish() {
    encoder.finish();
    snapshot(Mark.Kind.LAST);
  }

  private void snapshot(Mark.Kind kind) {
    sequence++;
    mark(kind);
    rowsAtSnapshot = encoder.rows();
    restoredSinceSnapshot = false;
  }

  private void mark(Mark.Kind kind) {
    encoder.flushEveryLane();
    // A restored run may publish to another place, which then needs a snapshot too.
    Mark mark =
        new Mark(kind, sequence, run, encoder.rows() > rowsAtSnapshot || restoredSinceSnapshot);
    for (int learner = 0; learner < learners; learner++) {
      deliveries.accept(Delivery.of(learner, mark));
    }
  }

  /** Returns the state. Partial batches are no part of it, so the encoder is flushed first. */
  public byte[][] state() {
    ByteWriter out = new ByteWriter();
    out.putInt(STATE_VERSION);
    settings.writeStateShaping(out);
    out.putString(run);
    out.putLong(sequence);
    out.putLong(rowsAtSnapshot);
    out.putStrings(List.copyOf(nextOffsets.keySet()));
    nextOffsets.values().forEach(out::putLong);
    encoder.write(out);
    return out.toChunks();
  }

  /** Puts a new feeder into a saved state, unless its options contradict that state. */
  public void restore(byte[][] state) {
    ByteReader in = new ByteReader(state);
    in.getVersion("reader's state", STATE_VERSION);
    settings.requireSameStateShaping(in);
    run = in.getString();
    sequence = in.getLong();
    rowsAtSnapshot = in.getLong();
    in.getStrings().forEach(partition -> nextOffsets.put(partition, in.getLong()));
    encoder.restore(in);
    restoredSinceSnapshot = true;
  }
}
