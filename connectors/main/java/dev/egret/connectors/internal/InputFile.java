package dev.egret.connectors.internal;

import dev.egret.internal.input.BlockReader;
import dev.egret.internal.input.Format;
import dev.egret.internal.input.RowBlock;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A file of rows.
 *
 * @param format the format that the user gave, or null to detect it
 */
public record InputFile(Location location, @Nullable Format format) implements Serializable {
  /** Lists files in the order given, and by name within a folder and its subfolders. */
  public static List<InputFile> list(List<String> inputs, @Nullable Format format)
      throws IOException {
    List<InputFile> files = new ArrayList<>();
    for (String input : inputs) {
      collect(Location.of(input), format, files);
    }
    return files;
  }

  private static void collect(Location location, @Nullable Format format, List<InputFile> files)
      throws IOException {
    if (!location.isFolder()) {
      files.add(new InputFile(location, format));
      return;
    }
    for (String name : location.list()) {
      // By Hadoop's convention, such as _SUCCESS and .crc, these hold no data.
      if (!name.startsWith(".") && !name.startsWith("_")) {
        collect(location.child(name), format, files);
      }
    }
  }

  public BlockReader open() throws IOException {
    InputStream in = location.open();
    try {
      return new BlockReader(in, location.name(), format);
    } catch (IOException | RuntimeException e) {
      in.close();
      throw e;
    }
  }

  /** Gives the blocks of the files to {@code visitor} while it returns true, and returns that. */
  public static boolean readAll(List<InputFile> files, Predicate<RowBlock> visitor)
      throws IOException {
    for (InputFile file : files) {
      try (BlockReader reader = file.open()) {
        for (RowBlock block = reader.next(); block != null; block = reader.next()) {
          if (!visitor.test(block)) {
            return false;
          }
        }
      }
    }
    return true;
  }
}
