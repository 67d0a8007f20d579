package dev.egret;

import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.Optional;

/**
 * A place where snapshots are published, for a {@link LiveScorer} to follow. It connects on first
 * use, so that it can be sent to a Flink task. One thread uses it at a time.
 */
public interface SnapshotFeed extends Serializable, Closeable {
  /**
   * Returns the newest good snapshot whose number is above {@code after}, if there is one.
   *
   * @throws EgretException if there are only bad ones
   */
  Optional<Snapshot> newest(long after) throws IOException;

  @Override
  default void close() throws IOException {}

  /** Returns the feed of a local model folder, which need not exist yet. */
  static SnapshotFeed folder(Path folder) {
    return new LocalFolderFeed(folder.toAbsolutePath().toString());
  }
}
