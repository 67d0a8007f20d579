package dev.egret.internal.learn;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.io.Capacity;
import java.util.Arrays;

/**
 * The L1 penalty of one output's {@link Lanes}, apart from them so that it costs nothing when it is
 * off. A feature pays for all the steps since its last one when it next takes part. The two
 * averaged lanes decide which weights are 0, and the nimble lane, too noisy for that, follows them.
 */
final class LaneShrinkage {
  private final Lanes lanes;
  private final Penalty penalty;
  private final L1Credit[] credits = {new L1Credit(), new L1Credit()};
  private double[] paidUpTo = new double[0];
  private long steps;

  LaneShrinkage(Lanes lanes, Penalty penalty) {
    this.lanes = lanes;
    this.penalty = penalty;
  }

  /** Follows the step of all three lanes on a new sample. */
  void afterFreshStep(ScaledSample sample, long samples) {
    for (int i = 1; i < sample.size; i++) {
      int id = sample.ids[i];
      double owed = penalty.l1(id) * samples / lanes.seen(id);
      double length = lanes.stepLength(id, Lanes.NIMBLE, sample.size);
      lanes.correct(
          id,
          Lanes.NIMBLE,
          (float) Penalty.softThreshold(lanes.weight(id, Lanes.NIMBLE), length * owed));
    }
    afterStep(sample);
  }

  /** Follows a step of the two averaged lanes. */
  void afterStep(ScaledSample sample) {
    steps++;
    paidUpTo = Capacity.atLeast(paidUpTo, lanes.features());
    for (int i = 1; i < sample.size; i++) {
      int id = sample.ids[i];
      double owed = owed(id);
      paidUpTo[id] = (double) steps;
      boolean zero = true;
      for (int lane = 0; lane < credits.length; lane++) {
        double weight =
            credits[lane].shrink(
                id, lanes.weight(id, lane), lanes.stepLength(id, lane, sample.size), owed);
        lanes.correct(id, lane, (float) weight);
        zero &= weight == 0;
      }
      if (zero) {
        lanes.correct(id, Lanes.NIMBLE, 0);
      }
    }
  }

  /** Returns whether the feature's weight is 0 once it has paid, in a sample of this size. */
  boolean isZero(int id, double sampleSize) {
    for (int lane = 0; lane < credits.length; lane++) {
      if (credits[lane].peek(
              id, lanes.weight(id, lane), lanes.stepLength(id, lane, sampleSize), owed(id))
          != 0) {
        return false;
      }
    }
    return true;
  }

  private double owed(int id) {
    return penalty.l1(id) * (steps - (id < paidUpTo.length ? paidUpTo[id] : 0));
  }

  void write(ByteWriter out) {
    Arrays.stream(credits).forEach(credit -> credit.write(out));
    out.putDoubleArray(paidUpTo);
    out.putLong(steps);
  }

  void restore(ByteReader in) {
    Arrays.stream(credits).forEach(credit -> credit.restore(in));
    paidUpTo = in.getDoubleArray();
    steps = in.getLong();
  }
}
