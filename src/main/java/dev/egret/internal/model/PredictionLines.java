package dev.egret.internal.model;

import dev.egret.internal.input.Format;
import dev.egret.internal.input.LabelColumns;
import dev.egret.internal.input.Layout;
import dev.egret.internal.input.RawRow;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.io.Json;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes each row's prediction as JSON, with the model's number and the row's place. */
public final class PredictionLines {
  private final LinearModel model;
  private final long sequence;
  private final BlockScorer scorer;
  private final @Nullable String idColumn;

  public PredictionLines(SnapshotContent snapshot, @Nullable String idColumn) {
    model = snapshot.model();
    sequence = snapshot.provenance().envelope().sequence();
    scorer = new BlockScorer(model, model.labelColumns());
    this.idColumn = idColumn;
  }

  public void score(RowBlock block, Consumer<String> lines, Runnable onBadRow) {
    block.requireRows();
    Layout layout = block.layout();
    int idCell = idColumn == null ? -1 : LabelColumns.indexOf(layout, idColumn);
    if (idColumn != null && idCell < 0 && layout.format() != Format.JSONL) {
      throw LabelColumns.unknown(layout, "--id", idColumn);
    }
    scorer.score(
        block,
        (rows, row, margins) -> {
          Map<String, @Nullable Object> fields = new LinkedHashMap<>();
          if (idColumn != null) {
            fields.put("id", id(row, idCell));
          }
          if (model.loss() == Loss.SOFTMAX && !row.isBad()) {
            fields.put("prediction", model.classes().ofOutput(Softmax.likeliest(margins)));
            fields.put("probabilities", model.probabilities(margins));
          } else {
            fields.put("prediction", row.isBad() ? null : model.prediction(margins));
          }
          fields.put("model", sequence);
          fields.put("file", layout.source());
          fields.put("line", rows.line());
          if (row.isBad()) {
            fields.put("error", row.cause());
            onBadRow.run();
          }
          lines.accept(Json.write(fields));
        });
  }

  private @Nullable String id(RawRow row, int headerCell) {
    for (int cell = 0; cell < row.cells; cell++) {
      if (headerCell >= 0 ? cell == headerCell : row.name(cell).equals(idColumn)) {
        return row.text(row.starts[cell], row.ends[cell]);
      }
    }
    return null;
  }
}
