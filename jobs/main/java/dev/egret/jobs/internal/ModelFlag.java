package dev.egret.jobs.internal;

import dev.egret.connectors.internal.Location;
import dev.egret.connectors.internal.ModelFolder;
import dev.egret.internal.model.SnapshotContent;
import java.io.IOException;
import picocli.CommandLine;

/** The flag that names a model. */
final class ModelFlag {
  @CommandLine.Option(
      names = "--model",
      paramLabel = "M",
      required = true,
      description = "A snapshot file, or an output folder for its current snapshot.")
  private String model = "";

  SnapshotContent read() throws IOException {
    return ModelFolder.read(Location.of(model));
  }
}
