package dev.egret.jobs.internal;

import dev.egret.internal.model.Loss;
import java.util.Locale;

/** Numbers for people to read, the same in every locale. */
final class Figures {
  private Figures() {}

  static String count(long count) {
    return format("%,d", count);
  }

  static String count(long count, String noun) {
    return count(count) + " " + noun + (count == 1 ? "" : "s");
  }

  /** Returns four decimals, or four significant digits where those would say little or too much. */
  static String measure(double value) {
    if (Double.isNaN(value)) {
      return "-";
    }
    double size = Math.abs(value);
    return format(size == 0 || (size >= 1e-3 && size < 1e6) ? "%.4f" : "%.3e", value);
  }

  /** Returns up to six significant digits, without trailing zeros. */
  static String brief(double value) {
    return format("%.6g", value).replaceFirst("\\.0*(?=e|$)|(?<=\\.\\d{0,9}[1-9])0+(?=e|$)", "");
  }

  static String title(Loss loss) {
    return loss.isLogLoss()
        ? "log loss"
        : loss == Loss.HINGE ? "hinge loss" : "loss (half the MSE)";
  }

  static String gap(double gap) {
    return Double.isNaN(gap) ? "none without a penalty" : format("%.1e", gap);
  }

  @SuppressWarnings("AnnotateFormatMethod") // That would take a dependency for one annotation.
  static String format(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }
}
