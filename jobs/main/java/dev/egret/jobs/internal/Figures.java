package dev.egret.jobs.internal;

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

  @SuppressWarnings("AnnotateFormatMethod") // That would take a dependency for one annotation.
  static String format(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }
}
