package dev.egret.jobs.internal;

import static java.util.Objects.requireNonNull;

import dev.egret.connectors.internal.Location;
import dev.egret.connectors.internal.RejectedRowWriter;
import dev.egret.connectors.internal.StateFile;
import dev.egret.internal.model.Certificate;
import dev.egret.internal.model.Loss;
import dev.egret.internal.train.Progress;
import dev.egret.internal.train.RefitReport;
import dev.egret.internal.train.Settings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code egret train}. */
@Command(
    name = "train",
    description = "Learn a model in one pass, and publish its snapshots to a folder or a topic.")
final class TrainCommand implements Callable<Integer> {
  private final Console console;

  @Spec private @Nullable CommandSpec command;
  @Mixin private InputFlags input = new InputFlags();

  @Mixin private OutputFlag output = new OutputFlag();

  @Mixin private RunFlags run = new RunFlags();

  @CommandLine.Option(
      names = "--state",
      paramLabel = "FILE",
      description = "Go on from this file if it exists, and write it at the end of the input.")
  private @Nullable String state;

  @Mixin private KafkaFlag kafka = new KafkaFlag();
  @Mixin private JsonFlag json = new JsonFlag();

  TrainCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws Exception {
    Settings settings = new Settings(TrainingFlags.given(requireNonNull(command)));
    Outputs outputs = output.open(kafka);
    Recovery recovery = run.recovery();
    try (Scratch scratch = new Scratch()) {
      Inputs inputs = input.open(scratch, kafka, run.follow(), console);
      StateFile stateFile = state == null ? null : new StateFile(Location.of(state));
      Optional<TrainingJob.Outcome> outcome =
          new TrainingJob(inputs, outputs, settings, recovery, stateFile, console).run(scratch);
      if (outcome.isPresent()) {
        json.print(
            console, fields(outcome.get()), () -> summary(outcome.get(), settings.loss(), outputs));
      }
    }
    return 0;
  }

  private static Map<String, @Nullable Object> fields(TrainingJob.Outcome outcome) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("rows", outcome.progress().rows());
    fields.put("bad_rows", outcome.input().badRows());
    fields.put("progressive_loss", outcome.progress().progressiveLoss());
    fields.put("seconds", outcome.seconds());
    fields.put("positive", outcome.progress().positive());
    fields.put("snapshot", outcome.snapshot());
    fields.put("stopped", outcome.stopped());
    RefitReport refits = outcome.refits();
    if (refits.certificate() != null && refits.failure() == null) {
      Map<String, Object> refit = refits.certificate().fields();
      refit.put("nonzeros", refits.nonzeros());
      fields.put("refit", refit);
    }
    return fields;
  }

  private static List<String> summary(TrainingJob.Outcome outcome, Loss loss, Outputs outputs) {
    Progress progress = outcome.progress();
    List<String> lines = new ArrayList<>();
    lines.add(
        Figures.format(
            "%s %s in %.1f s.",
            outcome.stopped() ? "Stopped after" : "Learned from",
            Figures.count(progress.rows(), "row"),
            outcome.seconds()));
    if (progress.positive() != null) {
      lines.add("  positive class    " + progress.positive());
    }
    lines.add(
        "  progressive loss  "
            + Figures.measure(progress.progressiveLoss())
            + (loss == Loss.SQUARED
                ? " (RMSE " + Figures.measure(Math.sqrt(2 * progress.progressiveLoss())) + ")"
                : ""));
    if (outcome.input().badRows() > 0) {
      lines.add(
          "  bad rows          "
              + Figures.count(outcome.input().badRows())
              + outputs
                  .rejected()
                  .map(
                      folder ->
                          (outcome.input().badRows() > RejectedRowWriter.ROWS_KEPT
                                  ? ", skipped; the first are kept in "
                                  : ", skipped and kept in ")
                              + folder)
                  .orElse(", skipped; add a folder as an --output to keep them"));
    }
    lines.add("  model             " + outcome.snapshot());
    Certificate last = outcome.refits().certificate();
    if (last != null && outcome.refits().failure() == null) {
      lines.add(
          Figures.format(
              "  refit             %s: %s at l1 = %.4g, on %s; gap %s",
              outputs.stores().get(0).refits(),
              Figures.count(outcome.refits().nonzeros(), "weight"),
              last.l1(),
              Figures.count(last.rows(), "row"),
              Figures.gap(last.gap())));
    }
    return lines;
  }
}
