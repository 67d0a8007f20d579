package dev.egret.internal.features;

import dev.egret.internal.input.Format;
import dev.egret.internal.input.LabelColumns;
import dev.egret.internal.input.Layout;
import dev.egret.internal.input.RawRow;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.input.Rows;
import dev.egret.internal.io.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Holds back the first rows, to decide each column's type, the dense set and the classes. The
 * decision rests on a fixed run of rows, so it doesn't depend on where blocks end.
 */
final class WarmUp {
  static final int MOST_ROWS = 10_000;
  private static final long MOST_CELLS = 2_000_000;

  // Real-valued columns are all standardized if they are this few, or this full on average; either
  // bounds what their zeros cost. In wide, sparse data such as text, only the nearly full ones are.
  private static final int NARROW = 256;
  private static final double FULL_ON_AVERAGE = 0.2;
  private static final double NEARLY_FULL = 0.9;

  private final DataOptions options;
  private final List<RowBlock> blocks = new ArrayList<>();
  private final Set<Layout> layouts = new LinkedHashSet<>();
  private final Map<String, ColumnSurvey> columns = new LinkedHashMap<>();
  private final LabelSurvey labels;
  private final RawRow row = new RawRow();
  private int rowsRead;
  private int goodRows;
  private long cellsRead;

  WarmUp(DataOptions options) {
    this.options = options;
    labels = new LabelSurvey(options);
  }

  void add(RowBlock block) {
    Layout layout = block.layout();
    blocks.add(block);
    layouts.add(layout);
    int[] featureCells = Featurizer.featureCells(layout, options.labelColumns());
    Rows rows = Rows.of(layout, options.labelColumns());
    rows.open(block);
    while (!isFull() && rows.next(row)) {
      rowsRead++;
      cellsRead += row.cells;
      if (LabelReader.isUsable(row) && row.weight > 0) {
        goodRows++;
        labels.add(row);
        survey(layout, featureCells);
      }
    }
  }

  private void survey(Layout layout, int[] featureCells) {
    if (layout.format() == Format.CSV) {
      for (int cell : featureCells) {
        column(layout.header().get(cell)).addCell(row, row.starts[cell], row.ends[cell]);
      }
      return;
    }
    for (int cell = 0; cell < row.cells; cell++) {
      ColumnSurvey column = column(row.text(row.nameStarts[cell], row.nameEnds[cell]));
      if (layout.format() == Format.VALUES) {
        column.addCell(row, row.starts[cell], row.ends[cell]);
      } else {
        column.addNumber(row.numbers[cell]);
      }
    }
  }

  private ColumnSurvey column(String name) {
    return columns.computeIfAbsent(name, unused -> new ColumnSurvey());
  }

  boolean isFull() {
    return rowsRead >= MOST_ROWS || cellsRead >= MOST_CELLS;
  }

  boolean hasGoodRows() {
    return goodRows > 0;
  }

  List<RowBlock> blocks() {
    return blocks;
  }

  LabelSurvey labels() {
    return labels;
  }

  /** Decides the schema, and tells {@code notices} of each choice that a user might not expect. */
  Schema decide(Consumer<String> notices) {
    options.requireColumns(List.copyOf(layouts));
    Map<String, Column> chosen = new LinkedHashMap<>();
    resolve(options.ignore())
        .forEach(name -> chosen.put(name, Column.of(name, Column.Kind.IGNORED)));
    resolve(options.categorical())
        .forEach(name -> chosen.putIfAbsent(name, Column.of(name, Column.Kind.CATEGORY)));
    columns.keySet().removeAll(chosen.keySet());
    boolean tabular = isTabular();
    boolean allDense = affordsAllDense();
    columns.forEach(
        (name, survey) -> {
          boolean dense =
              survey.isRealValued() && (allDense || survey.nonZeros() >= NEARLY_FULL * goodRows);
          if (survey.isCategorical()) {
            chosen.put(name, Column.of(name, Column.Kind.CATEGORY));
          } else if (dense || (tabular && survey.isNumeric())) {
            Spread spread = survey.spread(tabular ? 0 : goodRows - survey.cells());
            chosen.put(
                name,
                new Column(
                    name,
                    dense ? Column.Kind.DENSE : Column.Kind.SPARSE,
                    spread.mean(),
                    spread.deviation()));
          }
          String text = survey.textAmongNumbers();
          if (text != null) {
            notices.accept(
                "column %s is read as categories: beside numbers it holds much text, such as %s"
                    .formatted(Text.quote(name), Text.quote(text)));
          }
        });
    return new Schema(
        new Recipe(List.copyOf(chosen.values()), tabular),
        labels.target(),
        labels.usualWeight(),
        goodRows);
  }

  private boolean affordsAllDense() {
    int[] nonZeros =
        columns.values().stream()
            .filter(ColumnSurvey::isRealValued)
            .mapToInt(ColumnSurvey::nonZeros)
            .toArray();
    return nonZeros.length <= NARROW
        || Arrays.stream(nonZeros).average().orElse(0) >= FULL_ON_AVERAGE * goodRows;
  }

  /** Returns whether a row that lacks a number has lost it, rather than left out a zero. */
  private boolean isTabular() {
    return layouts.stream().allMatch(layout -> layout.format() == Format.CSV)
        || (layouts.stream().allMatch(layout -> layout.format() == Format.VALUES)
            && columns.values().stream()
                .filter(ColumnSurvey::isNumeric)
                .allMatch(column -> column.cells() == goodRows));
  }

  /** Spells names as the headers do. */
  private List<String> resolve(List<String> names) {
    List<String> resolved = new ArrayList<>();
    for (String name : names) {
      resolved.add(
          layouts.stream()
              .filter(layout -> LabelColumns.indexOf(layout, name) >= 0)
              .map(layout -> layout.header().get(LabelColumns.indexOf(layout, name)))
              .findFirst()
              .orElse(name));
    }
    return resolved;
  }
}
