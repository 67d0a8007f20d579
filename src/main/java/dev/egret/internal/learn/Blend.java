package dev.egret.internal.learn;

import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;

/** The shares of three models in one, learned by exponentiated gradient on the blend's loss. */
final class Blend {
  private static final double RATE = 4;

  // Each model keeps this much at least, so that it can come back when the stream changes.
  private static final double FIXED_SHARE = 1e-5;

  private final double[] shares = {1.0 / 3, 1.0 / 3, 1.0 / 3};
  private double squares;

  double thirdShare() {
    return shares[2];
  }

  double of(double first, double second, double third) {
    return shares[0] * first + shares[1] * second + shares[2] * third;
  }

  /**
   * Moves the shares, given each output's three margins and the loss's derivative at their blend.
   */
  void update(
      double[] first, double[] second, double[] third, double[] derivatives, double weight) {
    double firstRegret = 0;
    double secondRegret = 0;
    double thirdRegret = 0;
    for (int output = 0; output < derivatives.length; output++) {
      double blend = of(first[output], second[output], third[output]);
      double derivative = weight * derivatives[output];
      firstRegret += derivative * (first[output] - blend);
      secondRegret += derivative * (second[output] - blend);
      thirdRegret += derivative * (third[output] - blend);
    }
    squares +=
        Math.max(
            firstRegret * firstRegret,
            Math.max(secondRegret * secondRegret, thirdRegret * thirdRegret));
    if (squares > 0) {
      double rate = RATE / Math.sqrt(squares);
      // Only ratios matter, so the first share serves as the unit.
      shares[1] *= Math.exp(rate * (firstRegret - secondRegret));
      shares[2] *= Math.exp(rate * (firstRegret - thirdRegret));
      double scale = (1 - FIXED_SHARE) / (shares[0] + shares[1] + shares[2]);
      for (int i = 0; i < shares.length; i++) {
        shares[i] = shares[i] * scale + FIXED_SHARE / 3;
      }
    }
  }

  void write(ByteWriter out) {
    out.putDoubles(shares, 0, shares.length);
    out.putDouble(squares);
  }

  void restore(ByteReader in) {
    in.getDoubles(shares, 0, shares.length);
    squares = in.getDouble();
  }
}
