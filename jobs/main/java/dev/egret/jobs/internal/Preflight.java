package dev.egret.jobs.internal;

import dev.egret.connectors.internal.InputFile;
import dev.egret.connectors.internal.Location;
import dev.egret.connectors.internal.ModelFolder;
import dev.egret.internal.features.DataOptions;
import dev.egret.internal.features.SampleEncoder;
import dev.egret.internal.input.BlockReader;
import java.io.IOException;
import java.util.List;
import java.util.NavigableMap;

/** The checks that find a user's mistake before any long work starts. */
final class Preflight {
  private Preflight() {}

  /** Reads every header, and rehearses the warm-up. */
  static void checkInput(List<InputFile> files, DataOptions data) throws IOException {
    for (InputFile file : files) {
      try (BlockReader reader = file.open()) {
        if (reader.next() != null) {
          data.labelColumns().requireAll(reader.layout());
        }
      }
    }
    SampleEncoder rehearsal = new SampleEncoder(data, batch -> {}, row -> {});
    boolean readWhole =
        InputFile.readAll(
            files,
            block -> {
              rehearsal.accept(block);
              return rehearsal.isWarmingUp();
            });
    if (readWhole) {
      rehearsal.finish();
    }
  }

  static void checkOutputs(List<Location> outputs, Console console) throws IOException {
    for (Location output : outputs) {
      ModelFolder folder = new ModelFolder(output);
      folder.prepare();
      NavigableMap<Long, String> present = folder.snapshots();
      if (!present.isEmpty()) {
        console.note(
            "%s already holds a model, up to %s. It is kept; this run starts afresh and adds later numbers."
                .formatted(output, present.lastEntry().getValue()));
      }
    }
  }
}
