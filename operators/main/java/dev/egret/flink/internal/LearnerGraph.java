package dev.egret.flink.internal;

import dev.egret.Snapshot;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.train.Settings;
import dev.egret.internal.train.Sidecar;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Places Egret's operators in a job, each with a uid that starts with {@code prefix}. */
public record LearnerGraph(String prefix, Settings settings) {
  // Fixed, because Flink can't change it once there is state.
  private static final int MAX_PARALLELISM = 128;

  public DataStream<RowBlock> read(StreamExecutionEnvironment env, Source<RowBlock, ?, ?> source) {
    return place(
        env.fromSource(source, WatermarkStrategy.noWatermarks(), prefix, Codecs.ROW_BLOCK),
        "source");
  }

  /** Returns the batches of samples, with {@link ParseOperator#REJECTED} to the side. */
  public SingleOutputStreamOperator<byte[]> parse(DataStream<RowBlock> rows, boolean mayBeSlow) {
    return place(
        rows.transform(prefix, Codecs.BYTES, new ParseOperator(prefix, settings, mayBeSlow)),
        "parser");
  }

  public SingleOutputStreamOperator<Snapshot> learn(DataStream<byte[]> batches) {
    // A chain of its own is a thread of its own, so learning overlaps with parsing.
    return place(
            batches.forward().transform(prefix, Codecs.SNAPSHOT, new EgrOperator(prefix, settings)),
            "learner")
        .startNewChain();
  }

  /** Adds the sidecar to the learner's chain, where a request is passed on without a copy. */
  public DataStream<Snapshot> refit(
      SingleOutputStreamOperator<Snapshot> learner, Sidecar.Refitter refitter) {
    return place(
        learner
            .getSideOutput(EgrOperator.REFIT_REQUESTS)
            .transform(prefix, Codecs.SNAPSHOT, new SidecarOperator(prefix, refitter)),
        "sidecar");
  }

  public <T> SingleOutputStreamOperator<T> place(
      SingleOutputStreamOperator<T> operator, String role) {
    String id = prefix + "-" + role;
    return operator.uid(id).name(id).setParallelism(1).setMaxParallelism(MAX_PARALLELISM);
  }
}
