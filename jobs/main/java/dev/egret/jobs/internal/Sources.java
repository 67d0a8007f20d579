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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Finds the files, folders and topics that a flag names. */
record Sources(Scratch scratch, KafkaFlag kafka, Console console) {
  /**
   * Finds the inputs. A pipe is copied into the scratch folder first, as it can be read only once.
   */
  Inputs open(String flag, List<String> names, ReadOptions given, boolean follow)
      throws IOException, InterruptedException {
    List<InputFile> files = new ArrayList<>();
    List<InputFile> watched = new ArrayList<>();
    Map<String, InputTopic> topics = new LinkedHashMap<>();
    for (String name : names) {
      File local = new File(name);
      if (Topic.isTopic(name)) {
        Topic topic = Topic.of(name, kafka.config());
        Runnable onWait =
            follow ? () -> console.note("Waiting for the first record of " + topic) : null;
        if (topics.put(topic.name(), InputTopic.open(topic, given, onWait)) != null) {
          throw new EgretException(
              flag + " names the topic " + Text.quote(topic.name()) + " twice");
        }
      } else if (name.equals("-") || (local.exists() && !local.isFile() && !local.isDirectory())) {
        files.add(new InputFile(copyPipe(name, follow), given, name));
      } else {
        files.addAll(InputFile.list(List.of(name), given));
        Location location = Location.of(name);
        if (follow && location.isFolder()) {
          watched.add(new InputFile(location, given, location.address()));
        }
      }
    }
    if (follow && watched.isEmpty() && topics.isEmpty()) {
      throw new EgretException("--follow needs a folder or a topic for " + flag);
    }
    return new Inputs(files, watched, List.copyOf(topics.values()), follow);
  }

  private Location copyPipe(String name, boolean follow) throws IOException {
    if (follow) {
      throw new EgretException("a pipe is read to its end first, so --follow can't take one");
    }
    if (name.equals("-")) {
      return copy(System.in, "stdin");
    }
    try (InputStream pipe = Files.newInputStream(Path.of(name))) {
      return copy(pipe, name);
    }
  }

  private Location copy(InputStream pipe, String name) throws IOException {
    Path copy = scratch.folder().resolve(UUID.randomUUID().toString());
    Files.copy(pipe, copy);
    return new Location(name, copy.toString());
  }
}
