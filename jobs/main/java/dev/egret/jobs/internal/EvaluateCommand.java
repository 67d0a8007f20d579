package dev.egret.jobs.internal;

import static java.util.Objects.requireNonNull;

import dev.egret.EgretException;
import dev.egret.internal.features.Classes;
import dev.egret.internal.features.DataOptions;
import dev.egret.internal.features.LabelReader;
import dev.egret.internal.input.LabelColumns;
import dev.egret.internal.model.Evaluation;
import dev.egret.internal.model.LinearModel;
import dev.egret.internal.model.Loss;
import dev.egret.internal.train.Settings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code egret evaluate}. */
@Command(
    name = "evaluate",
    description = "Measure a model on labelled rows, beside a constant prediction.")
final class EvaluateCommand implements Callable<Integer> {
  private static final Map<String, String> TITLES =
      Map.of(
          "auc", "AUC",
          "calibration", "predicted / observed",
          "calibration_error", "calibration error",
          "rmse", "RMSE",
          "mae", "MAE",
          "r2", "R\u00b2");

  private final Console console;

  @Mixin private ModelFlag model = new ModelFlag();
  @Mixin private InputFlags input = new InputFlags();
  @Mixin private KafkaFlag kafka = new KafkaFlag();
  @Mixin private JsonFlag json = new JsonFlag();
  @Spec private @Nullable CommandSpec command;

  /** An evaluation, and how many rows it had to skip. */
  record Measured(Evaluation evaluation, long badRows) {}

  EvaluateCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    DataOptions overrides = new Settings(TrainingFlags.given(requireNonNull(command))).data();
    LinearModel scoring = model.store(kafka).read().model();
    Measured measured;
    try (Scratch scratch = new Scratch()) {
      measured = measure(scoring, input.open(scratch, kafka, false, console), overrides, console);
    }
    Evaluation evaluation = measured.evaluation();
    Map<String, Double> ofModel = evaluation.ofModel();
    Map<String, Double> ofConstant = evaluation.ofConstant();
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("rows", evaluation.rows());
    fields.put("bad_rows", measured.badRows());
    fields.putAll(ofModel);
    fields.put("constant", ofConstant);
    json.print(
        console, fields, () -> table(evaluation.rows(), scoring.loss(), ofModel, ofConstant));
    return 0;
  }

  /** Evaluates a model, with the label and positive class of {@code overrides} if it has them. */
  static Measured measure(LinearModel model, Inputs inputs, DataOptions overrides, Console console)
      throws IOException {
    String label = overrides.labelColumns().label();
    LabelColumns columns =
        label == null
            ? model.labelColumns()
            : new LabelColumns(label, model.labelColumns().weight());
    if (overrides.positive() != null
        && (model.loss() == Loss.SQUARED || model.loss() == Loss.SOFTMAX)) {
      throw new EgretException(
          "--positive names a class, but this model predicts "
              + (model.loss() == Loss.SQUARED ? "a number" : "many"));
    }
    LabelReader labels =
        new LabelReader(
            overrides.positive() == null
                ? model.classes()
                : new Classes(null, overrides.positive()),
            false);
    Evaluation evaluation = new Evaluation(model.loss());
    long badRows =
        new ScoredRows(model, columns, true, overrides.strict(), console)
            .visit(
                inputs,
                (row, margins) -> {
                  double target = labels.read(row);
                  if (!row.isBad()) {
                    evaluation.add(margins, target, row.weight);
                  }
                });
    return new Measured(evaluation, badRows);
  }

  private static List<String> table(
      int rows, Loss loss, Map<String, Double> ofModel, Map<String, Double> ofConstant) {
    String layout = "%-24s %12s %12s";
    List<String> lines = new ArrayList<>();
    lines.add(Figures.format(layout, Figures.count(rows, "row"), "model", "constant"));

    ofModel.forEach(
        (name, value) ->
            lines.add(
                Figures.format(
                    layout,
                    name.equals("loss") ? Figures.title(loss) : TITLES.getOrDefault(name, name),
                    Figures.measure(value),
                    Figures.measure(requireNonNull(ofConstant.get(name))))));
    return lines;
  }
}
