package dev.egret.internal.train;

import static java.util.Objects.requireNonNull;

import dev.egret.internal.features.BatchReader;
import dev.egret.internal.features.SampleBatch;
import dev.egret.internal.features.Spread;
import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.keys.KeyDealer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One learner: turns batches of samples into a {@link LocalModel} at each mark. Taking a snapshot,
 * or the state, never changes what is learned.
 *
 * <pre>
 * state, version 2 (little-endian; each part is laid out by its class's write method):
 *   version, the options that shape the state, rows, summed loss, summed weight, the curve, whether a batch
 *   has come, and if so: schema, classes, names, scaler, penalty, learner (with its random state and
 *   gradient store)
 * version 1 has one output, two classes at most, no curve, no L1 penalty, no open gradient, and no
 * average of the nimble lane
 * </pre>
 */
public final class Trainer {
  private static final int STATE_VERSION = 2;

  private final Settings settings;
  private final Share share;
  private final Outputs outputs;
  private final RefitSchedule refits;
  private final RecentLoss recent;
  private @Nullable LiveModel model;
  private @Nullable Mark lastMark;
  private LearningCurve curve = LearningCurve.NONE;

  /** Where a learner's results go. */
  public record Outputs(
      Consumer<ModelPart> models,
      Consumer<Delivery> keyRows,
      Consumer<RefitRequest> refitRequests,
      Consumer<byte[][]> states) {}

  public Trainer(Settings settings, Share share, Outputs outputs) {
    this.settings = settings;
    this.share = share;
    this.outputs = outputs;
    recent = new RecentLoss(settings.loss());
    refits = new RefitSchedule(outputs.refitRequests());
  }

  /** Learns from a batch or answers a mark, and returns the number of rows. */
  public int accept(Delivery delivery) {
    if (delivery.mark == null) {
      return learn(delivery.batch);
    }
    if (delivery.mark.kind() == Mark.Kind.STATE) {
      outputs.states().accept(state());
    } else {
      answer(delivery.mark, requireNonNull(model));
    }
    return 0;
  }

  private int learn(byte[] message) {
    if (model == null) {
      model = new LiveModel(settings, share, BatchReader.startingAt(message));
    }
    LiveModel live = model;
    SampleBatch batch = live.open(message);
    Tally tally = curve.total();
    long nextPoint = curve.nextPoint();
    double summedLoss = tally.summedLoss();
    double summedWeight = tally.summedWeight();
    for (int row = 0; row < batch.rows; row++) {
      double weight = Spread.bounded(batch.weights[row]);
      if (weight > 0) {
        double loss = live.learn(batch, row);
        summedLoss += weight * loss;
        summedWeight += weight;
        recent.add(loss, Spread.bounded(batch.targets[row]), weight);
      }
      if (tally.rows() + row + 1 >= nextPoint || row + 1 == batch.rows) {
        curve = curve.movedTo(new Tally(tally.rows() + row + 1, summedLoss, summedWeight));
        nextPoint = curve.nextPoint();
      }
    }
    live.flushKeyRows((group, rows) -> outputs.keyRows().accept(new Delivery(group, rows, null)));
    return batch.rows;
  }

  private void answer(Mark mark, LiveModel live) {
    boolean last = mark.kind() == Mark.Kind.LAST;
    boolean changed = last && live.finish();
    lastMark = mark;
    outputs
        .models()
        .accept(
            new LocalModel(
                share.index(),
                mark,
                changed,
                curve,
                live.estimates(),
                share.index() == 0 ? live.batches() : null));
    for (int group = 0; settings.isKeyed() && group < KeyDealer.GROUPS; group++) {
      outputs.keyRows().accept(Delivery.of(group, mark));
    }
    if (settings.refits() && mark.newRows()) {
      refits.want();
    }
    if (last) {
      refits.askIfWanted(this::copyStore);
    } else {
      refitIfDue();
    }
  }

  /** Asks for the refit that a snapshot has called for, unless it is too soon. */
  public void refitIfDue() {
    refits.askIfDue(this::copyStore);
  }

  private RefitRequest copyStore() {
    return new RefitRequest(
        share.index(), requireNonNull(model), requireNonNull(lastMark), curve.total().rows());
  }

  public Progress progress() {
    if (model == null) {
      return Progress.NONE;
    }
    BatchReader batches = model.batches();
    return new Progress(
        curve.total(),
        recent.ofModel(),
        recent.ofConstant(),
        batches.names().size() - 1,
        model.store().size(),
        batches.classes().ordered().positive());
  }

  public byte[][] state() {
    ByteWriter out = new ByteWriter();
    out.putInt(STATE_VERSION);
    settings.writeStateShaping(out);
    curve.write(out);
    out.putBoolean(model != null);
    if (model != null) {
      model.write(out);
    }
    return out.toChunks();
  }

  /**
   * Takes in a saved state, unless the options contradict it. With fewer learners than before, one
   * takes in several; with more, some take in none, and the merge weighs them by their evidence.
   */
  public void restore(byte[][] state) {
    ByteReader in = new ByteReader(state);
    in.getVersion("learner's state", STATE_VERSION);
    settings.requireSameStateShaping(in);
    LearningCurve saved = LearningCurve.read(in);
    if (in.getBoolean()) {
      LiveModel other = LiveModel.restore(settings, share, in);
      model =
          model == null
              ? other
              : saved.total().rows() > curve.total().rows()
                  ? other.absorb(model)
                  : model.absorb(other);
    }
    curve = curve.plus(saved);
  }
}
