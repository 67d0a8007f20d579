package dev.egret.internal.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.egret.EgretException;
import dev.egret.internal.features.Column;
import dev.egret.internal.features.Recipe;
import dev.egret.internal.io.Text;
import dev.egret.internal.model.LinearModel;
import java.util.ArrayList;
import java.util.List;

/** The values of {@code export --to}. */
public enum ExportFormat {
  ONNX,
  CSV;

  /** Returns the file's bytes, or refuses a model that the format can't express. */
  public byte[] write(LinearModel model) {
    List<String> obstacles = obstacles(model);
    if (!obstacles.isEmpty()) {
      throw new EgretException(this + " can't express " + String.join(", nor ", obstacles));
    }
    return this == ONNX ? new OnnxModel(model).toBytes() : WeightTable.csv(model).getBytes(UTF_8);
  }

  private List<String> obstacles(LinearModel model) {
    List<String> obstacles = new ArrayList<>();
    Recipe recipe = model.recipe();
    if (recipe.buckets() > 0) {
      obstacles.add("the buckets that names share past --max-features");
    }
    if (this == CSV) {
      return obstacles;
    }
    for (Column column : recipe.columns()) {
      if (column.kind() == Column.Kind.TEXT) {
        obstacles.add("the words of --text " + Text.quote(column.name()));
      } else if (column.kind() == Column.Kind.KEY) {
        obstacles.add("a model for each --key " + Text.quote(column.name()));
      }
    }
    recipe
        .crosses()
        .forEach(
            cross -> obstacles.add("--cross " + Text.quote(cross.first() + "," + cross.second())));
    return obstacles;
  }
}
