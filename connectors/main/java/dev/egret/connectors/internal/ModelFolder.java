package dev.egret.connectors.internal;

import dev.egret.EgretException;
import dev.egret.internal.model.SnapshotContent;
import dev.egret.internal.model.SnapshotEnvelope;
import dev.egret.internal.model.SnapshotNames;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.flink.core.fs.FSDataOutputStream;

/** A folder of numbered snapshots, on any of Flink's file systems. */
public record ModelFolder(Location location) implements Serializable {
  /** How many of its own snapshots a run keeps. */
  static final int KEPT = 5;

  /** Reads a snapshot file, or a folder's current snapshot. */
  public static SnapshotContent read(Location fileOrFolder) throws IOException {
    Location file =
        fileOrFolder.isFolder()
            ? fileOrFolder.child(SnapshotNames.current(fileOrFolder, fileOrFolder.list().stream()))
            : fileOrFolder;
    InputStream in = file.open();
    try (in) {
      byte[] snapshot = SnapshotEnvelope.readWhole(in);
      SnapshotEnvelope.verify(snapshot);
      return SnapshotContent.decode(snapshot);
    } catch (EgretException e) {
      throw new EgretException(file + ": " + e.getMessage(), e);
    }
  }

  /** Returns the snapshots' file names by number. */
  public NavigableMap<Long, String> snapshots() throws IOException {
    return SnapshotNames.among(location.exists() ? location.list().stream() : Stream.empty());
  }

  /** Makes the folder if need be, and refuses one that can't be written to. */
  public void prepare() throws IOException {
    if (location.exists() && !location.isFolder()) {
      throw new EgretException(location + " is a file, but the output must be a folder");
    }
    Location probe = workFile(UUID.randomUUID().toString());
    try {
      probe.create().close();
    } catch (IOException e) {
      throw new EgretException(
          location + ": the output folder can't be written to: " + e.getMessage(), e);
    }
    probe.delete();
  }

  /** Publishes a snapshot under the next number, unless it was published before a restore. */
  public void publish(byte[] snapshot) throws IOException {
    SnapshotEnvelope envelope = SnapshotEnvelope.of(snapshot);
    NavigableMap<Long, String> present = snapshots();
    List<Location> own = new ArrayList<>();
    for (String name : present.descendingMap().values()) {
      Optional<SnapshotEnvelope> earlier = envelopeOf(location.child(name));
      if (earlier.isEmpty() || !earlier.get().run().equals(envelope.run())) {
        break;
      }
      if (earlier.get().supersedes(envelope)) {
        return;
      }
      own.add(location.child(name));
    }
    long sequence = present.isEmpty() ? 1 : present.lastKey() + 1;
    Location work = workFile(envelope.run());
    try (FSDataOutputStream out = work.create()) {
      out.write(
          sequence == envelope.sequence()
              ? snapshot
              : SnapshotEnvelope.renumber(snapshot, sequence));
      out.sync();
    }
    Location target = location.child(SnapshotNames.of(sequence));
    if (target.exists() || !location.fileSystem().rename(work.path(), target.path())) {
      work.delete();
      throw new IOException("could not publish " + target + "; is another run writing there?");
    }
    for (Location old : own.subList(Math.min(own.size(), KEPT - 1), own.size())) {
      old.delete();
    }
  }

  /** Returns nothing for a file that this release can't read, which is then left alone. */
  private static Optional<SnapshotEnvelope> envelopeOf(Location file) throws IOException {
    try (InputStream in = file.open()) {
      return Optional.of(SnapshotEnvelope.of(in.readNBytes(SnapshotEnvelope.HEAD_BYTES)));
    } catch (EgretException unreadable) {
      return Optional.empty();
    }
  }

  private Location workFile(String id) {
    return location.child("." + id + ".tmp");
  }
}
