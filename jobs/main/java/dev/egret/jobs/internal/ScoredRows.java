package dev.egret.jobs.internal;

import dev.egret.EgretException;
import dev.egret.connectors.internal.InputFile;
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
    long goodBefore = goodRows;
    RowBlock block = reader.next();
    if (block != null) {
      checkColumns(layout);
    }
    Rows rows = Rows.of(layout, columns);
    Featurizer featurizer = model.featurizer(layout, columns);
    for (; block != null; block = reader.next()) {
      rows.open(block);
      while (rows.next(row)) {
        if (!(labelled && row.blank)) {
          score(rows, featurizer, visitor);
        }
      }
    }
    if (layout.format() == Format.JSONL
        && model.recipe().absentIsMissing()
        && goodRows > goodBefore) {
      report(layout, featurizer.absentColumns());
    }
  }

  private void score(Rows rows, Featurizer featurizer, Visitor visitor) throws IOException {
    visitor.visit(row, row.isBad() ? Double.NaN : model.margin(featurizer, row));
    if (row.isBad()) {
      badRows.add(row, rows.rejected(row));
    } else {
      goodRows++;
    }
  }

  private void checkColumns(Layout layout) {
    if (labelled) {
      columns.requireLabel(layout);
    }
    List<String> needed = model.recipe().lacking(List.of());
    if (layout.format() == Format.CSV && model.recipe().absentIsMissing()) {
      List<String> lacking = model.recipe().lacking(layout.header());
      if (!needed.isEmpty() && lacking.equals(needed)) {
        throw new EgretException(
            "%s has none of the model's columns, %s; %s"
                .formatted(layout.source(), Text.quoteAll(needed), LabelColumns.offer(layout)));
      }
      report(layout, lacking);
    } else if (layout.format().isNumeric()
        && model.recipe().absentIsMissing()
        && !needed.isEmpty()) {
      console.warn(
          layout.source()
              + " has no columns, but the model was trained on "
              + Text.quoteAll(needed));
    }
  }

  private void report(Layout layout, List<String> lacking) {
    if (!lacking.isEmpty()) {
      console.warn(
          layout.source()
              + " lacks columns of the model, which count as missing: "
              + Text.quoteAll(lacking));
    }
  }
}
