package dev.egret.flink.internal;

import dev.egret.RejectedRow;
import dev.egret.Snapshot;
import dev.egret.internal.input.RowBlock;
import dev.egret.internal.train.Delivery;
import dev.egret.internal.train.ModelPart;
import dev.egret.internal.train.Settings;
import dev.egret.internal.train.Sidecar;
import dev.egret.internal.train.StateParts;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.Types;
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

  /** Makes a graph that places operators, but trains nothing. */
  public LearnerGraph(String prefix) {
    this(prefix, new Settings(Map.of()), null);
  }

  public DataStream<RowBlock> read(
      StreamExecutionEnvironment env, Source<RowBlock, ?, ?> source, String role) {
    return read(env, source, role, WatermarkStrategy.noWatermarks());
  }

  public DataStream<RowBlock> read(
      StreamExecutionEnvironment env,
      Source<RowBlock, ?, ?> source,
      String role,
      WatermarkStrategy<RowBlock> watermarks) {
    return place(env.fromSource(source, watermarks, prefix, Codecs.ROW_BLOCK), role);
  }

  @SuppressWarnings("unchecked") // Flink's method takes an array of a generic type.
  public static <T> DataStream<T> union(List<DataStream<T>> streams) {
    return streams.stream().reduce((first, second) -> first.union(second)).orElseThrow();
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
    SingleOutputStreamOperator<ModelPart> learners =
        place(
                dealt.transform(
                    prefix, Codecs.MODEL_PART, new EgrOperator(prefix, settings, stateParts)),
                "learner")
            .setParallelism(count)
            .startNewChain();
    // After one learner, these two join its chain, where nothing is copied.
    return new Streams(
        place(
            withKeys(learners)
                .transform(prefix, Codecs.SNAPSHOT, new MergeOperator(prefix, settings)),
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

  private DataStream<ModelPart> withKeys(SingleOutputStreamOperator<ModelPart> learners) {
    if (!settings.isKeyed()) {
      return learners;
    }
    DataStream<ModelPart> keys =
        place(
                learners
                    .getSideOutput(EgrOperator.KEY_ROWS)
                    .keyBy(Delivery::learner, Types.INT)
                    .process(new KeyFunction(settings), Codecs.MODEL_PART),
                "keys")
            .setParallelism(settings.parallelism());
    return union(List.of(learners, keys));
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
