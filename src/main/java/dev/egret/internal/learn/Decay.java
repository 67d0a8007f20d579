package dev.egret.internal.learn;

/** How the step length changes with the step's number k. */
public enum Decay {
  CONSTANT,
  /** 1/k. */
  INVERSE,
  /** 1/√k. */
  INVERSE_ROOT,
  /** Half a cosine from 1 toward 0, again and again, each time twice as long: SGDR's (5). */
  COSINE;

  private static final long FIRST_CYCLE = 100;

  /** Returns the share of the first length that step k, from 1, takes. */
  double factor(long k) {
    return switch (this) {
      case CONSTANT -> 1;
      case INVERSE -> 1.0 / k;
      case INVERSE_ROOT -> 1 / Math.sqrt((double) k);
      case COSINE -> {
        long cycle = FIRST_CYCLE * Long.highestOneBit((k - 1) / FIRST_CYCLE + 1);
        yield (1 + StrictMath.cos(Math.PI * (k - 1 - (cycle - FIRST_CYCLE)) / cycle)) / 2;
      }
    };
  }
}
