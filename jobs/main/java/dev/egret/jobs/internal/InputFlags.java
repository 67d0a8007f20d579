package dev.egret.jobs.internal;

import dev.egret.EgretException;
import dev.egret.connectors.internal.InputFile;
import dev.egret.connectors.internal.InputTopic;
import dev.egret.connectors.internal.Location;
import dev.egret.connectors.internal.Topic;
import dev.egret.internal.input.ReadOptions;
import dev.egret.internal.io.Text;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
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
      description =
          "A file, a folder, a Flink file-system URI, kafka://HOST:PORT/TOPIC, or - for stdin. May"
              + " repeat.")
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

  private ReadOptions options() {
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

  /** Finds the inputs. A pipe is copied into {@code scratch} first, as it can be read only once. */
  Inputs open(Scratch scratch, KafkaFlag kafka, boolean follow, Console console)
      throws IOException, InterruptedException {
    ReadOptions given = options();
    List<InputFile> files = new ArrayList<>();
    List<InputFile> watched = new ArrayList<>();
    Map<String, InputTopic> topics = new LinkedHashMap<>();
    for (String input : inputs) {
      File local = new File(input);
      if (Topic.isTopic(input)) {
        Topic topic = Topic.of(input, kafka.config());
        Runnable onWait =
            follow ? () -> console.note("Waiting for the first record of " + topic) : null;
        if (topics.put(topic.name(), InputTopic.open(topic, given, onWait)) != null) {
          throw new EgretException(
              "--input names the topic " + Text.quote(topic.name()) + " twice");
        }
      } else if (input.equals("-") || (local.exists() && !local.isFile() && !local.isDirectory())) {
        files.add(new InputFile(copyPipe(input, follow, scratch), given, input));
      } else {
        files.addAll(InputFile.list(List.of(input), given));
        Location location = Location.of(input);
        if (follow && location.isFolder()) {
          watched.add(new InputFile(location, given, location.address()));
        }
      }
    }
    if (follow && watched.isEmpty() && topics.isEmpty()) {
      throw new EgretException("--follow needs a folder or a topic among the inputs");
    }
    return new Inputs(files, watched, List.copyOf(topics.values()), follow);
  }

  private static Location copyPipe(String input, boolean follow, Scratch scratch)
      throws IOException {
    if (follow) {
      throw new EgretException("a pipe is read to its end first, so --follow can't take one");
    }
    if (input.equals("-")) {
      return copy(System.in, "stdin", scratch);
    }
    try (InputStream pipe = Files.newInputStream(Path.of(input))) {
      return copy(pipe, input, scratch);
    }
  }

  private static Location copy(InputStream pipe, String name, Scratch scratch) throws IOException {
    Path copy = scratch.folder().resolve(UUID.randomUUID().toString());
    Files.copy(pipe, copy);
    return new Location(name, copy.toString());
  }
}
