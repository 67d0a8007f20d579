package dev.egret.jobs.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.egret.EgretException;
import dev.egret.connectors.internal.Location;
import dev.egret.connectors.internal.ModelStore;
import dev.egret.internal.io.Text;
import dev.egret.internal.lasso.Lasso;
import dev.egret.internal.lasso.LassoOptions;
import dev.egret.internal.model.SnapshotEnvelope;
import dev.egret.internal.quadratic.Solver;
import dev.egret.internal.train.Settings;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code egret lasso}. */
@Command(
    name = "lasso",
    description = "Fit a sparse model that is provably optimal on a bounded input.")
final class LassoCommand implements Callable<Integer> {
  private static final double FINEST_TOLERANCE = 1e-11;
  private static final int MOST_PARTITIONS = 1 << 15;

  private final Console console;

  @Spec private @Nullable CommandSpec command;
  @Mixin private InputFlags input = new InputFlags();
  @Mixin private OutputFlag output = new OutputFlag();

  @CommandLine.Option(names = "--no-intercept", description = "Hold the intercept at 0.")
  private boolean noIntercept;

  @CommandLine.Option(
      names = "--solver",
      paramLabel = "SOLVER",
      description = "iicg-2, iicg-1, fista or ista-bb-ls. Default: ${DEFAULT-VALUE}.")
  private String solver = Text.spelling(Solver.IICG_2);

  @CommandLine.Option(
      names = "--tolerance",
      paramLabel = "SHARE",
      description =
          "The duality gap to reach, as a share of the objective. Default: ${DEFAULT-VALUE}.")
  private double tolerance = LassoOptions.DEFAULT_TOLERANCE;

  @CommandLine.Option(
      names = "--parallelism",
      paramLabel = "N",
      description = "Solve on Flink, with the rows in N partitions. Without it, in this process.")
  private @Nullable Integer parallelism;

  @Mixin private KafkaFlag kafka = new KafkaFlag();
  @Mixin private JsonFlag json = new JsonFlag();

  LassoCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws Exception {
    Settings settings = Settings.forLasso(TrainingFlags.given(requireNonNull(command)));
    LassoOptions options =
        settings.lasso(!noIntercept, Text.choice(Solver.class, "--solver", solver), tolerance);
    if (!(tolerance >= FINEST_TOLERANCE && tolerance < 1)) {
      throw new EgretException("--tolerance must be at least 1e-11 and below 1, not " + tolerance);
    }
    if (parallelism != null && (parallelism < 1 || parallelism > MOST_PARTITIONS)) {
      throw new EgretException(
          "--parallelism must be from 1 to " + MOST_PARTITIONS + ", not " + parallelism);
    }
    Outputs outputs = output.open(kafka);
    LassoJob.Outcome outcome;
    try (Scratch scratch = new Scratch()) {
      Inputs inputs = input.open(scratch, kafka, false, console);
      Preflight.checkHeaders(inputs, settings.data());
      Preflight.rehearse(inputs, settings.data());
      outputs.prepare(false, console);
      LassoJob job =
          new LassoJob(inputs, settings, options, outputs.rejected().orElse(null), console);
      outcome = parallelism == null ? job.runLocally() : job.runOnFlink(scratch, parallelism);
    }
    outcome
        .lasso()
        .warning()
        .ifPresent(warning -> console.warn(warning + "; the snapshot is marked as not converged"));
    LassoReport report = new LassoReport(outcome, publish(outcome, settings, outputs));
    json.print(console, report.fields(), report::lines);
    return 0;
  }

  /** Writes the snapshot, and the page if there is a path and a folder for it. */
  private LassoReport.Files publish(LassoJob.Outcome outcome, Settings settings, Outputs outputs)
      throws IOException {
    Lasso lasso = outcome.lasso();
    Map<String, String> described = new LinkedHashMap<>(settings.describeLasso());
    described.put("solver", solver);
    if (noIntercept) {
      described.put("no-intercept", "true");
    }
    SnapshotEnvelope envelope =
        new SnapshotEnvelope(
            1, UUID.randomUUID().toString(), Instant.now(), lasso.certificate().rows());
    byte[] snapshot = lasso.snapshot(envelope, described).toBytes();
    for (ModelStore store : outputs.stores()) {
      try (store) {
        store.publish(snapshot);
      }
    }
    String name = outputs.currentName();
    Location page = lasso.path().isEmpty() ? null : outputs.inFolder("path.html").orElse(null);
    if (page != null) {
      page.write(
          new PathPage(lasso).html(name.substring(name.lastIndexOf('/') + 1)).getBytes(UTF_8));
    }
    return new LassoReport.Files(name, page);
  }
}
