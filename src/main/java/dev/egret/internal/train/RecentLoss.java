package dev.egret.internal.train;

import dev.egret.internal.model.Loss;

/** Fading means of the loss and the target, which show a model that has stopped fitting. */
final class RecentLoss {
  private static final int WINDOW = 10_000;

  private int rows;
  private double weight;
  private double loss;
  private double mean;
  private double variance;

  void add(double rowLoss, double target, double rowWeight) {
    rows += rows < WINDOW ? 1 : 0;
    weight += rowWeight - (rows < WINDOW ? 0 : weight / WINDOW);
    double share = rowWeight / weight;
    double shift = target - mean;
    loss += share * (rowLoss - loss);
    mean += share * shift;
    variance = (1 - share) * (variance + share * shift * shift);
  }

  double ofModel() {
    return rows == 0 ? Double.NaN : loss;
  }

  double ofConstant(Loss kind) {
    if (rows == 0 || kind == Loss.SQUARED) {
      return rows == 0 ? Double.NaN : variance / 2;
    }
    return mean <= 0 || mean >= 1 ? 0 : -mean * Math.log(mean) - (1 - mean) * Math.log(1 - mean);
  }
}
