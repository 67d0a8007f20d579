package dev.egret.flink;

import dev.egret.EgretException;
import dev.egret.flink.internal.Codecs;
import dev.egret.flink.internal.JoinGraph;
import dev.egret.flink.internal.LearnerGraph;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.labels.Event;
import dev.egret.internal.labels.Pending;
import java.time.Duration;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;

/**
 * Joins samples with labels that come on another stream, by id and in event time. Immutable.
 * docs/late-labels.md gives the rules.
 *
 * <pre>{@code
 * DataStream<Sample> samples = LateLabels.within(Duration.ofHours(1)).join(impressions, clicks);
 * }</pre>
 */
public final class LateLabels {
  private final Pending.Rules rules;
  private final String name;

  private LateLabels(Pending.Rules rules, String name) {
    this.rules = rules;
    this.name = name;
  }

  /** Returns a join that gives each sample so long for its label. */
  public static LateLabels within(Duration wait) {
    if (wait.toMillis() <= 0) {
      throw new EgretException("the wait must be a millisecond or more, not " + wait);
    }
    return new LateLabels(new Pending.Rules(wait.toMillis(), false), "egret");
  }

  /** Drops a sample that gets no label. Otherwise it keeps the label that it came with. */
  public LateLabels dropUnlabelled() {
    return new LateLabels(new Pending.Rules(rules.waitMillis(), true), name);
  }

  /** Sets the prefix of the operators' uids, {@code egret} by default. */
  public LateLabels named(String prefix) {
    return new LateLabels(rules, prefix);
  }

  /**
   * Returns each sample at its deadline. Both streams need timestamps and watermarks.
   *
   * @param samples each after its id, with the label to use if none comes
   * @param labels each after its sample's id
   */
  public DataStream<Sample> join(
      DataStream<Tuple2<String, Sample>> samples, DataStream<Tuple2<String, String>> labels) {
    LearnerGraph graph = new LearnerGraph(name);
    DataStream<RowBlock> rows =
        new JoinGraph(graph, rules)
            .join(
                graph.place(samples.process(new ToEvents<>(), Codecs.EVENT), "row-events"),
                graph.place(labels.process(new ToEvents<>(), Codecs.EVENT), "label-events"));
    return graph.place(rows.map(Sample::new, Sample.TYPE), "joined");
  }

  private static final class ToEvents<T> extends ProcessFunction<Tuple2<String, T>, Event> {
    private static final long serialVersionUID = 1L;

    @Override
    public void processElement(Tuple2<String, T> pair, Context context, Collector<Event> out) {
      Long time = context.timestamp();
      if (time == null || time == Long.MIN_VALUE) {
        throw new EgretException(
            "late labels need event time: assign timestamps and watermarks to both streams");
      }
      out.collect(
          pair.f1 instanceof Sample sample
              ? new Event(pair.f0, time, sample.row(), null)
              : new Event(pair.f0, time, null, (String) pair.f1));
    }
  }
}
