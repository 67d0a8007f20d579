package dev.egret.flink.internal;

import dev.egret.RejectedRow;
import dev.egret.Snapshot;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.train.Delivery;
import dev.egret.internal.train.LocalModel;
import dev.egret.internal.train.Settings;
import dev.egret.internal.train.Sidecar;
import dev.egret.internal.train.StateParts;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.jspecify.annotations.Nullable;

/**
 * Places Egret's operators in a job, each with a uid that starts with {@code prefix}.
 *
 * @param stateParts where a bounded run takes up the last one's state, and leaves its own
 */
public record LearnerGraph(String prefix, Settings settings, @Nullable StateParts stateParts) {
  /** What comes out of the learners. */
  public record Streams(
      DataStream<Snapshot> snapshots,
      @Nullable DataStream<Snapshot> refits,
      DataStream<RejectedRow> rejectedRows) {}

  public DataStream<RowBlock> read(
      StreamExecutionEnvironment env, Source<RowBlock, ?, ?> source, String role) {
    return place(
        env.fromSource(source, WatermarkStrategy.noWatermarks(), prefix, Codecs.ROW_BLOCK), role);
  }

  public Streams train(DataStream<RowBlock> rows, boolean mayBeSlow) {
    Settings given = settings; // The lambda must not take this record with it.
    return train(rows, mayBeSlow, (request, threads) -> request.solve(given, threads));
  }

  public Streams train(DataStream<RowBlock> rows, boolean mayBeSlow, Sidecar.Refitter refitter) {
    int count = settings.parallelism();
    SingleOutputStreamOperator<Delivery> batches = parse(rows, mayBeSlow);
    DataStream<Delivery> dealt =
        count == 1
            ? batches.forward()
            : batches.partitionCustom((Integer learner, int all) -> learner, Delivery::learner);
    // A chain of its own is a thread of its own, so learning overlaps with parsing.
    SingleOutputStreamOperator<LocalModel> learners =
        place(
                dealt.transform(
                    prefix, Codecs.LOCAL_MODEL, new EgrOperator(prefix, settings, stateParts)),
                "learner")
            .setParallelism(count)
            .startNewChain();
    // After one learner, these two join its chain, where nothing is copied.
    return new Streams(
        place(
            learners.transform(prefix, Codecs.SNAPSHOT, new MergeOperator(prefix, settings)),
            "merger"),
        settings.refits()
            ? place(
                learners
                    .getSideOutput(EgrOperator.REFIT_REQUESTS)
                    .transform(
                        prefix, Codecs.SNAPSHOT, new SidecarOperator(prefix, count, refitter)),
                "sidecar")
            : null,
        batches.getSideOutput(ParseOperator.REJECTED));
  }

  /** Returns the batches of samples, with {@link ParseOperator#REJECTED} to the side. */
  public SingleOutputStreamOperator<Delivery> parse(DataStream<RowBlock> rows, boolean mayBeSlow) {
    return place(
        rows.transform(
            prefix, Codecs.DELIVERY, new ParseOperator(prefix, settings, mayBeSlow, stateParts)),
        "parser");
  }

  public <T> SingleOutputStreamOperator<T> place(
      SingleOutputStreamOperator<T> operator, String role) {
    String id = prefix + "-" + role;
    return operator.uid(id).name(id).setParallelism(1).setMaxParallelism(Settings.MOST_LEARNERS);
  }
}
