package dev.egret.jobs.internal;

import dev.egret.connectors.internal.Location;
import dev.egret.connectors.internal.ModelFolder;
import dev.egret.connectors.internal.ModelStore;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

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
