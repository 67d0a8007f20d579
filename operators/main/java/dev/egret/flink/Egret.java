package dev.egret.flink;

import dev.egret.Snapshot;
import dev.egret.flink.internal.Codecs;
import dev.egret.flink.internal.EgrOperator;
import dev.egret.flink.internal.ParseOperator;
import dev.egret.internal.input.RowBlock;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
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
  // Fixed, because Flink can't change it once there is state.
  private static final int MAX_PARALLELISM = 128;

  private Egret() {}

  /** Learns from a stream of samples. */
  public static Training train(DataStream<Sample> samples, TrainingOptions options) {
    return learn(
        place(samples.map(Sample::row, Codecs.ROW_BLOCK), options, "samples"), true, options);
  }

  /** Learns from text, such as the files that {@code FileRowSource} reads. */
  public static Training train(
      StreamExecutionEnvironment env, Source<RowBlock, ?, ?> source, TrainingOptions options) {
    DataStream<RowBlock> rows =
        place(
            env.fromSource(
                source, WatermarkStrategy.noWatermarks(), options.name(), Codecs.ROW_BLOCK),
            options,
            "source");
    return learn(rows, source.getBoundedness() != Boundedness.BOUNDED, options);
  }

  private static Training learn(
      DataStream<RowBlock> rows, boolean mayBeSlow, TrainingOptions options) {
    String name = options.name();
    SingleOutputStreamOperator<byte[]> batches =
        place(
            rows.transform(
                name,
                PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO,
                new ParseOperator(name, options.settings(), mayBeSlow)),
            options,
            "parser");
    // A chain of its own is a thread of its own, so learning overlaps with parsing.
    DataStream<Snapshot> snapshots =
        place(
                batches
                    .forward()
                    .transform(name, Codecs.SNAPSHOT, new EgrOperator(name, options.settings())),
                options,
                "learner")
            .startNewChain();
    return new Training(snapshots, batches.getSideOutput(ParseOperator.REJECTED));
  }

  private static <T> SingleOutputStreamOperator<T> place(
      SingleOutputStreamOperator<T> operator, TrainingOptions options, String role) {
    String id = options.name() + "-" + role;
    return operator.uid(id).name(id).setParallelism(1).setMaxParallelism(MAX_PARALLELISM);
  }
}
