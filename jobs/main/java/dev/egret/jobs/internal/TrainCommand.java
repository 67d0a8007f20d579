package dev.egret.jobs.internal;

import static java.util.Objects.requireNonNull;

import dev.egret.connectors.internal.Location;
import dev.egret.connectors.internal.StateFile;
import dev.egret.internal.gate.TrustedRows;
import dev.egret.internal.input.ReadOptions;
import dev.egret.internal.train.Settings;
import java.util.ArrayList;
import java.util.List;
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

  @Mixin private LabelFlags labels = new LabelFlags();

  @CommandLine.Option(
      names = "--gate",
      paramLabel = "SRC",
      description =
          "Trusted labelled rows. A snapshot that is clearly worse on them is held. May repeat.")
  private List<String> gate = new ArrayList<>();

  @Mixin private KafkaFlag kafka = new KafkaFlag();
  @Mixin private JsonFlag json = new JsonFlag();

  TrainCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws Exception {
    Settings settings = new Settings(TrainingFlags.given(requireNonNull(command)), !gate.isEmpty());
    Outputs outputs = output.open(kafka);
    Recovery recovery = run.recovery();
    try (Scratch scratch = new Scratch()) {
      Inputs inputs = input.open(scratch, kafka, run.follow(), console);
      StateFile stateFile = state == null ? null : new StateFile(Location.of(state));
      Sources sources = new Sources(scratch, kafka, console);
      LabelJoin join = labels.open(settings, sources, run.follow());
      TrustedRows trusted =
          gate.isEmpty()
              ? null
              : Publishing.readTrusted(
                  sources.open(
                      "--gate", gate, join == null ? input.options() : ReadOptions.DETECTED, false),
                  settings.data().labelColumns());
      Optional<TrainingJob.Outcome> outcome =
          new TrainingJob(
                  inputs,
                  join,
                  new Publishing(outputs, trusted),
                  settings,
                  recovery,
                  stateFile,
                  console)
              .run(scratch);
      if (outcome.isPresent()) {
        TrainReport report = new TrainReport(outcome.get(), settings.loss(), outputs);
        json.print(console, report.fields(), report::lines);
      }
    }
    return 0;
  }
}
