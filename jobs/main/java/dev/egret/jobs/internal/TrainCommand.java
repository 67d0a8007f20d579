package dev.egret.jobs.internal;

import static java.util.Objects.requireNonNull;

import dev.egret.connectors.internal.Location;
import dev.egret.connectors.internal.RejectedRowWriter;
import dev.egret.internal.model.Certificate;
import dev.egret.internal.model.Loss;
import dev.egret.internal.train.Option;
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
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code egret train}. */
@Command(
    name = "train",
    description = "Learn a model in one pass, and publish its snapshots to a folder.")
final class TrainCommand implements Callable<Integer> {
  private final Console console;

  @Spec private @Nullable CommandSpec command;
  @Mixin private InputFlags input = new InputFlags();

  @Mixin private OutputFlag output = new OutputFlag();

  @Mixin private JsonFlag json = new JsonFlag();

  TrainCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws Exception {
    Map<Option, String> options = TrainingFlags.given(requireNonNull(command));
    Loss loss = new Settings(options).loss();
    List<Location> folders = output.folders();
    try (Scratch scratch = new Scratch()) {
      TrainingJob job = new TrainingJob(input.files(scratch), folders, options, console);
      Optional<TrainingJob.Outcome> outcome = job.run(scratch);
      if (outcome.isPresent()) {
        json.print(
            console,
            fields(outcome.get()),
            () ->
                summary(
                    outcome.get(),
                    loss,
                    job.rejectedFolder(),
                    TrainingJob.refitFolder(folders.get(0))));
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
    fields.put("snapshot", outcome.snapshot().name());
    RefitReport refits = outcome.refits();
    if (refits.certificate() != null && refits.failure() == null) {
      Map<String, Object> refit = refits.certificate().fields();
      refit.put("nonzeros", refits.nonzeros());
      fields.put("refit", refit);
    }
    return fields;
  }

  private static List<String> summary(
      TrainingJob.Outcome outcome, Loss loss, Location rejected, Location refit) {
    Progress progress = outcome.progress();
    List<String> lines = new ArrayList<>();
    lines.add(
        Figures.format(
            "Learned from %s in %.1f s.",
            Figures.count(progress.rows(), "row"), outcome.seconds()));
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
              + (outcome.input().badRows() > RejectedRowWriter.ROWS_KEPT
                  ? ", skipped; the first are kept in "
                  : ", skipped and kept in ")
              + rejected);
    }
    lines.add("  model             " + outcome.snapshot());
    Certificate last = outcome.refits().certificate();
    if (last != null && outcome.refits().failure() == null) {
      lines.add(
          Figures.format(
              "  refit             %s: %s at l1 = %.4g, on %s; gap %s",
              refit,
              Figures.count(outcome.refits().nonzeros(), "weight"),
              last.l1(),
              Figures.count(last.rows(), "row"),
              Figures.gap(last.gap())));
    }
    return lines;
  }
}
