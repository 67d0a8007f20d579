package dev.egret.jobs.internal;

import dev.egret.connectors.internal.InputFile;
import dev.egret.internal.features.DataOptions;
import dev.egret.internal.features.SampleEncoder;
import dev.egret.internal.input.BlockReader;
import java.io.IOException;

/** The checks that find a user's mistake in the input before any long work starts. */
final class Preflight {
  private Preflight() {}

  /** Reads every header. */
  static void checkHeaders(Inputs inputs, DataOptions data) throws IOException {
    for (InputFile file : inputs.files()) {
      try (BlockReader reader = file.open()) {
        if (reader.next() != null) {
          data.labelColumns().requireAll(reader.layout());
        }
      }
    }
    inputs.topics().forEach(topic -> data.labelColumns().requireLabel(topic.format().layout()));
  }

  /** Rehearses the warm-up of a run that starts afresh. */
  static void rehearse(Inputs inputs, DataOptions data) throws IOException {
    SampleEncoder rehearsal = new SampleEncoder(data, (lane, batch) -> {}, row -> {});
    boolean readWhole =
        inputs.readAll(
            block -> {
              rehearsal.accept(block);
              return rehearsal.isWarmingUp();
            });
    if (readWhole && !inputs.follow()) {
      rehearsal.finish();
    }
  }
}
