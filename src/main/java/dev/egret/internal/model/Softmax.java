package dev.egret.internal.model;

/** From the margins of several classes to their probabilities, without overflow. */
public final class Softmax {
  // Keeps a probability, and its square, clear of a float's subnormals, which are slow.
  private static final double LOWEST_EXPONENT = -35;

  private Softmax() {}

  /** Returns the first class with the largest margin. */
  public static int likeliest(double[] margins) {
    int best = 0;
    for (int i = 1; i < margins.length; i++) {
      best = margins[i] > margins[best] ? i : best;
    }
    return best;
  }

  public static void probabilities(double[] margins, double[] probabilities) {
    double largest = margins[likeliest(margins)];
    double sum = 0;
    for (int i = 0; i < margins.length; i++) {
      probabilities[i] = Math.exp(Math.max(LOWEST_EXPONENT, margins[i] - largest));
      sum += probabilities[i];
    }
    for (int i = 0; i < margins.length; i++) {
      probabilities[i] /= sum;
    }
  }

  /** Returns log(p / (1 − p)) for one class; it is infinite if there is no other. */
  static double logOdds(double[] margins, int own) {
    double largest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < margins.length; i++) {
      largest = i == own ? largest : Math.max(largest, margins[i]);
    }
    double sum = 0;
    for (int i = 0; i < margins.length; i++) {
      sum += i == own ? 0 : Math.exp(margins[i] - largest);
    }
    return margins[own] - largest - Math.log(sum);
  }
}
