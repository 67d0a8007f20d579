package dev.egret.internal.train;

import static java.util.Objects.requireNonNull;

import dev.egret.Snapshot;
import dev.egret.internal.features.BatchReader;
import dev.egret.internal.features.SampleBatch;
import dev.egret.internal.features.Spread;
import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.model.LinearModel;
import dev.egret.internal.model.Provenance;
import dev.egret.internal.model.SnapshotContent;
import dev.egret.internal.model.SnapshotEnvelope;
import java.time.Instant;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The learning half of training: turns batches of samples into snapshots. Taking a snapshot, or the
 * state, never changes what is learned.
 *
 * <pre>
 * state, version 1 (little-endian; each part is laid out by its class's write method):
 *   version, the options that shape the state, run id,
 *   rows, rows at the last snapshot, snapshots, summed loss, summed weight,
 *   whether a batch has come, and if so:
 *     schema, classes, names, scaler, ridge, learner (with its random state and gradient store)
 * </pre>
 */
public final class Trainer {
  private static final int STATE_VERSION = 1;

  private final Settings settings;
  private final Consumer<Snapshot> snapshots;
  private final RefitSchedule refits;
  private final long rowsPerSnapshot;
  private String run = UUID.randomUUID().toString();
  private @Nullable LiveModel model;
  private long rows;
  private long rowsAtSnapshot;
  private long sequence;
  private double summedLoss;
  private double summedWeight;

  public Trainer(
      Settings settings, Consumer<Snapshot> snapshots, Consumer<RefitRequest> refitRequests) {
    refits = new RefitSchedule(refitRequests);
    this.settings = settings;
    this.snapshots = snapshots;
    rowsPerSnapshot = settings.snapshotEvery().rows();
  }

  /** Learns from one message of a {@link SampleEncoder}, and returns the number of its rows. */
  public int learn(byte[] message) {
    if (model == null) {
      model = new LiveModel(settings, BatchReader.startingAt(message));
    }
    LiveModel live = model;
    SampleBatch batch = live.open(message);
    for (int row = 0; row < batch.rows; row++) {
      double weight = Spread.bounded(batch.weights[row]);
      if (weight > 0) {
        summedLoss += weight * live.learn(batch, row);
        summedWeight += weight;
      }
      rows++;
      if (rowsPerSnapshot > 0 && rows % rowsPerSnapshot == 0) {
        snapshotIfNew();
        refitIfDue();
      }
    }
    return batch.rows;
  }

  /** Takes a snapshot, unless no row has come since the last. */
  public void snapshotIfNew() {
    if (model != null && rows > rowsAtSnapshot) {
      snapshot(model);
    }
  }

  /** Ends a bounded input: learns from the last partial batch, and takes the final snapshot. */
  public void finish() {
    if (model != null && (model.finish() || rows > rowsAtSnapshot)) {
      snapshot(model);
    }
    refits.askIfWanted(this::copyStore);
  }

  /** Asks for the refit that a snapshot or a restore has called for, unless it is too soon. */
  public void refitIfDue() {
    refits.askIfDue(this::copyStore);
  }

  private RefitRequest copyStore() {
    return new RefitRequest(requireNonNull(model), run, Math.max(1, sequence), rows);
  }

  private void wantRefit() {
    if (model != null && settings.refits()) {
      refits.want();
    }
  }

  private void snapshot(LiveModel live) {
    LinearModel current = live.current();
    rowsAtSnapshot = rows;
    Provenance provenance =
        new Provenance(
            new SnapshotEnvelope(++sequence, run, Instant.now(), rows),
            summedLoss / summedWeight,
            settings.describe(),
            null);
    snapshots.accept(Snapshot.fromBytes(new SnapshotContent(current, provenance).toBytes()));
    wantRefit();
  }

  public Progress progress() {
    if (model == null) {
      return Progress.NONE;
    }
    BatchReader batches = model.batches();
    return new Progress(
        rows,
        summedLoss / summedWeight,
        batches.names().size() - 1,
        model.store().size(),
        batches.classes().ordered().positive());
  }

  public byte[][] state() {
    ByteWriter out = new ByteWriter();
    out.putInt(STATE_VERSION);
    settings.writeStateShaping(out);
    out.putString(run);
    out.putLong(rows);
    out.putLong(rowsAtSnapshot);
    out.putLong(sequence);
    out.putDouble(summedLoss);
    out.putDouble(summedWeight);
    out.putBoolean(model != null);
    if (model != null) {
      model.write(out);
    }
    return out.toChunks();
  }

  /** Puts a new trainer into a saved state, unless its options contradict that state. */
  public void restore(byte[][] state) {
    ByteReader in = new ByteReader(state);
    in.getVersion("learner's state", STATE_VERSION);
    settings.requireSameStateShaping(in);
    run = in.getString();
    rows = in.getLong();
    rowsAtSnapshot = in.getLong();
    sequence = in.getLong();
    summedLoss = in.getDouble();
    summedWeight = in.getDouble();
    model = in.getBoolean() ? LiveModel.restore(settings, in) : null;
    wantRefit(); // The one under way was lost.
  }
}
