package dev.egret.flink;

import dev.egret.flink.internal.LearnerGraph;
import dev.egret.internal.input.CsvRecord;
import dev.egret.internal.io.Text;
import dev.egret.internal.train.Option;
import dev.egret.internal.train.Settings;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * The options of {@code egret train}, for Java. Immutable: each method returns a changed copy, and
 * throws {@link dev.egret.EgretException} at once for a wrong value. docs/command-line.md explains
 * each option.
 */
public final class TrainingOptions {
  private final String name;
  private final Map<Option, String> given;
  private final Settings settings;

  private TrainingOptions(String name, Map<Option, String> given) {
    this.name = name;
    this.given = given;
    settings = new Settings(given);
  }

  /** Returns the defaults: a classifier that needs no tuning. */
  public static TrainingOptions defaults() {
    return of(Map.of());
  }

  /** Returns options by their command-line names without the dashes. A switch takes "true". */
  public static TrainingOptions of(Map<String, String> options) {
    Map<Option, String> given = new EnumMap<>(Option.class);
    options.forEach(
        (option, value) -> given.put(Text.choice(Option.class, "an option", option), value));
    return new TrainingOptions("egret", given);
  }

  /**
   * Sets any option, named as in {@link #of}. Set {@code method} before the options of that method.
   */
  public TrainingOptions with(String option, String value) {
    return with(Text.choice(Option.class, "an option", option), value);
  }

  /** Sets the CSV column to predict. */
  public TrainingOptions label(String column) {
    return with(Option.LABEL, column);
  }

  /** Sets the loss: {@code logistic}, {@code hinge}, {@code softmax} or {@code squared}. */
  public TrainingOptions loss(String loss) {
    return with(Option.LOSS, loss);
  }

  /** Names the columns whose numbers are codes. */
  public TrainingOptions categorical(String... columns) {
    return with(Option.CATEGORICAL, CsvRecord.join(List.of(columns)));
  }

  /** Learns a model for each value of this column, on top of one that all share. */
  public TrainingOptions key(String column) {
    return with(Option.KEY, column);
  }

  /** Adds the sidecar, whose sparse models come out of {@link Training#refits}. */
  public TrainingOptions refit() {
    return with(Option.REFIT, "true");
  }

  /** Splits the stream and its store among several learners, which publish one model. */
  public TrainingOptions parallelism(int learners) {
    return with(Option.PARALLELISM, Integer.toString(learners));
  }

  /** Takes a snapshot after every so many rows. */
  public TrainingOptions snapshotEvery(long rows) {
    return with(Option.SNAPSHOT_EVERY, Long.toString(rows));
  }

  /** Takes a snapshot at this interval, if rows have come. */
  public TrainingOptions snapshotEvery(Duration interval) {
    return with(Option.SNAPSHOT_EVERY, interval.toMillis() + "ms");
  }

  /**
   * Sets the prefix of the operators' uids and names, {@code egret} by default. Each learner of a
   * job needs its own, and must keep it to restore from a savepoint.
   */
  public TrainingOptions named(String prefix) {
    return new TrainingOptions(prefix, given);
  }

  private TrainingOptions with(Option option, String value) {
    Map<Option, String> changed = new EnumMap<>(Option.class);
    changed.putAll(given);
    changed.put(option, value);
    return new TrainingOptions(name, changed);
  }

  LearnerGraph graph() {
    return new LearnerGraph(name, settings, null);
  }
}
