package dev.egret.jobs.internal;

import dev.egret.EgretException;
import dev.egret.connectors.internal.Location;
import dev.egret.connectors.internal.ModelFolder;
import dev.egret.connectors.internal.ModelStore;
import dev.egret.connectors.internal.Topic;
import dev.egret.internal.io.Text;
import dev.egret.internal.model.SnapshotNames;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Where a command publishes. The first place is the one that its summary names. */
record Outputs(List<ModelStore> stores) {
  /** Refuses a place that can't be written to, and tells of a model that is already there. */
  void prepare(boolean continues, Console console) throws IOException {
    for (ModelStore store : stores) {
      store.prepare();
      if (!continues) {
        store
            .currentName()
            .ifPresent(
                name ->
                    console.note(
                        "%s already holds a model, up to %s. It is kept; this run starts afresh and adds later numbers."
                            .formatted(store, name)));
      }
    }
  }

  /** Writes the one file that a flag names, and never over a snapshot. */
  static void write(String flag, String name, byte[] content) throws IOException {
    if (Topic.isTopic(name) || (Location.of(name).exists() && Location.of(name).isFolder())) {
      throw new EgretException(flag + " must name a file, not " + Text.quote(name));
    }
    if (!SnapshotNames.among(Stream.of(name.substring(name.lastIndexOf('/') + 1))).isEmpty()) {
      throw new EgretException(flag + " has a snapshot's name: " + Text.quote(name));
    }
    try {
      Location.of(name).write(content);
    } catch (IOException e) {
      throw new EgretException(name + " can't be written to: " + e.getMessage(), e);
    }
  }

  /** Returns a place in the first output that is a folder. */
  Optional<Location> inFolder(String name) {
    return stores.stream()
        .filter(ModelFolder.class::isInstance)
        .map(folder -> ((ModelFolder) folder).location().child(name))
        .findFirst();
  }

  Optional<Location> rejected() {
    return inFolder("rejected");
  }

  /** Names the current snapshot; or the place, if it is a folder that only a cluster sees. */
  String currentName() throws IOException {
    return stores.get(0).currentName().orElse(stores.get(0).toString());
  }
}
