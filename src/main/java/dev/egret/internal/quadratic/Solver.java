package dev.egret.internal.quadratic;

import java.util.function.Predicate;

/** The values of {@code --solver}. */
public enum Solver {
  IICG_2,
  IICG_1,
  FISTA,
  ISTA_BB_LS;

  /**
   * Moves the iterate until {@code done} holds, and returns whether it does. It also stops once it
   * has used {@code mostProducts}, or can move no further.
   */
  public boolean solve(Iterate iterate, Predicate<Iterate> done, long mostProducts) {
    Stepper stepper =
        switch (this) {
          case IICG_2 -> new InterleavedIstaCg(iterate, true);
          case IICG_1 -> new InterleavedIstaCg(iterate, false);
          case FISTA -> new Fista(iterate);
          case ISTA_BB_LS -> new SpectralIsta(iterate);
        };
    while (!done.test(iterate)) {
      if (iterate.products() >= mostProducts || !stepper.step()) {
        return false;
      }
    }
    return true;
  }
}
