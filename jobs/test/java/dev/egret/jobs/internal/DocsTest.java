package dev.egret.jobs.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.egret.Scorer;
import dev.egret.Snapshot;
import dev.egret.flink.Egret;
import dev.egret.flink.Sample;
import dev.egret.flink.TrainingOptions;
import dev.egret.internal.train.Option;
import dev.egret.testing.Prerequisites;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.flink.configuration.PipelineOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.Test;

/** Holds the manual to the product. */
class DocsTest {
  @Test
  void theOptionsTableIsTheHelp() throws IOException {
    StringBuilder table = new StringBuilder("| option | meaning |\n|---|---|\n");
    for (Option option : Option.values()) {
      String parameter = option.parameter() == null ? "" : " " + option.parameter();
      table.append("| `" + option.flag() + parameter + "` | " + option.help() + " |\n");
    }
    assertThat(Files.readString(Prerequisites.ROOT.resolve("docs/command-line.md")))
        .contains(table);
  }

  @Test
  void everyLinkLeadsToAFileAndTheReadmeListsEveryPage() throws IOException {
    Path readme = Prerequisites.ROOT.resolve("README.md");
    List<Path> pages = new ArrayList<>(List.of(readme));
    for (File page :
        Prerequisites.ROOT
            .resolve("docs")
            .toFile()
            .listFiles((folder, name) -> name.endsWith(".md"))) {
      pages.add(page.toPath());
      assertThat(readme).content().contains("(docs/" + page.getName() + ")");
    }
    for (Path page : pages) {
      Pattern.compile("]\\(([^)#]+)")
          .matcher(Files.readString(page))
          .results()
          .forEach(link -> assertThat(page.resolveSibling(link.group(1))).exists());
    }
  }

  @Test
  void theMiniclusterExampleRuns() throws Exception {
    StreamExecutionEnvironment env =
        MiniClusters.env(MiniClusters.config().set(PipelineOptions.AUTO_GENERATE_UIDS, true));
    DataStream<Sample> samples =
        env.fromData(
            Sample.of(true, Map.of("page", "cart")), Sample.of(false, Map.of("page", "help")));
    List<Snapshot> snapshots =
        Egret.train(samples, TrainingOptions.defaults()).snapshots().executeAndCollect(10);
    Scorer scorer = Scorer.of(snapshots.get(snapshots.size() - 1));
    assertThat(scorer.predict(Map.of("page", "cart"))).isGreaterThan(0.5);
  }
}
