package dev.egret.flink;

import dev.egret.Snapshot;
import dev.egret.flink.internal.Codecs;
import dev.egret.flink.internal.LearnerGraph;
import dev.egret.flink.internal.ParseOperator;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.train.Settings;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * Adds a learner to a Flink job.
 *
 * <pre>{@code
 * DataStream<Snapshot> snapshots = Egret.train(samples, TrainingOptions.defaults()).snapshots();
 * }</pre>
 *
 * <p>With checkpoints on and a source that can replay, each sample is learned from exactly once.
 * The learner runs at parallelism 1, and the same samples in the same order give the same weights,
 * bit for bit, whether or not the job fails on the way.
 */
public final class Egret {

  private Egret() {}

  /** Learns from a stream of samples. */
  public static Training train(DataStream<Sample> samples, TrainingOptions options) {
    LearnerGraph graph = options.graph();
    return learn(graph, graph.place(samples.map(Sample::row, Codecs.ROW_BLOCK), "samples"), true);
  }

  /** Learns from text, such as the files that {@code FileRowSource} reads. */
  public static Training train(
      StreamExecutionEnvironment env, Source<RowBlock, ?, ?> source, TrainingOptions options) {
    LearnerGraph graph = options.graph();
    return learn(graph, graph.read(env, source), source.getBoundedness() != Boundedness.BOUNDED);
  }

  private static Training learn(LearnerGraph graph, DataStream<RowBlock> rows, boolean mayBeSlow) {
    Settings settings = graph.settings();
    SingleOutputStreamOperator<byte[]> batches = graph.parse(rows, mayBeSlow);
    SingleOutputStreamOperator<Snapshot> snapshots = graph.learn(batches);
    return new Training(
        snapshots,
        settings.refits()
            ? graph.refit(snapshots, (request, threads) -> request.solve(settings, threads))
            : null,
        batches.getSideOutput(ParseOperator.REJECTED));
  }
}
