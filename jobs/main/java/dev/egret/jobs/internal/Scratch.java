package dev.egret.jobs.internal;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;

/**
 * A temporary folder that goes when it is closed, or with the program, or else with the next run.
 */
public final class Scratch implements AutoCloseable {
  private static final String OWN_PREFIX = "egret-" + ProcessHandle.current().pid() + "-";
  private static final String LOCK = "egret.lock";
  private static final long SETTLED_MILLIS = 1000;

  private final Path folder;
  private final FileChannel lock;
  private final Thread onExit = new Thread(this::delete);

  public Scratch() throws IOException {
    folder = Files.createTempDirectory(OWN_PREFIX);
    lock =
        FileChannel.open(folder.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    lock.tryLock();
    clearAbandoned(folder.toFile().getParentFile());
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  /** A run that was killed has left its folder, with a lock that nobody holds. */
  private static void clearAbandoned(File temporary) {
    File[] others =
        temporary.listFiles(
            (unused, name) -> name.matches("egret-\\d+-\\d+") && !name.startsWith(OWN_PREFIX));
    for (File other : others == null ? new File[0] : others) {
      Path lockFile = other.toPath().resolve(LOCK);
      try (FileChannel channel = FileChannel.open(lockFile, StandardOpenOption.WRITE)) {
        if (System.currentTimeMillis() - lockFile.toFile().lastModified() > SETTLED_MILLIS
            && channel.tryLock() != null) {
          delete(other);
        }
      } catch (IOException notOurs) {
        // It is another user's, or it went meanwhile.
      }
    }
  }

  public Path folder() {
    return folder;
  }

  @Override
  public void close() throws IOException {
    lock.close();
    delete();
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (IllegalStateException exiting) {
      // The hook is running already, and does the same.
    }
  }

  private void delete() {
    delete(folder.toFile());
  }

  /** Ignores failures: a cluster that is shutting down deletes its own files here meanwhile. */
  private static void delete(File file) {
    File[] children = Files.isSymbolicLink(file.toPath()) ? null : file.listFiles();
    if (children != null) {
      Arrays.stream(children).forEach(Scratch::delete);
    }
    file.delete();
  }
}
