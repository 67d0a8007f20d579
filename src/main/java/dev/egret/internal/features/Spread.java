package dev.egret.internal.features;

import java.util.Arrays;

/** The mean and the population deviation of a column. */
public record Spread(double mean, double deviation) {
  /** How many deviations from the mean a value may lie before it is pulled back. */
  public static final double REACH = 50;

  /** Values are cut off here, so that sums of their squares stay finite. */
  public static final double LARGEST = 1e100;

  private static final int TRIMMED_PER_THOUSAND = 1;

  public static double bounded(double value) {
    return value > LARGEST ? LARGEST : value < -LARGEST ? -LARGEST : value;
  }

  /** Returns a distance from the mean, cut to the {@link #REACH} of a column that has moved. */
  public static double pulledBack(double offset, double deviation) {
    double reach = deviation > 0 ? REACH * deviation : LARGEST;
    return offset > reach ? reach : offset < -reach ? -reach : offset;
  }

  /** Measures values so that a few wild ones, which would set the deviation themselves, don't. */
  static Spread robust(double[] values) {
    double[] sorted = Arrays.stream(values).map(Spread::bounded).sorted().toArray();
    int trimmed = 1 + sorted.length * TRIMMED_PER_THOUSAND / 1000;
    if (sorted.length <= 4 * trimmed) {
      return of(sorted);
    }
    Spread core = of(Arrays.copyOfRange(sorted, trimmed, sorted.length - trimmed));
    double reach = core.deviation > 0 ? REACH * core.deviation : LARGEST;
    return of(
        Arrays.stream(sorted)
            .map(v -> Math.max(core.mean - reach, Math.min(core.mean + reach, v)))
            .toArray());
  }

  private static Spread of(double[] sorted) {
    if (sorted.length == 0 || sorted[0] == sorted[sorted.length - 1]) {
      return new Spread(sorted.length == 0 ? 0 : sorted[0], 0);
    }
    double mean = Arrays.stream(sorted).sum() / sorted.length;
    double squares = Arrays.stream(sorted).map(v -> (v - mean) * (v - mean)).sum();
    return new Spread(mean, Math.sqrt(squares / sorted.length));
  }
}
