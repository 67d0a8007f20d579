package dev.egret.jobs.internal;

import dev.egret.connectors.internal.InputFile;
import dev.egret.connectors.internal.Location;
import dev.egret.internal.input.ReadOptions;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiConsumer;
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
      description = "csv, libsvm, vw or jsonl. Without it, detected for each file.")
  private @Nullable String format;

  @CommandLine.Option(
      names = "--columns",
      paramLabel = "NAMES",
      description = "The columns of CSV without a header, separated by commas.")
  private @Nullable String columns;

  @CommandLine.Option(
      names = "--separator",
      paramLabel = "CHARACTER",
      description = "Between CSV cells, such as ; or tab. Without it, detected.")
  private @Nullable String separator;

  @CommandLine.Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "point or comma. Without it, detected.")
  private @Nullable String decimal;

  @CommandLine.Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "For text that is not Unicode or Windows-1252, such as Shift_JIS.")
  private @Nullable String encoding;

  ReadOptions options() {
    Map<String, String> given = new HashMap<>();
    BiConsumer<String, @Nullable String> put =
        (name, value) -> given.compute(name, (unused, absent) -> value);
    put.accept("format", format);
    put.accept("columns", columns);
    put.accept("separator", separator);
    put.accept("decimal", decimal);
    put.accept("encoding", encoding);
    return ReadOptions.of(given);
  }

  /** Lists the files. A pipe is copied into {@code scratch} first, as it can be read only once. */
  List<InputFile> files(Scratch scratch) throws IOException {
    ReadOptions given = options();
    List<InputFile> files = new ArrayList<>();
    for (String input : inputs) {
      File local = new File(input);
      if (input.equals("-")) {
        files.add(new InputFile(copy(System.in, "stdin", scratch), given, input));
      } else if (local.exists() && !local.isFile() && !local.isDirectory()) {
        try (InputStream pipe = Files.newInputStream(local.toPath())) {
          files.add(new InputFile(copy(pipe, input, scratch), given, input));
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
