package dev.egret.jobs.internal;

import dev.egret.connectors.internal.InputFile;
import dev.egret.connectors.internal.Location;
import dev.egret.internal.input.Format;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** The flags that say where rows come from. */
final class InputFlags {
  @CommandLine.Option(
      names = "--input",
      paramLabel = "SRC",
      required = true,
      description = "A file, a folder, a Flink file-system URI, or - for stdin. May repeat.")
  private List<String> inputs = new ArrayList<>();

  @CommandLine.Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "csv, libsvm or vw. Without it, detected for each file.")
  private @Nullable String format;

  /** Lists the files. A pipe is copied into {@code scratch} first, as it can be read only once. */
  List<InputFile> files(Scratch scratch) throws IOException {
    Format given = format == null ? null : Format.ofFile(format);
    List<InputFile> files = new ArrayList<>();
    for (String input : inputs) {
      File local = new File(input);
      if (input.equals("-")) {
        files.add(new InputFile(copy(System.in, "stdin", scratch), given));
      } else if (local.exists() && !local.isFile() && !local.isDirectory()) {
        try (InputStream pipe = Files.newInputStream(local.toPath())) {
          files.add(new InputFile(copy(pipe, input, scratch), given));
        }
      } else {
        files.addAll(InputFile.list(List.of(input), given));
      }
    }
    return files;
  }

  private static Location copy(InputStream pipe, String name, Scratch scratch) throws IOException {
    Path copy = scratch.folder().resolve(UUID.randomUUID().toString());
    Files.copy(pipe, copy);
    return new Location(name, copy.toString());
  }
}
