package dev.egret.jobs.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.egret.EgretException;
import dev.egret.connectors.internal.InputFile;
import dev.egret.connectors.internal.Location;
import dev.egret.connectors.internal.ModelFolder;
import dev.egret.internal.io.Text;
import dev.egret.internal.lasso.Lasso;
import dev.egret.internal.lasso.LassoOptions;
import dev.egret.internal.model.SnapshotEnvelope;
import dev.egret.internal.quadratic.Solver;
import dev.egret.internal.train.Settings;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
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
    List<Location> folders = output.folders();
    LassoJob.Outcome outcome;
    try (Scratch scratch = new Scratch()) {
      List<InputFile> files = input.files(scratch);
      Preflight.checkInput(files, settings.data());
      Preflight.checkOutputs(folders, console);
      LassoJob job =
          new LassoJob(files, settings, options, folders.get(0).child("rejected"), console);
      outcome = parallelism == null ? job.runLocally() : job.runOnFlink(scratch, parallelism);
    }
    outcome
        .lasso()
        .warning()
        .ifPresent(warning -> console.warn(warning + "; the snapshot is marked as not converged"));
    LassoReport report = new LassoReport(outcome, publish(outcome, settings, folders));
    json.print(console, report.fields(), report::lines);
    return 0;
  }

  /** Writes the snapshot, and the page if there is a path. Returns those of the first folder. */
  private LassoReport.Files publish(
      LassoJob.Outcome outcome, Settings settings, List<Location> folders) throws IOException {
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
    List<LassoReport.Files> written = new ArrayList<>();
    for (Location folder : folders) {
      ModelFolder models = new ModelFolder(folder);
      models.publish(snapshot);
      String name = models.snapshots().lastEntry().getValue();
      Location page = lasso.path().isEmpty() ? null : folder.child("path.html");
      if (page != null) {
        page.write(new PathPage(lasso).html(name).getBytes(UTF_8));
      }
      written.add(new LassoReport.Files(folder.child(name), page));
    }
    return written.get(0);
  }
}
