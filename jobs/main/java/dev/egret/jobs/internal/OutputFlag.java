package dev.egret.jobs.internal;

import dev.egret.connectors.internal.ModelStore;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;

/** The flag that says where snapshots go. */
final class OutputFlag {
  @CommandLine.Option(
      names = "--output",
      paramLabel = "DIR",
      required = true,
      description =
          "The model folder, or a kafka:// topic. Snapshots already there are kept. May repeat.")
  private List<String> outputs = new ArrayList<>();

  Outputs open(KafkaFlag kafka) throws IOException {
    Map<String, String> config = kafka.config();
    return new Outputs(
        outputs.stream().distinct().map(name -> ModelStore.at(name, config)).toList());
  }
}
