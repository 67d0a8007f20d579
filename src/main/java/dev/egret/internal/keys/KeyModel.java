package dev.egret.internal.keys;

import dev.egret.internal.features.Spread;
import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import dev.egret.internal.model.Loss;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One key's offset from the shared model: a Kalman filter with a mean and a variance for each
 * weight, and no covariances. The prior is 0, so a key with few rows stays near the shared model.
 *
 * <pre>
 * version 1: version, rows, ids in order, each id's scale, and for each output the weights and then
 * their variances, as floats
 * </pre>
 */
final class KeyModel {
  private static final int VERSION = 1;

  /** Of a new key's margin; its features share it. */
  private static final double PRIOR_VARIANCE = 2;

  // A key that has settled can still follow a change.
  private static final float LEAST_VARIANCE = 1e-5f;
  private static final double SMALLEST_SCALE = 1 / Spread.LARGEST;

  private long rows;
  private int[] ids = new int[0];
  private double[] scales = new double[0];

  /** For each output: the weights, then the variances. */
  private final List<float[]> columns = new ArrayList<>();

  long rows() {
    return rows;
  }

  int[] ids() {
    return ids;
  }

  int outputs() {
    return columns.size() / 2;
  }

  /** Returns an output's weights on the values as rows bring them, times a factor. */
  double[] weights(int output, double factor) {
    double[] weights = new double[ids.length];
    Arrays.setAll(weights, at -> factor * columns.get(2 * output)[at] / scales[at]);
    return weights;
  }

  /** Learns from a row, and returns each output's offset on it before that. */
  double[] learn(KeyRow row, Loss loss) {
    int[] places = admit(row);
    double[] x = new double[row.size];
    for (int i = 0; i < row.size; i++) {
      scales[places[i]] = i < row.scaled ? 1 : Math.max(scales[places[i]], Math.abs(row.values[i]));
      x[i] = row.values[i] / scales[places[i]];
    }
    double[] offsets = new double[row.sharedMargins.length];
    double[] margins = new double[offsets.length];
    for (int output = 0; output < offsets.length; output++) {
      for (int i = 0; i < x.length; i++) {
        offsets[output] += columns.get(2 * output)[places[i]] * x[i];
      }
      margins[output] = row.sharedMargins[output] + offsets[output];
    }
    double[] derivatives = new double[offsets.length];
    loss.derivatives(margins, row.target, 1, derivatives);
    for (int output = 0; output < offsets.length; output++) {
      double derivative = Spread.pulledBack(derivatives[output], 1);
      update(output, places, x, row.weight * derivative, row.weight * loss.curvature(derivative));
    }
    rows++;
    return offsets;
  }

  private void update(int output, int[] places, double[] x, double derivative, double curvature) {
    float[] weights = columns.get(2 * output);
    float[] variances = columns.get(2 * output + 1);
    double marginVariance = 0;
    for (int i = 0; i < x.length; i++) {
      if (variances[places[i]] == 0) {
        variances[places[i]] = (float) (PRIOR_VARIANCE / x.length);
      }
      marginVariance += variances[places[i]] * x[i] * x[i];
    }
    double damping = 1 / (1 + curvature * marginVariance);
    for (int i = 0; i < x.length; i++) {
      double gain = variances[places[i]] * x[i];
      weights[places[i]] -= (float) (gain * derivative * damping);
      variances[places[i]] =
          Math.max(
              LEAST_VARIANCE, (float) (variances[places[i]] - gain * gain * curvature * damping));
    }
  }

  /** Makes room for the row's features and outputs, and returns each feature's place. */
  private int[] admit(KeyRow row) {
    while (outputs() < row.sharedMargins.length) {
      Collections.addAll(columns, new float[ids.length], new float[ids.length]);
    }
    int[] places = placesOf(row.ids, row.size);
    if (Arrays.stream(places).allMatch(place -> place >= 0)) {
      return places;
    }
    int[] known = ids;
    ids =
        IntStream.concat(
                Arrays.stream(known),
                IntStream.range(0, row.size).filter(i -> places[i] < 0).map(i -> row.ids[i]))
            .sorted()
            .toArray();
    int[] moved = placesOf(known, known.length);
    double[] knownScales = scales;
    scales = new double[ids.length];
    Arrays.fill(scales, SMALLEST_SCALE);
    IntStream.range(0, known.length).forEach(at -> scales[moved[at]] = knownScales[at]);
    columns.replaceAll(
        column -> {
          float[] wider = new float[ids.length];
          IntStream.range(0, known.length).forEach(at -> wider[moved[at]] = column[at]);
          return wider;
        });
    return placesOf(row.ids, row.size);
  }

  private int[] placesOf(int[] wanted, int count) {
    int[] places = new int[count];
    Arrays.setAll(places, i -> Arrays.binarySearch(ids, wanted[i]));
    return places;
  }

  byte[] toBytes() {
    ByteWriter out = new ByteWriter(20 + ids.length * (12 + 4 * columns.size()));
    out.putInt(VERSION);
    out.putLong(rows);
    out.putIntArray(ids);
    out.putDoubles(scales, 0, ids.length);
    out.putInt(outputs());
    columns.forEach(column -> out.putFloats(column, 0, ids.length));
    return out.toBytes();
  }

  static KeyModel fromBytes(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    in.getVersion("key's model", VERSION);
    KeyModel model = new KeyModel();
    model.rows = in.getLong();
    model.ids = in.getIntArray();
    model.scales = new double[model.ids.length];
    in.getDoubles(model.scales, 0, model.ids.length);
    for (int left = 2 * in.getInt(); left > 0; left--) {
      float[] column = new float[model.ids.length];
      in.getFloats(column, 0, column.length);
      model.columns.add(column);
    }
    return model;
  }
}
