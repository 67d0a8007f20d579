package dev.egret.jobs.internal;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** A temporary folder that goes when it is closed, or when Ctrl-C ends the program. */
public final class Scratch implements AutoCloseable {
  private final Path folder;
  private final Thread onExit = new Thread(this::delete);

  public Scratch() throws IOException {
    folder = Files.createTempDirectory("egret-");
    Runtime.getRuntime().addShutdownHook(onExit);
  }

  public Path folder() {
    return folder;
  }

  @Override
  public void close() {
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
