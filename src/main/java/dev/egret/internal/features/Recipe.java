package dev.egret.internal.features;

import dev.egret.EgretException;
import dev.egret.internal.io.ByteReader;
import dev.egret.internal.io.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * How a row's cells become features. The dense columns come first, and column i has id i + 1 in
 * every vocabulary that starts from this recipe. A name that is no column here is a number if its
 * value is one, and a category if not.
 */
public final class Recipe {
  private final List<Column> columns;
  private final Column.Kind[] kinds;
  private final boolean absentIsMissing;
  private final int denseCount;
  private final int numberCount;

  /**
   * Makes a recipe.
   *
   * @param absentIsMissing whether a number column that a row lacks is missing, rather than zero
   */
  public Recipe(List<Column> columns, boolean absentIsMissing) {
    this.columns =
        columns.stream()
            .sorted(Comparator.comparing(column -> column.kind() != Column.Kind.DENSE))
            .toList();
    this.absentIsMissing = absentIsMissing;
    kinds = this.columns.stream().map(Column::kind).toArray(Column.Kind[]::new);
    denseCount = (int) Arrays.stream(kinds).filter(kind -> kind == Column.Kind.DENSE).count();
    numberCount = (int) Arrays.stream(kinds).filter(Column.Kind::isNumber).count();
  }

  public List<Column> columns() {
    return columns;
  }

  public boolean absentIsMissing() {
    return absentIsMissing;
  }

  public int denseCount() {
    return denseCount;
  }

  int numberCount() {
    return numberCount;
  }

  /** Returns the kind of the column with this id, or null if the id is no column's. */
  Column.@Nullable Kind kind(int id) {
    return id <= kinds.length ? kinds[id - 1] : null;
  }

  /** Returns the recipe of a finished model, given the mean of each dense column by its id. */
  public Recipe forScoring(IntToDoubleFunction denseMean) {
    List<Column> plain = new ArrayList<>(columns);
    for (int id = 1; id <= denseCount; id++) {
      plain.set(
          id - 1,
          new Column(
              columns.get(id - 1).name(), Column.Kind.SPARSE, denseMean.applyAsDouble(id), 0));
    }
    return new Recipe(plain, absentIsMissing);
  }

  public Vocabulary newVocabulary() {
    Vocabulary names = new Vocabulary();
    columns.forEach(column -> names.intern(Vocabulary.ROOT, column.name()));
    if (names.size() != columns.size() + 1) {
      throw new EgretException("a column is listed twice");
    }
    return names;
  }

  void write(ByteWriter out) {
    out.putInt(columns.size());
    for (Column column : columns) {
      out.putString(column.name());
      out.putString(column.kind().name());
      out.putDouble(column.mean());
      out.putDouble(column.deviation());
    }
    out.putBoolean(absentIsMissing);
  }

  static Recipe read(ByteReader in) {
    return new Recipe(
        in.getList(
            c ->
                new Column(
                    c.getString(),
                    Column.Kind.valueOf(c.getString()),
                    c.getDouble(),
                    c.getDouble())),
        in.getBoolean());
  }
}
