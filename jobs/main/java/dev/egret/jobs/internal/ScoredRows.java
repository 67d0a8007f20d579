package dev.egret.jobs.internal;

import dev.egret.EgretException;
import dev.egret.connectors.internal.InputFile;
import dev.egret.internal.features.Column;
import dev.egret.internal.features.Featurizer;
import dev.egret.internal.input.BadRows;
import dev.egret.internal.input.BlockReader;
import dev.egret.internal.input.Format;
import dev.egret.internal.input.LabelColumns;
import dev.egret.internal.input.Layout;
import dev.egret.internal.input.RawRow;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.input.Rows;
import dev.egret.internal.io.Text;
import dev.egret.internal.model.LinearModel;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** Applies a model to the rows of files, in order, without Flink. */
final class ScoredRows {
  private final LinearModel model;
  private final LabelColumns columns;
  private final boolean labelled;
  private final BadRows badRows;
  private final Console console;
  private final RawRow row = new RawRow();
  private long goodRows;

  /** Receives each row. It may reject a good one; a bad one has no margin to speak of. */
  interface Visitor {
    void visit(RawRow row, double margin) throws IOException;
  }

  ScoredRows(
      LinearModel model, LabelColumns columns, boolean labelled, boolean strict, Console console) {
    this.model = model;
    this.columns = columns;
    this.labelled = labelled;
    this.badRows = new BadRows(strict);
    this.console = console;
  }

  /** Visits every row, reports the bad ones, and returns their number. */
  long visit(List<InputFile> files, Visitor visitor) throws IOException {
    for (InputFile file : files) {
      try (BlockReader reader = file.open()) {
        visit(reader, visitor);
      }
    }
    badRows.requireMostlyGood(goodRows);
    console.badRows(badRows.count(), badRows.first());
    return badRows.count();
  }

  private void visit(BlockReader reader, Visitor visitor) throws IOException {
    Layout layout = reader.layout();
    RowBlock block = reader.next();
    if (block != null) {
      checkColumns(layout);
    }
    Rows rows = Rows.of(layout, columns);
    Featurizer featurizer = model.featurizer(layout, columns);
    for (; block != null; block = reader.next()) {
      rows.open(block);
      while (rows.next(row)) {
        visitor.visit(row, row.isBad() ? Double.NaN : model.margin(featurizer, row));
        if (row.isBad()) {
          badRows.add(row, rows.rejected(row));
        } else {
          goodRows++;
        }
      }
    }
  }

  private void checkColumns(Layout layout) {
    if (labelled) {
      columns.requireLabel(layout);
    }
    if (!model.recipe().absentIsMissing()) {
      return;
    }
    List<String> needed =
        model.recipe().columns().stream()
            .filter(column -> column.kind() != Column.Kind.IGNORED)
            .map(Column::name)
            .toList();
    Set<String> header = Set.copyOf(layout.header());
    List<String> lacking = needed.stream().filter(name -> !header.contains(name)).toList();
    if (lacking.isEmpty()) {
      return;
    }
    if (layout.format() != Format.CSV) {
      console.warn(
          layout.source()
              + " is not CSV, but the model was trained on the columns "
              + Text.quoteAll(needed));
    } else if (lacking.size() == needed.size()) {
      throw new EgretException(
          layout.source() + " has none of the model's columns: " + Text.quoteAll(needed));
    } else {
      console.warn(
          layout.source()
              + " lacks columns of the model, which count as missing: "
              + Text.quoteAll(lacking));
    }
  }
}
