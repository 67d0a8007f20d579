package dev.egret.jobs.internal;

import dev.egret.connectors.internal.ModelStore;
import java.io.IOException;
import picocli.CommandLine;

/** The flag that names a model. */
final class ModelFlag {
  @CommandLine.Option(
      names = "--model",
      paramLabel = "M",
      required = true,
      description =
          "A snapshot file, or an output folder or kafka:// topic for its current snapshot.")
  private String model = "";

  ModelStore store(KafkaFlag kafka) throws IOException {
    return ModelStore.at(model, kafka.config());
  }
}
