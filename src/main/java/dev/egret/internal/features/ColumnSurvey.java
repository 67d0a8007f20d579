package dev.egret.internal.features;

import dev.egret.internal.input.Cells;
import dev.egret.internal.input.RawRow;
import dev.egret.internal.io.Capacity;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What one column held during the warm-up. */
final class ColumnSurvey {
  // A column of numbers may hold this share of text, which then makes bad rows.
  private static final double STRAY_TEXT = 0.05;

  private double[] nonZeros = new double[2];
  private int nonZeroCount;
  private int numbers;
  private int texts;
  private int missing;
  private boolean realValued;
  private @Nullable String firstText;

  void addCell(RawRow row, int start, int end) {
    double value = Cells.number(row.bytes, start, end);
    if (Double.isNaN(value) && !Cells.isMissing(row.bytes, start, end)) {
      texts++;
      if (firstText == null) {
        firstText = row.text(start, end);
      }
    } else {
      addNumber(value);
    }
  }

  void addNumber(double value) {
    if (!Double.isFinite(value)) {
      missing++;
      return;
    }
    numbers++;
    if (value != 0) {
      nonZeros = Capacity.atLeast(nonZeros, nonZeroCount + 1);
      nonZeros[nonZeroCount++] = value;
      realValued |= value != 1;
    }
  }

  boolean isNumeric() {
    return numbers > texts && texts <= Math.max(1, STRAY_TEXT * (numbers + texts));
  }

  boolean isCategorical() {
    return texts > 0 && !isNumeric();
  }

  /** Returns whether the column holds numbers other than 0 and 1. */
  boolean isRealValued() {
    return realValued && isNumeric();
  }

  /** Returns a text from a column that is taken as categories though most cells are numbers. */
  @Nullable String textAmongNumbers() {
    return isCategorical() && numbers >= texts ? firstText : null;
  }

  int nonZeros() {
    return nonZeroCount;
  }

  int cells() {
    return numbers + texts + missing;
  }

  /** Returns the spread of the numbers, with as many more zeros as rows left the column out. */
  Spread spread(int absentZeros) {
    return Spread.robust(
        Arrays.copyOf(Arrays.copyOf(nonZeros, nonZeroCount), numbers + Math.max(0, absentZeros)));
  }
}
