package dev.egret.jobs.internal;

import static java.util.Objects.requireNonNull;

import dev.egret.internal.input.CsvRecord;
import dev.egret.internal.input.ValueRows;
import dev.egret.internal.model.LinearModel;
import dev.egret.internal.model.Loss;
import dev.egret.internal.model.Softmax;
import dev.egret.internal.train.Settings;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code egret predict}. */
@Command(
    name = "predict",
    description = "Write one prediction for each input row to stdout, as CSV.")
final class PredictCommand implements Callable<Integer> {
  private final Console console;

  @Mixin private ModelFlag model = new ModelFlag();
  @Mixin private InputFlags input = new InputFlags();
  @Mixin private KafkaFlag kafka = new KafkaFlag();
  @Spec private @Nullable CommandSpec command;

  PredictCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    LinearModel scoring = model.store(kafka).read().model();
    boolean strict = new Settings(TrainingFlags.given(requireNonNull(command))).data().strict();
    Writer out = console.results();
    // The header waits for the first row, so that a refused input leaves stdout empty.
    AtomicBoolean started = new AtomicBoolean();
    try (Scratch scratch = new Scratch()) {
      new ScoredRows(scoring, scoring.labelColumns(), false, strict, console)
          .visit(
              input.open(scratch, kafka, false, console),
              (row, margins) -> {
                if (!started.getAndSet(true)) {
                  out.write(header(scoring) + "\n");
                }
                // In quotes, because CSV readers skip an empty line, and the rows would shift.
                out.write(
                    row.isBad()
                        ? "\"\"" + ",".repeat(scoring.classes().all().size())
                        : cells(scoring, margins));
                out.write('\n');
              });
    } finally {
      out.flush();
    }
    return 0;
  }

  private static String header(LinearModel model) {
    return CsvRecord.join(
        Stream.concat(
                Stream.of("prediction"), model.classes().all().stream().map(name -> "p_" + name))
            .toList());
  }

  private static String cells(LinearModel model, double[] margins) {
    if (model.loss() != Loss.SOFTMAX) {
      return ValueRows.text(model.prediction(margins));
    }
    return CsvRecord.joinAsText(List.of(model.classes().all().get(Softmax.likeliest(margins))))
        + model.probabilities(margins).values().stream()
            .map(value -> "," + ValueRows.text(value))
            .collect(Collectors.joining());
  }
}
