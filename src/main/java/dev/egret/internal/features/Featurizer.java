package dev.egret.internal.features;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.egret.internal.input.Cells;
import dev.egret.internal.input.Format;
import dev.egret.internal.input.LabelColumns;
import dev.egret.internal.input.Layout;
import dev.egret.internal.input.RawRow;
import dev.egret.internal.input.ValueRows;
import dev.egret.internal.io.Capacity;
import dev.egret.internal.io.Text;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** Applies a recipe to the rows of one layout. Not safe across threads, but cheap to make. */
public final class Featurizer {
  private static final int SKIPPED = Vocabulary.ROOT;

  private final Recipe recipe;
  private final Vocabulary names;
  private final boolean learnsNames;
  private final Format format;
  private final int[] headerIds;
  private final Features features;
  private final NameLookups columns = new NameLookups();
  private final NameLookups categories = new NameLookups();
  private int numbersPresent;
  private int[] positions = new int[0];

  /**
   * Binds a recipe to a layout.
   *
   * @param learnsNames whether an unknown name joins {@code names}, rather than adding nothing
   */
  public Featurizer(
      Recipe recipe,
      Vocabulary names,
      boolean learnsNames,
      Layout layout,
      LabelColumns labelColumns) {
    this.recipe = recipe;
    this.names = names;
    this.learnsNames = learnsNames;
    format = layout.format();
    features = new Features(recipe.denseCount());
    headerIds = new int[layout.header().size()];
    for (int cell : featureCells(layout, labelColumns)) {
      byte[] name = layout.header().get(cell).getBytes(UTF_8);
      headerIds[cell] = id(Vocabulary.ROOT, name, 0, name.length);
    }
  }

  /** Returns the header's positions but the label, the weight and nameless ones (row numbers). */
  static int[] featureCells(Layout layout, LabelColumns labelColumns) {
    if (layout.header().isEmpty()) {
      return new int[0];
    }
    int label = labelColumns.labelIndex(layout);
    int weight = labelColumns.weightIndex(layout);
    return IntStream.range(0, layout.header().size())
        .filter(cell -> cell != label && cell != weight && !layout.header().get(cell).isEmpty())
        .toArray();
  }

  /** Returns the features of a good row. A cell that doesn't fit its column rejects the row. */
  public Features apply(RawRow row) {
    features.count = 0;
    features.allOnes = true;
    numbersPresent = 0;
    Arrays.fill(features.dense, 0);
    int[] columnIds = columnIds(row);
    if (format == Format.LIBSVM || format == Format.VW) {
      addParsedCells(row, columnIds);
      return features;
    }
    categories.count = 0;
    for (int cell = 0; cell < row.cells; cell++) {
      if (columnIds[cell] != SKIPPED) {
        addCell(columnIds[cell], row, row.starts[cell], row.ends[cell]);
      }
    }
    if (recipe.absentIsMissing() && numbersPresent < recipe.numberCount()) {
      addAbsentColumns(row, columnIds);
    }
    names.findAll(categories, row.bytes, learnsNames);
    features.addIndicators(categories.ids, categories.count);
    return features;
  }

  private int[] columnIds(RawRow row) {
    if (format == Format.CSV) {
      return headerIds;
    }
    columns.count = 0;
    for (int cell = 0; cell < row.cells; cell++) {
      columns.add(Vocabulary.ROOT, row.nameStarts[cell], row.nameEnds[cell]);
    }
    names.findAll(columns, row.bytes, learnsNames);
    return columns.ids;
  }

  private void addCell(int column, RawRow row, int start, int end) {
    Column.Kind kind = recipe.kind(column);
    if (kind == Column.Kind.CATEGORY) {
      addCategory(column, row.bytes, start, end);
    } else if (kind != Column.Kind.IGNORED) {
      numbersPresent += kind == null ? 0 : 1;
      double value = Cells.number(row.bytes, start, end);
      if (Double.isFinite(value) || Cells.isMissing(row.bytes, start, end)) {
        addNumber(column, value);
      } else if (kind == null && Double.isNaN(value)) {
        addCategory(column, row.bytes, start, end);
      } else {
        row.reject(
            "column " + Text.quote(names.name(column)) + " is not a finite number",
            Text.quote(row.text(start, end)));
      }
    }
  }

  private void addParsedCells(RawRow row, int[] columnIds) {
    for (int cell = 0; cell < row.cells; cell++) {
      int column = columnIds[cell];
      Column.Kind kind = column == SKIPPED ? Column.Kind.IGNORED : recipe.kind(column);
      if (kind == Column.Kind.CATEGORY) {
        byte[] category = ValueRows.text(row.numbers[cell]).getBytes(UTF_8);
        int id =
            Double.isNaN(row.numbers[cell]) ? SKIPPED : id(column, category, 0, category.length);
        features.addIndicators(new int[] {id}, 1);
      } else if (kind != Column.Kind.IGNORED) {
        addNumber(column, row.numbers[cell]);
      }
    }
    if (row.mayRepeat) {
      addUpRepeats();
    }
  }

  private void addAbsentColumns(RawRow row, int[] columnIds) {
    BitSet present = new BitSet();
    for (int cell = 0; cell < row.cells; cell++) {
      present.set(Math.min(columnIds[cell], recipe.columns().size() + 1));
    }
    for (int column = 1; column <= recipe.columns().size(); column++) {
      if (!present.get(column) && recipe.columns().get(column - 1).kind().isNumber()) {
        addNumber(column, Double.NaN);
      }
    }
  }

  private void addCategory(int column, byte[] bytes, int start, int end) {
    if (!Cells.isMissing(bytes, start, end)) {
      categories.add(column, start, end);
    }
  }

  /** Adds a number, which is NaN if it is missing. */
  private void addNumber(int column, double given) {
    if (column <= recipe.denseCount()) {
      features.dense[column - 1] += given;
      return;
    }
    double value = given;
    if (Double.isNaN(given)) {
      value = recipe.kind(column) == null ? 0 : recipe.columns().get(column - 1).mean();
    }
    if (value != 0) {
      features.add(column, value);
      features.allOnes &= value == 1;
    }
  }

  private void addUpRepeats() {
    positions = Capacity.atLeast(positions, names.size());
    int kept = 0;
    for (int i = 0; i < features.count; i++) {
      int id = features.ids[i];
      // An entry left by an earlier row fails this test, so the array is never cleared.
      if (positions[id] < kept && features.ids[positions[id]] == id) {
        features.values[positions[id]] += features.values[i];
        features.allOnes = false;
      } else {
        positions[id] = kept;
        features.ids[kept] = id;
        features.values[kept++] = features.values[i];
      }
    }
    features.count = kept;
  }

  private int id(int parent, byte[] bytes, int start, int end) {
    return learnsNames
        ? names.intern(parent, bytes, start, end)
        : names.find(parent, bytes, start, end);
  }
}
