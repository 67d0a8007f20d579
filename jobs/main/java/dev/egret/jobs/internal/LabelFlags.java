package dev.egret.jobs.internal;

import dev.egret.EgretException;
import dev.egret.internal.features.Classes;
import dev.egret.internal.input.LabelColumns;
import dev.egret.internal.input.ReadOptions;
import dev.egret.internal.io.Text;
import dev.egret.internal.labels.EventColumns;
import dev.egret.internal.labels.Pending;
import dev.egret.internal.model.Loss;
import dev.egret.internal.train.Interval;
import dev.egret.internal.train.Settings;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** The flags that bring labels from a second stream. */
final class LabelFlags {
  @CommandLine.Option(
      names = "--labels",
      paramLabel = "SRC",
      description = "Labels that come later than their rows, as CSV or JSON Lines. May repeat.")
  private List<String> sources = new ArrayList<>();

  @CommandLine.Option(
      names = "--id",
      paramLabel = "COLUMN",
      description = "With --labels: what a row and its label share.")
  private @Nullable String id;

  @CommandLine.Option(
      names = "--time",
      paramLabel = "COLUMN",
      description = "With --labels: when each happened, as an epoch number or ISO 8601.")
  private @Nullable String time;

  @CommandLine.Option(
      names = "--wait",
      paramLabel = "DURATION",
      description = "With --labels: how long after its row a label counts, such as 1h.")
  private @Nullable String wait;

  @CommandLine.Option(
      names = "--unlabelled",
      paramLabel = "FATE",
      description =
          "negative or drop: what becomes of a row with no label by then. Default: negative.")
  private @Nullable String unlabelled;

  @CommandLine.Option(
      names = "--lateness",
      paramLabel = "DURATION",
      description = "How far out of order rows and labels may come. Default: as --wait.")
  private @Nullable String lateness;

  @CommandLine.Option(
      names = "--idle",
      paramLabel = "DURATION",
      description =
          "Stop waiting for a source or partition that is silent for so long. Default: never.")
  private @Nullable String idle;

  private enum Unlabelled {
    NEGATIVE,
    DROP
  }

  /** Returns the join that the flags ask for, if they do. */
  @Nullable LabelJoin open(Settings settings, Sources opener, boolean follow)
      throws IOException, InterruptedException {
    if (sources.isEmpty()) {
      if (Stream.of(id, time, wait, unlabelled, lateness, idle).anyMatch(Objects::nonNull)) {
        throw new EgretException(
            "--id, --time, --wait, --unlabelled, --lateness and --idle need --labels");
      }
      return null;
    }
    if (id == null || time == null || wait == null) {
      throw new EgretException("--labels needs --id, --time and --wait");
    }
    boolean drops =
        unlabelled != null
            && Text.choice(Unlabelled.class, "--unlabelled", unlabelled) == Unlabelled.DROP;
    if (settings.loss() == Loss.SOFTMAX && !drops) {
      throw new EgretException(
          "--loss softmax has no negative class, so --labels needs --unlabelled drop");
    }
    Duration waiting = Interval.duration("--wait", wait);
    boolean number = settings.loss() == Loss.SQUARED;
    LabelColumns columns = settings.data().labelColumns();
    return new LabelJoin(
        new Pending.Rules(waiting.toMillis(), drops),
        lateness == null ? waiting : Interval.duration("--lateness", lateness),
        idle == null ? null : Interval.duration("--idle", idle),
        new EventColumns(id, time, columns, false, number ? "0" : Classes.THE_NEGATIVE),
        // Where rows without a label are dropped, or there are many classes, a label must say
        // which.
        new EventColumns(id, time, columns, true, drops ? "" : number ? "1" : Classes.THE_POSITIVE),
        opener.open("--labels", sources, ReadOptions.DETECTED, follow));
  }
}
