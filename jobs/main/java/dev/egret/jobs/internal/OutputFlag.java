package dev.egret.jobs.internal;

import dev.egret.connectors.internal.Location;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;

/** The flag that says where snapshots go. */
final class OutputFlag {
  @CommandLine.Option(
      names = "--output",
      paramLabel = "DIR",
      required = true,
      description = "The model folder. Snapshots already there are kept. May repeat.")
  private List<String> outputs = new ArrayList<>();

  List<Location> folders() {
    return outputs.stream().distinct().map(Location::of).toList();
  }
}
